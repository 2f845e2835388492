"""Run one orbit at full precision in compiled code, in pieces short enough to interrupt."""

import math
from dataclasses import dataclass

import gmpy2
import numpy as np

from deepzoom import checks, progress
from deepzoom.bignum import Complex
from deepzoom.kernels.numbers import CLOSED, GUARD_BITS, RUNNING, ZERO_EXPONENT, StoredWide, Watch
from deepzoom.orbit.multipliers import multiplier_for
from deepzoom.orbit.stored import from_stored

LONGEST_AUTOMATIC_ORBIT = 50_000_000  # 1.2 GB


@dataclass(frozen=True)
class Orbit:
    points: np.ndarray  # Z₀ to Zₙ as wide doubles
    ending: int
    last: Complex  # Zₙ in full
    by_c: Complex  # dZₙ/dC, to double precision
    by_z: Complex  # dZₙ/dZ₁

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


def compute_orbit(c: Complex, power: int, log2_spacing: float, log2_reach: float, longest: int) -> Orbit:
    """Z₀, Z₁, … up to the first of: a disc of that reach about c covers 0, escape, attraction, `longest`."""
    watch = Watch.zeros()
    state, bits = watch[0], orbit_bits(log2_spacing)
    state["power"], state["log2_spacing"], state["log2_reach"] = power, log2_spacing, log2_reach
    state["by_c"] = state["by_z"] = (1, 0)
    state["bits"], state["bailout"] = bits, 2.0 ** (4 / (power - 1))
    multiplier = multiplier_for(c, watch)

    points = StoredWide.zeros()
    points[0] = (0, ZERO_EXPONENT)
    piece = max(1, int(3e11 / (power.bit_length() * (bits + 1500) ** 2)))  # well under a second
    done = 0.0
    with progress.stage("Orbit", 1.0) as advance:
        while state["n"] < longest and state["ending"] == RUNNING:
            until = min(int(state["n"]) + min(piece, 1000 + len(points)), longest)
            if until >= len(points):
                checks.memory(f"an orbit of over {until:,} steps", 1.25 * until * points.itemsize)
                points.resize(min(until + until // 4, longest) + 1, refcheck=False)
            multiplier.extend(points, until)
            # An orbit closes when its derivative has used up the precision.
            done = max(done, 1 - state["bits"] / bits, state["n"] / longest)
            advance(done)
    points.resize(state["n"] + 1, refcheck=False)
    with gmpy2.context(precision=64):
        by_c, by_z = from_stored(state["last_by_c"]), from_stored(state["last_by_z"])
    return Orbit(points, int(state["ending"]), multiplier.last(), by_c, by_z)
