"""Nuclei by Newton's method: c ← c − zₚ/(dzₚ/dc)."""

import math
from typing import NamedTuple

import gmpy2

from deepzoom import (
    orbit as compiled,  # loads Numba only when it is used
    progress,
)
from deepzoom.bignum import Complex, Float, log2
from deepzoom.dynamics.core.jets import critical_orbit
from deepzoom.errors import NotFoundError

_MOST_STEPS = 200
_COMPILED_PERIOD = 2000  # from here the compiled orbit repays loading it
_SLOPE_BITS = 36  # what a derivative in doubles is good for


class Return(NamedTuple):
    """The critical orbit after one period."""

    z: Complex
    by_c: Complex
    nearest: Float  # the least |zₙ| on the way
    by_z: Complex | None = None  # dzₚ/dz₁, if it came for free


def _in_gmpy2(c: Complex, period: int, power: int) -> Return:
    nearest, orbit = gmpy2.inf(), critical_orbit(c, power)
    for _ in range(period - 1):
        nearest = min(nearest, gmpy2.norm(next(orbit)[0]))
    return Return(*next(orbit), gmpy2.sqrt(nearest))


def _compiled(c: Complex, period: int, power: int, bits: int) -> Return:
    orbit = compiled.compute_orbit(c, power, -bits, -math.inf, period)
    if len(orbit.points) <= period:  # it escaped or was attracted, where the compiled orbit stops
        return _in_gmpy2(c, period, power)
    return Return(orbit.last, orbit.by_c, compiled.nearest_return(orbit.points), orbit.by_z)


def true_period(c: Complex, period: int, power: int, log2_error: float) -> int:
    """The least divisor of `period` that has a nucleus within the error of c."""
    for n, (z, by_c) in zip(range(1, period), critical_orbit(c, power), strict=False):
        if period % n == 0 and log2(z) - log2(by_c) < log2_error:
            return n
    return period


def converge(c: Complex, period: int, power: int, least_bits: int, inner_bits: int) -> tuple[Complex, Return]:
    """The nucleus to `least_bits` after the point, and to `inner_bits` within its own component.

    Each step uses only the precision that its result can have.
    """
    exponent = power / (power - 1)  # a component is about |dz/dc|^−exponent across
    bits, previous = max(c.precision[0], 64), None
    with progress.stage("Newton", None) as advance:
        for attempt in range(_MOST_STEPS):
            with gmpy2.context(precision=bits + 64):
                back = _in_gmpy2(c, period, power) if period < _COMPILED_PERIOD else _compiled(c, period, power, bits)
                slope = back.by_c
                if back.by_z is not None and previous is not None and c != previous[0]:
                    # That derivative is a double. Close to the root, the secant is better.
                    secant = (back.z - previous[1]) / (c - previous[0])
                    slope = secant if log2(secant / slope - 1) < -_SLOPE_BITS else slope
                step = back.z / slope
                if not gmpy2.is_finite(step):
                    raise NotFoundError(f"Newton's method for period {period} met a zero derivative; move the guess")
                previous, c = (c, back.z), c - step
                wanted = max(least_bits, math.ceil(exponent * max(log2(slope), 0)) + inner_bits)
                known = min(-log2(step), bits)
                if known >= wanted:
                    if back.nearest <= 4 * abs(back.z) + gmpy2.exp2(8 - wanted) * abs(slope):
                        lower = true_period(c, period, power, 16 - wanted)
                        if lower < period:
                            raise NotFoundError(f"Newton's method reached a nucleus of period {lower}, not {period}")
                    return gmpy2.mpc(c, precision=wanted + 2), back
            # The secant needs this value to be good for two more steps.
            bits = max(min(math.ceil(known + 2 * max(known - log2(slope), 64)), wanted + 16), bits)
            advance(attempt)
    raise NotFoundError(f"Newton's method for period {period} did not converge in {_MOST_STEPS} steps")
