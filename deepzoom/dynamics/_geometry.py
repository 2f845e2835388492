"""Closed forms for the set of z^k + c."""

from fractions import Fraction

import gmpy2

from deepzoom.dynamics import _numbers as numbers
from deepzoom.dynamics._numbers import Angle, Number
from deepzoom.errors import InputError
from deepzoom.support import checks
from deepzoom.support.bignum import Complex, Float, raised, unit


def _context(precision: int | None) -> gmpy2.context:
    return gmpy2.context(precision=numbers.bits_asked(precision) + numbers.GUARD_BITS)


def _neutral_modulus(power: int) -> Float:
    """|z| at a fixed point whose multiplier has modulus 1."""
    return 1 / gmpy2.root(gmpy2.mpfr(power), power - 1)


def _quadratic_or_cubic(power: int) -> int:
    if checks.power(power) > 3:
        raise InputError(f"period 2 has a closed form for powers 2 and 3 only, not {power}")
    return checks.power(power)


def main_boundary(angle: Angle, *, power: int = 2, precision: int | None = None) -> Complex:
    """The main component's boundary, once round as `angle` goes from 0 to 1. The multiplier turns k − 1 times.

    Args:
        angle: In turns.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> float(dynamics.main_boundary(0).real)
    0.25
    """
    power = checks.power(power)
    with _context(precision):
        z = _neutral_modulus(power) * unit(checks.turns(angle))
        return numbers.result(z - raised(z, power), precision)


def main_area(*, power: int = 2, precision: int | None = None) -> Float:
    """The main component's area, π·(k + 1)·k^(−(k + 1)/(k − 1)).

    Args:
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> print(f"{dynamics.main_area():.4f}")  # 3π/8
    1.1781
    """
    power = checks.power(power)
    with _context(precision):
        return numbers.result(gmpy2.const_pi() * (power + 1) * _neutral_modulus(power) ** 2 / power, precision)


def period2_boundary(angle: Angle, *, power: int = 2, precision: int | None = None) -> Complex:
    """A period-2 component's boundary, once round as `angle` goes from 0 to 1.

    Power 3 has two such components. This is the upper; the lower is its negative.

    Args:
        angle: In turns.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> float(dynamics.period2_boundary(0).real)
    -0.75
    """
    with _context(precision):
        u = unit(checks.turns(angle))
        if _quadratic_or_cubic(power) == 2:
            return numbers.result(u / 4 - 1, precision)
        return numbers.result(1j * gmpy2.sqrt(1 - u * (u * u + 3 * u - 9) / 27), precision)  # the multiplier is u²


def inner_radius(*, power: int = 2, precision: int | None = None) -> Float:
    """The radius of the largest disc about 0 that lies inside the set.

    Args:
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> float(dynamics.inner_radius())
    0.25
    """
    power = checks.power(power)
    with _context(precision):
        return numbers.result(_neutral_modulus(power) * (power - 1) / power, precision)


def outer_radius(*, power: int = 2, precision: int | None = None) -> Float:
    """2^(1/(k − 1)): the set lies within this radius, and an orbit past it and past |c| escapes.

    Args:
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> float(dynamics.outer_radius())
    2.0
    """
    with _context(precision):
        return numbers.result(gmpy2.root(gmpy2.mpfr(2), checks.power(power) - 1), precision)


def in_main_component(c: Number, *, power: int = 2, precision: int | None = None) -> bool:
    """Whether c has an attracting fixed point.

    Args:
        c: The point.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> dynamics.in_main_component("0.2+0.1i")
    True
    """
    power = checks.power(power)
    point, context = numbers.working("c", c, precision)
    with context:
        size = gmpy2.norm(point)
        if power == 2:
            return bool(256 * size * size - 96 * size + 32 * point.real - 3 < 0)
        # The component is star-shaped. Find its boundary in the direction of c, within one half lobe.
        lobe = 2 * gmpy2.const_pi() / (power - 1)
        direction = abs(gmpy2.remainder(gmpy2.phase(point), lobe))
        low = gmpy2.mpfr(0)
        high = lobe / 2
        for _ in range(context.precision):
            middle = (low + high) / 2
            z = gmpy2.rect(_neutral_modulus(power), middle)
            edge = z - raised(z, power)
            low, high = (middle, high) if gmpy2.phase(edge) < direction else (low, middle)
        return bool(size < gmpy2.norm(edge))


def in_period2_component(c: Number, *, power: int = 2, precision: int | None = None) -> bool:
    """Whether c has an attracting cycle of period 2, for powers 2 and 3.

    Args:
        c: The point.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> dynamics.in_period2_component("-1.2")
    True
    """
    point, context = numbers.working("c", c, precision)
    with context:
        if _quadratic_or_cubic(power) == 2:
            return bool(16 * gmpy2.norm(point + 1) < 1)
        # Cardano's formula for u³ + 3u² − 9u = 27(c² + 1), with u = t + 4/t − 1.
        half = (27 * point * point + 16) / 2
        t = gmpy2.exp(gmpy2.log(half + gmpy2.sqrt(half * half - 64)) / 3)
        return any(abs(root + 4 / root - 1) < 1 for root in (t * unit(Fraction(n, 3)) for n in range(3)))


def symmetric_points(c: Number, *, power: int = 2, precision: int | None = None) -> list[Complex]:
    """The 2(k − 1) images of c under the set's symmetries: its k − 1 rotations, c first, then their conjugates.

    Args:
        c: The point.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> [complex(c) for c in dynamics.symmetric_points(1 + 2j)]
    [(1+2j), (1-2j)]
    """
    power = checks.power(power)
    point, context = numbers.working("c", c, precision)
    with context:
        turned = [point * unit(Fraction(n, power - 1)) for n in range(power - 1)]
        images = turned + [z.conjugate() for z in turned]
        return [numbers.result(z, precision or point.precision[0]) for z in images]
