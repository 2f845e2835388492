"""Run one orbit at full precision, in pieces short enough to interrupt."""

import math
from collections.abc import Callable
from typing import Any

import gmpy2
import numpy as np

from deepzoom import progress
from deepzoom.kernels import digits, wide
from deepzoom.kernels import orbit as kernel


def to_stored(z: Any) -> tuple[complex, int]:
    """An mpc as a mantissa and an exponent."""
    if z == 0:
        return 0j, wide.ZERO_EXPONENT
    exponent = max(gmpy2.get_exp(part) for part in (z.real, z.imag) if part != 0)
    with gmpy2.context(precision=53):
        return complex(z * gmpy2.exp2(-exponent)), exponent


def from_stored(stored: Any) -> Any:
    if not stored["mantissa"]:
        return gmpy2.mpc(0)
    return gmpy2.mpc(complex(stored["mantissa"])) * gmpy2.exp2(int(stored["exponent"]))


def orbit_bits(log2_spacing: float) -> int:
    """The bits after the point that resolve a pixel of this size."""
    return max(math.ceil(kernel.GUARD_BITS - log2_spacing), 64)


def _on_digits(c: Any, watch: np.ndarray) -> Callable[[np.ndarray, int], None]:
    count = kernel.digits_for(int(watch["bits"][0]))
    rows = digits.table(kernel.ROWS, count)
    with gmpy2.context(precision=c.precision[0]):
        for row, part in ((kernel.C_REAL, c.real), (kernel.C_IMAG, c.imag)):
            digits.write(rows[row], int(gmpy2.mul_2exp(part, digits.BITS * count)), count)
    return lambda points, until: kernel.extend(watch, rows, points, until)


def _on_gmpy2(c: Any, watch: np.ndarray) -> Callable[[np.ndarray, int], None]:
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

    return extend


def compute_orbit(c: Any, power: int, log2_spacing: float, log2_reach: float, longest: int) -> tuple[np.ndarray, int]:
    """Z₀, Z₁, … up to the first of: a disc of that reach about c covers 0, escape, attraction, `longest`.

    Returns the points as wide doubles, and which of these ended them.
    """
    watch = np.zeros(1, kernel.WATCH)
    state, bits = watch[0], orbit_bits(log2_spacing)
    state["power"], state["log2_spacing"], state["log2_reach"] = power, log2_spacing, log2_reach
    state["by_c"] = state["by_z"] = (1, 0)
    state["bits"] = bits
    fits_digits = kernel.digits_for(bits) <= digits.MOST_DIGITS and max(abs(c.real), abs(c.imag)) < 8
    extend = (_on_digits if fits_digits else _on_gmpy2)(c, watch)

    points = np.zeros(1, wide.STORED)
    points[0] = (0, wide.ZERO_EXPONENT)
    piece = max(1, int(3e11 / (power.bit_length() * (bits + 1500) ** 2)))  # well under a second
    deepest = 0.0
    with progress.stage("Orbit", 1.0) as advance:
        while state["n"] < longest and state["ending"] == kernel.RUNNING:
            until = min(int(state["n"]) + min(piece, 1000 + len(points)), longest)
            if until >= len(points):
                points.resize(min(until + until // 4, longest) + 1, refcheck=False)
            extend(points, until)
            # The orbit closes when its derivative has used up the precision, or else at the limit.
            deepest = max(deepest, 1 - state["bits"] / bits, state["n"] / longest)
            advance(deepest)
    points.resize(state["n"] + 1, refcheck=False)
    return points, int(state["ending"])
