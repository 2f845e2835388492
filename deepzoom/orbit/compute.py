"""Run one orbit at full precision in compiled code, in pieces short enough to interrupt."""

import math
from dataclasses import dataclass

import gmpy2
import numpy as np

from deepzoom.kernels.numbers import CLOSED, GUARD_BITS, RUNNING, ZERO_EXPONENT, OrbitState, StoredFloatExp
from deepzoom.orbit.steppers import stepper_for
from deepzoom.orbit.stored import from_stored
from deepzoom.support import checks, progress
from deepzoom.support.bignum import Complex

LONGEST_AUTOMATIC_ORBIT = 50_000_000  # 1.2 GB


@dataclass(frozen=True)
class Orbit:
    points: np.ndarray  # Z₀ to Zₙ as StoredFloatExp
    ending: int
    last: Complex  # Zₙ in full
    d_dc: Complex  # dZₙ/dC, to double precision
    d_dz: Complex  # dZₙ/dZ₁

    @property
    def has_closed(self) -> bool:
        """Whether it ended because the disc about c came to cover 0."""
        return self.ending == CLOSED

    @property
    def is_cut_short(self) -> bool:
        """By the limit on its length, rather than by an end of its own."""
        return self.ending == RUNNING


def orbit_bits(log2_spacing: float) -> int:
    """The bits after the point that resolve a detail of this size."""
    return max(math.ceil(GUARD_BITS - log2_spacing), 64)


def _first_state(power: int, log2_spacing: float, log2_reach: float) -> np.ndarray:
    one_state = OrbitState.zeros()
    state = one_state[0]
    state["power"] = power
    state["log2_spacing"] = log2_spacing
    state["log2_reach"] = log2_reach
    state["d_dc"] = state["d_dz"] = (1, 0)
    state["bits"] = orbit_bits(log2_spacing)
    state["bailout"] = 2.0 ** (4 / (power - 1))
    return one_state


def compute_orbit(c: Complex, power: int, log2_spacing: float, log2_reach: float, longest: int) -> Orbit:
    """Z₀, Z₁, … up to the first of: a disc of that reach about c covers 0, escape, attraction, `longest`."""
    one_state = _first_state(power, log2_spacing, log2_reach)
    state = one_state[0]
    bits = orbit_bits(log2_spacing)
    stepper = stepper_for(c, one_state)

    points = StoredFloatExp.zeros()
    points[0] = (0, ZERO_EXPONENT)
    steps_a_call = max(1, int(3e11 / (power.bit_length() * (bits + 1500) ** 2)))  # well under a second
    done = 0.0
    with progress.stage("Orbit", 1.0) as advance:
        while state["n"] < longest and state["ending"] == RUNNING:
            until = min(int(state["n"]) + min(steps_a_call, 1000 + len(points)), longest)
            if until >= len(points):
                checks.memory(f"an orbit of over {until:,} steps", 1.25 * until * points.itemsize)
                points.resize(min(until + until // 4, longest) + 1, refcheck=False)
            stepper.extend(points, until)
            # An orbit closes when its derivative has used up the precision.
            done = max(done, 1 - state["bits"] / bits, state["n"] / longest)
            advance(done)
    points.resize(state["n"] + 1, refcheck=False)
    with gmpy2.context(precision=64):
        d_dc, d_dz = from_stored(state["last_d_dc"]), from_stored(state["last_d_dz"])
    return Orbit(points, int(state["ending"]), stepper.last(), d_dc, d_dz)
