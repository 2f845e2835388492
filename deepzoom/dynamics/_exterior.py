"""Escape count, potential, escape time and distance of one point, by direct iteration."""

import contextlib
import math
from typing import NamedTuple

import gmpy2

from deepzoom.dynamics import _numbers as numbers
from deepzoom.dynamics._interior import multiplier
from deepzoom.dynamics._numbers import Number
from deepzoom.errors import NotFoundError
from deepzoom.support import checks
from deepzoom.support.bignum import Complex, Float, raised

ITERATIONS = 100_000


class _Escape(NamedTuple):
    n: int
    log_modulus: Float  # ln|zₙ|
    dlog_dc: Float  # |d ln zₙ/dc|


def _limit(iterations: int) -> int:
    return checks.integer("iterations", iterations, 1, checks.MAX_ITERATIONS)


def _escape(c: Complex, power: int, iterations: int, bits: int) -> _Escape | None:
    """Iterate until adding c no longer changes z at this precision."""
    outer = max(gmpy2.norm(c), gmpy2.root(gmpy2.mpfr(4), power - 1))
    far = gmpy2.root(outer * gmpy2.exp2(2 * bits), power)
    z = c
    d_dc = gmpy2.mpc(1)
    n = 1
    while (size := gmpy2.norm(z)) <= max(far, outer):
        if n >= iterations and size <= outer:
            return None
        lower = raised(z, power - 1)
        z, d_dc, n = lower * z + c, power * lower * d_dc + 1, n + 1
    return _Escape(n, gmpy2.log(size) / 2, abs(d_dc / z))


def escape_count(
    c: Number, radius: Number = 2, *, power: int = 2, iterations: int = ITERATIONS, precision: int | None = None
) -> int | None:
    """The least n with |zₙ| > radius, or None if there is none up to `iterations`.

    Args:
        c: The point.
        radius: The bailout.
        power: Of the map, k.
        iterations: The limit.
        precision: Of the result, in bits.

    >>> dynamics.escape_count(1)  # 1, 2, 5
    3
    """
    power = checks.power(power)
    point, context = numbers.working("c", c, precision)
    with context:
        z = point
        bound = gmpy2.mpfr(checks.positive("radius", radius)) ** 2
        for n in range(1, _limit(iterations) + 1):
            if gmpy2.norm(z) > bound:
                return n
            z = raised(z, power) + point
    return None


def escape_time(c: Number, *, power: int = 2, iterations: int = ITERATIONS, precision: int | None = None) -> Float:
    """n − log_k(ln|zₙ|) in the limit, which is −log_k of the potential; inf if c does not escape.

    Args:
        c: The point.
        power: Of the map, k.
        iterations: The limit.
        precision: Of the result, in bits.

    >>> float(dynamics.escape_time(-1))
    inf
    """
    power = checks.power(power)
    point, context = numbers.working("c", c, precision)
    with context:
        end = _escape(point, power, _limit(iterations), numbers.bits_asked(precision))
        time = end.n - gmpy2.log(end.log_modulus) / gmpy2.log(power) if end else gmpy2.inf()
        return numbers.result(time, precision)


def potential(c: Number, *, power: int = 2, iterations: int = ITERATIONS, precision: int | None = None) -> Float:
    """The limit of ln|zₙ|/kⁿ; 0 if c does not escape. At depth it is far too small for a float.

    Args:
        c: The point.
        power: Of the map, k.
        iterations: The limit.
        precision: Of the result, in bits.

    >>> print(f"{dynamics.potential(10**6):.3f}")  # far out, ln|c|/2
    6.908
    """
    bits = numbers.bits_asked(precision) + 64
    with gmpy2.context(precision=bits):
        time = escape_time(c, power=power, iterations=iterations, precision=bits)
        return numbers.result(gmpy2.mpfr(power) ** -time, precision)


def distance_bounds(
    c: Number, *, power: int = 2, iterations: int = ITERATIONS, precision: int | None = None
) -> tuple[Float, Float]:
    """(lower, upper) bounds on the distance from c to the set; (0, 0) if c does not escape.

    With Green's function g they are sinh g/(2·e^g·|g′|) and 2·sinh g/|g′|.

    Args:
        c: The point.
        power: Of the map, k.
        iterations: The limit.
        precision: Of the result, in bits.

    >>> lower, upper = dynamics.distance_bounds("-2.5")
    >>> lower < 0.5 < upper
    True
    """
    power = checks.power(power)
    point, context = numbers.working("c", c, precision)
    with context:
        end = _escape(point, power, _limit(iterations), numbers.bits_asked(precision))
        lower = upper = gmpy2.mpfr(0)
        if end:
            estimate = end.log_modulus / end.dlog_dc  # g/|g′|, which does not underflow as both do
            green = end.log_modulus * gmpy2.mpfr(power) ** (1 - end.n)
            upper = 2 * estimate * (gmpy2.sinh(green) / green if green else 1)
            lower = upper / (4 * gmpy2.exp(green))
        return numbers.result(lower, precision), numbers.result(upper, precision)


def atom_period(c: Number, *, power: int = 2, iterations: int = ITERATIONS, precision: int | None = None) -> int:
    """The n at which |zₙ| is least: before escape, or up to the period of a point inside a component.

    Args:
        c: The point.
        power: Of the map, k.
        iterations: The limit.
        precision: Of the result, in bits.

    >>> dynamics.atom_period("-1.75")
    3
    """
    power = checks.power(power)
    point, context = numbers.working("c", c, precision)
    with context:
        outer = max(gmpy2.norm(point), 4)
        z = point
        least = math.inf
        d_dz = gmpy2.mpfr(1)
        records: list[tuple[int, Float]] = []  # with |dzₙ₊₁/dz₁|²
        for n in range(1, _limit(iterations) + 1):
            size = gmpy2.norm(z)
            if size > outer:
                return records[-1][0]
            d_dz *= power * power * size ** (power - 1)
            if size < least:
                least = size
                records.append((n, d_dz))
            z = raised(z, power) + point
    # An attracted orbit may go on setting records at multiples of its period.
    for period in (n for n, expansion in records if expansion < 100):
        with contextlib.suppress(NotFoundError):
            multiplier(point, period, power=power)
            return period
    return records[-1][0]
