"""fⁿ and its derivatives, in the current gmpy2 context."""

from collections.abc import Iterator
from typing import NamedTuple

import gmpy2

from deepzoom.bignum import Complex, raised
from deepzoom.errors import NotFoundError


class Derivatives(NamedTuple):
    value: Complex
    by_z: Complex
    by_zz: Complex
    by_c: Complex
    by_cz: Complex

    def multiplier_by_c(self) -> Complex:
        """At a periodic point: how fast its multiplier changes with c."""
        return self.by_cz + self.by_zz * self.by_c / (1 - self.by_z)


def check_bounded(z: Complex) -> None:
    """An orbit that has gone this far would soon overflow, and takes ever longer to round."""
    if not abs(complex(z).real) + abs(complex(z).imag) < 1e300:
        raise NotFoundError("the orbit escapes before the period is over: the point is too far from a solution")


def critical_orbit(c: Complex, power: int) -> Iterator[tuple[Complex, Complex]]:
    """(zₙ, dzₙ/dc) for n = 1, 2, …"""
    z, by_c = c, gmpy2.mpc(1)
    while True:
        yield z, by_c
        check_bounded(z)
        lower = raised(z, power - 1)
        z, by_c = lower * z + c, power * lower * by_c + 1


def derivatives(z: Complex, c: Complex, steps: int, power: int) -> Derivatives:
    by_z, by_zz, by_c, by_cz = gmpy2.mpc(1), gmpy2.mpc(0), gmpy2.mpc(0), gmpy2.mpc(0)
    for _ in range(steps):
        check_bounded(z)
        lowest = raised(z, power - 2)
        lower = lowest * z
        first, second = power * lower, power * (power - 1) * lowest * by_z
        by_zz, by_cz = second * by_z + first * by_zz, second * by_c + first * by_cz
        z, by_z, by_c = lower * z + c, first * by_z, first * by_c + 1
    return Derivatives(z, by_z, by_zz, by_c, by_cz)
