"""The scales of a component, from its critical orbit."""

from typing import NamedTuple

import gmpy2

from deepzoom.dynamics.core.jets import critical_orbit
from deepzoom.errors import InputError
from deepzoom.support.bignum import Complex, Float, log2, raised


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


def scales_from(d_dc: Complex, d_dz: Complex, nearest: Float, power: int) -> Scales:
    """Hunt and Ott's 1/(β·Λ^(k/(k−1))), where Λ = dzₚ/dz₁ and β·Λ = dzₚ/dc."""
    if d_dz == 0:
        raise InputError("the orbit returns to 0 before the period is over: give the true period")
    stretch = d_dz if power == 2 else gmpy2.exp(gmpy2.log(d_dz) / (power - 1))
    return Scales(1 / (d_dc * stretch), stretch, nearest / abs(d_dc))


def scales(c: Complex, period: int, power: int) -> Scales:
    d_dz = gmpy2.mpc(1)
    nearest = gmpy2.inf()
    orbit = critical_orbit(c, power)
    for _ in range(period - 1):
        z, _ = next(orbit)
        d_dz = d_dz * power * raised(z, power - 1)
        nearest = min(nearest, gmpy2.norm(z))
    return scales_from(next(orbit)[1], d_dz, gmpy2.sqrt(nearest), power)
