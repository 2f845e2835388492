"""How large a component is, which way it faces, and how far its influence reaches."""

from deepzoom.dynamics import _numbers as numbers
from deepzoom.dynamics._numbers import Number
from deepzoom.dynamics.core import scales
from deepzoom.support import checks
from deepzoom.support.bignum import Complex, Float


def size_estimate(nucleus: Number, period: int, *, power: int = 2, precision: int | None = None) -> Complex:
    """The Hunt–Ott estimate: `nucleus + size·C` maps the whole set onto the minibrot.

    Its modulus is the scale and its argument the rotation, up to the set's own symmetry.
    A disc of power 2 has a radius of about |size|/2.

    Args:
        nucleus, period: Of the component.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> print(f"{dynamics.size_estimate(-1, 2).real:.3f}")
    0.500
    """
    c, context = numbers.working("nucleus", nucleus, precision)
    with context:
        return numbers.result(scales(c, checks.period(period), checks.power(power)).size, precision)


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
        return numbers.result(scales(c, checks.period(period), checks.power(power)).domain, precision)
