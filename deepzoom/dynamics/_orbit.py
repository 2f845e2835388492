"""Run one orbit at full precision in compiled code, in pieces short enough to interrupt."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import gmpy2
import numpy as np

from deepzoom import checks, progress
from deepzoom.dynamics._numbers import Complex
from deepzoom.kernels import digits, shift, wide
from deepzoom.kernels import orbit as kernel

_NEWTON_PASSES = 12
_PERTURBED_PIECE = 4_000_000


@dataclass(frozen=True)
class Orbit:
    points: np.ndarray  # Z₀ to Zₙ as wide doubles
    ending: int
    last: Complex  # Zₙ in full


def to_stored(z: Complex) -> tuple[complex, int]:
    """A number as a mantissa and an exponent."""
    if z == 0:
        return 0j, wide.ZERO_EXPONENT
    exponent = max(gmpy2.get_exp(part) for part in (z.real, z.imag) if part != 0)
    with gmpy2.context(precision=53):
        return complex(z * gmpy2.exp2(-exponent)), exponent


def from_stored(stored: Any) -> Complex:
    if not stored["mantissa"]:
        return gmpy2.mpc(0)
    return gmpy2.mpc(complex(stored["mantissa"])) * gmpy2.exp2(int(stored["exponent"]))


def orbit_bits(log2_spacing: float) -> int:
    """The bits after the point that resolve a detail of this size."""
    return max(math.ceil(kernel.GUARD_BITS - log2_spacing), 64)


Stepper = tuple[Callable[[np.ndarray, int], None], Callable[[], Complex]]  # extend to an index; the last point


def _on_digits(c: Complex, watch: np.ndarray) -> Stepper:
    count = kernel.digits_for(int(watch["bits"][0]))
    rows = digits.table(kernel.ROWS, count)
    with gmpy2.context(precision=digits.BITS * count + 8):
        for row, part in ((kernel.C_REAL, c.real), (kernel.C_IMAG, c.imag)):
            digits.write(rows[row], int(gmpy2.mul_2exp(part, digits.BITS * count)), count)

    def last() -> Complex:
        held = int(watch["digits"][0])
        with gmpy2.context(precision=digits.BITS * held + 8):
            parts = (gmpy2.mpfr(digits.read(rows[row], held)) for row in (kernel.REAL, kernel.IMAG))
            return gmpy2.mpc(*parts) * gmpy2.exp2(-digits.BITS * held)

    return lambda points, until: kernel.extend(watch, rows, points, until), last


def _on_gmpy2(c: Complex, watch: np.ndarray) -> Stepper:
    state, z = watch[0], gmpy2.mpc(0)
    power = int(state["power"])

    def extend(points: np.ndarray, until: int) -> None:
        nonlocal z
        while state["n"] < until and state["ending"] == kernel.RUNNING:
            with gmpy2.context(precision=int(state["bits"]) + 8 + power.bit_length()):
                base = z = +z
                for bit in bin(power)[3:]:
                    x, y = z.real, z.imag
                    z = gmpy2.mpc((x + y) * (x - y), 2 * x * y)
                    z = z * base if bit == "1" else z
                z += c
            points[state["n"] + 1] = to_stored(z)
            kernel.observe(watch, points)

    return extend, lambda: z


def compute_orbit(c: Complex, power: int, log2_spacing: float, log2_reach: float, longest: int) -> Orbit:
    """Z₀, Z₁, … up to the first of: a disc of that reach about c covers 0, escape, attraction, `longest`."""
    watch = np.zeros(1, kernel.WATCH)
    state, bits = watch[0], orbit_bits(log2_spacing)
    state["power"], state["log2_spacing"], state["log2_reach"] = power, log2_spacing, log2_reach
    state["by_c"] = state["by_z"] = (1, 0)
    state["bits"] = bits
    fits_digits = kernel.digits_for(bits) <= digits.MOST_DIGITS and abs(complex(c)) < 8
    extend, last = (_on_digits if fits_digits else _on_gmpy2)(c, watch)

    points = np.zeros(1, wide.STORED)
    points[0] = (0, wide.ZERO_EXPONENT)
    piece = max(1, int(3e11 / (power.bit_length() * (bits + 1500) ** 2)))  # well under a second
    done = 0.0
    with progress.stage("Orbit", 1.0) as advance:
        while state["n"] < longest and state["ending"] == kernel.RUNNING:
            until = min(int(state["n"]) + min(piece, 1000 + len(points)), longest)
            if until >= len(points):
                checks.memory(f"an orbit of over {until:,} steps", 1.25 * until * points.itemsize)
                points.resize(min(until + until // 4, longest) + 1, refcheck=False)
            extend(points, until)
            # An orbit closes when its derivative has used up the precision.
            done = max(done, 1 - state["bits"] / bits, state["n"] / longest)
            advance(done)
    points.resize(state["n"] + 1, refcheck=False)
    return Orbit(points, int(state["ending"]), last())


def follow(points: np.ndarray, power: int, offset: Complex, replace: bool = False) -> tuple[Complex, Complex, Complex]:
    """zₙ, dzₙ/dc and dzₙ/dz₁ for C + offset, by perturbation. With `replace`, that orbit takes C's place."""
    state = np.array([to_stored(offset), to_stored(0), to_stored(0), (1, 0)], wide.STORED)
    length = len(points) - 1
    for start in range(0, length, _PERTURBED_PIECE):
        shift.follow(points, power, state, start, min(start + _PERTURBED_PIECE, length), replace)
    last = from_stored(points[length]) + from_stored(state[shift.CHANGE])
    if replace:
        points[length] = to_stored(last)
    return last, from_stored(state[shift.BY_C]), from_stored(state[shift.BY_Z])


def nucleus_offset(points: np.ndarray, power: int, radius: Any, tolerance: Any) -> Complex | None:
    """Newton's method by perturbation, for the period that is the orbit's length. None if it leaves the radius."""
    offset = gmpy2.mpc(0)
    for _ in range(_NEWTON_PASSES):
        last, by_c, _ = follow(points, power, offset)
        step = last / by_c
        offset -= step
        if not abs(offset) <= radius:
            break
        if abs(step) < tolerance:  # convergence is quadratic, so what is left is far less
            return offset
    return None


def nearest_return(points: np.ndarray) -> Any:
    """The least |Zₙ| between the first point and the last, to double precision."""
    between = points[1:-1]
    with np.errstate(divide="ignore"):
        sizes = np.log2(abs(between["mantissa"])) + between["exponent"]
    return abs(from_stored(between[sizes.argmin()])) if len(between) else gmpy2.inf()
