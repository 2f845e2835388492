"""How large a component is, which way it faces, and how far its influence reaches."""

from deepzoom.dynamics import _numbers as numbers
from deepzoom.dynamics._numbers import Number
from deepzoom.dynamics.core import WALKABLE_PERIOD, Scales, long_orbit, scales, scales_from
from deepzoom.support import checks
from deepzoom.support.bignum import Complex, Float

_SERIES_BITS = 32  # to which a long orbit has its derivatives


def _scales(c: Complex, period: int, power: int, precision: int | None) -> Scales:
    power = checks.power(power)
    if (period := checks.long_period(period)) <= WALKABLE_PERIOD or (precision or 0) > _SERIES_BITS:
        return scales(c, checks.period(period), power)
    orbit = long_orbit(c, period, power, c.precision[0])
    return scales_from(orbit.d_dc, orbit.d_dz, orbit.nearest_return(), power)


def size_estimate(nucleus: Number, period: int, *, power: int = 2, precision: int | None = None) -> Complex:
    """The Hunt–Ott estimate: `nucleus + size·C` maps the whole set onto the minibrot.

    Its modulus is the scale and its argument the rotation, up to the set's own symmetry.
    A disc of power 2 has a radius of about |size|/2. Past a period of 2²⁴ it is found by jumps, to ten
    digits, unless a higher precision is asked for.

    Args:
        nucleus, period: Of the component.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> print(f"{dynamics.size_estimate(-1, 2).real:.3f}")
    0.500
    """
    c, context = numbers.working("nucleus", nucleus, precision)
    with context:
        return numbers.result(_scales(c, period, power, precision).size, precision)


def atom_domain_size(nucleus: Number, period: int, *, power: int = 2, precision: int | None = None) -> Float:
    """The radius within which |zₚ| is smaller than every earlier |zₙ|. Infinite for period 1.

    Args:
        nucleus, period: Of the component.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> dynamics.atom_domain_size(-1, 2) == 1
    True
    """
    c, context = numbers.working("nucleus", nucleus, precision)
    with context:
        return numbers.result(_scales(c, period, power, precision).domain, precision)
