"""Nuclei by Newton's method: c ← c − zₚ/(dzₚ/dc)."""

import math
from typing import NamedTuple

import gmpy2

from deepzoom import orbit as compiled  # loads Numba only when it is used
from deepzoom.dynamics.core.jets import critical_orbit
from deepzoom.errors import NotFoundError
from deepzoom.support import newton, progress
from deepzoom.support.bignum import Complex, Float, log2
from deepzoom.support.newton import Verdict, converged_if

_MOST_STEPS = 200
_COMPILED_PERIOD = 2000  # from here the compiled orbit repays loading it
LONG_PERIOD = 2**16  # past this, a search takes no steps one by one in Python
WALKABLE_PERIOD = 2**24  # a minute of them
_SLOPE_BITS = 36  # what a derivative in doubles is good for


class Return(NamedTuple):
    """The critical orbit after one period."""

    z: Complex
    d_dc: Complex
    nearest: Float  # the least |zₙ| on the way
    d_dz: Complex | None = None  # dzₚ/dz₁, if it came for free


def _in_gmpy2(c: Complex, period: int, power: int) -> Return:
    nearest = gmpy2.inf()
    orbit = critical_orbit(c, power)
    for _ in range(period - 1):
        nearest = min(nearest, gmpy2.norm(next(orbit)[0]))
    return Return(*next(orbit), gmpy2.sqrt(nearest))


def long_orbit(c: Complex, period: int, power: int, bits: int, needs_series: bool = False) -> "compiled.Orbit":
    """Exactly so many steps, by compiled steps or by jumps."""
    goal = compiled.Goal(c, power, -bits, -math.inf, period, log2_attracted=-math.inf, needs_series=needs_series)
    orbit = compiled.compute_orbit(goal)
    if orbit.length < period:
        raise NotFoundError("the orbit escapes before the period is over: the point is too far from a solution")
    return orbit


def _compiled(c: Complex, period: int, power: int, bits: int) -> Return:
    try:
        orbit = long_orbit(c, period, power, bits)
    except NotFoundError:
        if period > WALKABLE_PERIOD:
            raise
        return _in_gmpy2(c, period, power)  # which goes on past the bailout, where Newton's method may still recover
    return Return(orbit.last, orbit.d_dc, orbit.nearest_return(), orbit.d_dz)


def _true_long_period(c: Complex, period: int, power: int, log2_error: float) -> int:
    """The orbit ends by itself where a disc as large as the error first covers 0."""
    orbit = compiled.compute_orbit(compiled.Goal(c, power, log2_error, log2_error, period, log2_attracted=-math.inf))
    return orbit.length if orbit.has_closed and period % orbit.length == 0 else period


def true_period(c: Complex, period: int, power: int, log2_error: float) -> int:
    """The least divisor of `period` that has a nucleus within the error of c."""
    if period > LONG_PERIOD:
        return _true_long_period(c, period, power, log2_error)
    for n, (z, d_dc) in zip(range(1, period), critical_orbit(c, power), strict=False):
        if period % n == 0 and log2(z) - log2(d_dc) < log2_error:
            return n
    return period


class _Guess(NamedTuple):
    c: Complex
    bits: int  # that the next step needs; at the end, those that were wanted
    last: tuple[Complex, Return] | None = None  # the guess before, and its orbit


def _slope(guess: _Guess, back: Return) -> Complex:
    """The compiled orbit's derivative is a double. Close to the root, the secant is better."""
    if back.d_dz is None or guess.last is None or guess.c == guess.last[0]:
        return back.d_dc
    last_c, last_back = guess.last
    secant = (back.z - last_back.z) / (guess.c - last_c)
    return secant if log2(secant / back.d_dc - 1) < -_SLOPE_BITS else back.d_dc


def _bits_after(known: float, slope: Complex) -> int:
    """The secant needs the next value to be good for two more steps."""
    return math.ceil(known + 2 * max(known - log2(slope), 64))


def solve_nucleus(c: Complex, period: int, power: int, least_bits: int, inner_bits: int) -> tuple[Complex, Return]:
    """The nucleus to `least_bits` after the point, and to `inner_bits` within its own component.

    Each step uses only the precision that its result can have.
    """
    exponent = power / (power - 1)  # a component is about |dz/dc|^−exponent across

    def step(guess: _Guess) -> tuple[_Guess, Verdict]:
        c, bits = guess.c, guess.bits
        with gmpy2.context(precision=bits + 64):
            back = _in_gmpy2(c, period, power) if period < _COMPILED_PERIOD else _compiled(c, period, power, bits)
            slope = _slope(guess, back)
            change = back.z / slope
            if not gmpy2.is_finite(change):
                return guess, Verdict.FAILED
            wanted = max(least_bits, math.ceil(exponent * max(log2(slope), 0)) + inner_bits)
            known = min(-log2(change), bits)
            next_bits = wanted if known >= wanted else max(min(_bits_after(known, slope), wanted + 16), bits)
            advance(0)
            return _Guess(c - change, next_bits, (c, back)), converged_if(known >= wanted)

    with progress.stage("Newton", None) as advance:
        found, verdict = newton.iterate(step, _Guess(c, max(c.precision[0], 64)), _MOST_STEPS)
    if verdict is Verdict.FAILED:
        raise NotFoundError(f"Newton's method for period {period} met a zero derivative; move the guess")
    if verdict is not Verdict.CONVERGED or found.last is None:
        raise NotFoundError(f"Newton's method for period {period} did not converge in {_MOST_STEPS} steps")
    back = found.last[1]
    with gmpy2.context(precision=found.c.precision[0]):
        came_as_near_before = back.nearest <= 4 * abs(back.z) + gmpy2.exp2(8 - found.bits) * abs(back.d_dc)
        lower = true_period(found.c, period, power, 16 - found.bits) if came_as_near_before else period
        if lower < period:
            raise NotFoundError(f"Newton's method reached a nucleus of period {lower}, not {period}")
        return gmpy2.mpc(found.c, precision=found.bits + 2), back
