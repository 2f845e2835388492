"""The scales of a component, from its critical orbit."""

from typing import NamedTuple

import gmpy2

from deepzoom.bignum import Complex, Float, log2, raised
from deepzoom.dynamics.core.jets import critical_orbit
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
    return log2(domain) - log2(size) > 2 / (power - 1) ** 0.4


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
