"""fⁿ and its derivatives, in the current gmpy2 context."""

from collections.abc import Iterator
from typing import NamedTuple

import gmpy2

from deepzoom.errors import NotFoundError
from deepzoom.support.bignum import Complex, raised


class Derivatives(NamedTuple):
    value: Complex
    d_dz: Complex
    d2_dz2: Complex
    d_dc: Complex
    d2_dcdz: Complex

    def dmultiplier_dc(self) -> Complex:
        """At a periodic point: how fast its multiplier changes with c."""
        return self.d2_dcdz + self.d2_dz2 * self.d_dc / (1 - self.d_dz)


def check_bounded(z: Complex) -> None:
    """An orbit that has gone this far would soon overflow, and takes ever longer to round."""
    if not abs(complex(z).real) + abs(complex(z).imag) < 1e300:
        raise NotFoundError("the orbit escapes before the period is over: the point is too far from a solution")


def critical_orbit(c: Complex, power: int) -> Iterator[tuple[Complex, Complex]]:
    """(zₙ, dzₙ/dc) for n = 1, 2, …"""
    z = c
    d_dc = gmpy2.mpc(1)
    while True:
        yield z, d_dc
        check_bounded(z)
        lower = raised(z, power - 1)
        z, d_dc = lower * z + c, power * lower * d_dc + 1


def derivatives(z: Complex, c: Complex, steps: int, power: int) -> Derivatives:
    d_dz = gmpy2.mpc(1)
    d2_dz2 = gmpy2.mpc(0)
    d_dc = gmpy2.mpc(0)
    d2_dcdz = gmpy2.mpc(0)
    for _ in range(steps):
        check_bounded(z)
        lowest = raised(z, power - 2)
        lower = lowest * z
        first, second = power * lower, power * (power - 1) * lowest * d_dz
        d2_dz2, d2_dcdz = second * d_dz + first * d2_dz2, second * d_dc + first * d2_dcdz
        z = lower * z + c
        d_dz = first * d_dz
        d_dc = first * d_dc + 1
    return Derivatives(z, d_dz, d2_dz2, d_dc, d2_dcdz)
