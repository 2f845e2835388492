"""How large a component is, which way it faces, and how far its influence reaches."""

from typing import NamedTuple

import gmpy2

from deepzoom import checks
from deepzoom.dynamics import _numbers as numbers
from deepzoom.dynamics._derivatives import critical_orbit
from deepzoom.dynamics._numbers import Complex, Float, Number, raised
from deepzoom.errors import InputError


class Scales(NamedTuple):
    """With Z = stretch·z and C = (c − nucleus)/size, one period is close to Z → Z^k + C."""

    size: Complex
    stretch: Complex
    domain: Float


def is_clearly_cardioid(size: Complex, domain: Float, power: int) -> bool:
    """A quick test that no disc passes, and all but the most crowded minibrots do.

    A disc's cycle touches itself at the root, so its domain is at most 2 sizes for power 2, 1.4 for
    power 7 and 1.2 for power 20, as measured. This asks for the square of that.
    """
    return numbers.log2(domain) - numbers.log2(size) > 2 / (power - 1) ** 0.4


def scales_from(by_c: Complex, by_z: Complex, nearest: Float, power: int) -> Scales:
    """Hunt and Ott's 1/(β·Λ^(k/(k−1))), where Λ = dzₚ/dz₁ and β·Λ = dzₚ/dc."""
    if by_z == 0:
        raise InputError("the orbit returns to 0 before the period is over: give the true period")
    stretch = by_z if power == 2 else gmpy2.exp(gmpy2.log(by_z) / (power - 1))
    return Scales(1 / (by_c * stretch), stretch, nearest / abs(by_c))


def scales(c: Complex, period: int, power: int) -> Scales:
    by_z, nearest, orbit = gmpy2.mpc(1), gmpy2.inf(), critical_orbit(c, power)
    for _ in range(period - 1):
        z, _by_c = next(orbit)
        by_z, nearest = by_z * power * raised(z, power - 1), min(nearest, gmpy2.norm(z))
    return scales_from(next(orbit)[1], by_z, gmpy2.sqrt(nearest), power)


def size_estimate(nucleus: Number, period: int, *, power: int = 2, precision: int | None = None) -> Complex:
    """The Hunt–Ott estimate: `nucleus + size·C` maps the whole set onto the minibrot.

    Its modulus is the scale and its argument the rotation, up to the set's own symmetry.
    A disc of power 2 has a radius of about |size|/2.
    """
    c, context = numbers.working("nucleus", nucleus, precision)
    with context:
        return numbers.result(scales(c, numbers.period(period), checks.power(power)).size, precision)


def atom_domain_size(nucleus: Number, period: int, *, power: int = 2, precision: int | None = None) -> Float:
    """The radius within which |zₚ| is smaller than every earlier |zₙ|. Infinite for period 1."""
    c, context = numbers.working("nucleus", nucleus, precision)
    with context:
        return numbers.result(scales(c, numbers.period(period), checks.power(power)).domain, precision)
