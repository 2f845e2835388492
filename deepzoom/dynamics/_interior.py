"""The attracting cycle of a point inside a component."""

import gmpy2

from deepzoom.dynamics import _numbers as numbers
from deepzoom.dynamics._numbers import Number
from deepzoom.dynamics.core import Derivatives, derivatives, periodic_point
from deepzoom.errors import NotFoundError
from deepzoom.support import checks
from deepzoom.support.bignum import Complex, Float
from deepzoom.support.newton import Verdict

_MOST_STEPS = 300
_ON_BOUNDARY = 1e-9


def _cycle(c: Complex, period: int, power: int) -> Derivatives:
    """The derivatives at the cycle's point nearest 0, by Newton's method from the critical orbit."""
    w = gmpy2.mpc(0)
    for settling in (1, 30, 300):  # periods
        w = derivatives(w, c, settling * period, power).value
        cycle, verdict = periodic_point(w, c, period, power, _MOST_STEPS)
        if verdict is not Verdict.STEPPED and abs(cycle.jet.d_dz) <= 1 + _ON_BOUNDARY:  # it fails on a root or cusp
            return cycle.jet
    raise NotFoundError(f"the point has no attracting cycle of period {period}")


def multiplier(c: Number, period: int, *, power: int = 2, precision: int | None = None) -> Complex:
    """The derivative of fᵖ around the attracting cycle of c, which may also lie on the component's boundary.

    Args:
        c: The point.
        period: Of that cycle, p.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> print(f"{dynamics.multiplier('-0.875', 2).real:.6f}")  # 4(c + 1)
    0.500000
    """
    point, context = numbers.working("c", c, precision)
    with context:
        return numbers.result(_cycle(point, checks.period(period), checks.power(power)).d_dz, precision)


def interior_distance(c: Number, period: int, *, power: int = 2, precision: int | None = None) -> Float:
    """(1 − |μ|²)/|dμ/dc| for the multiplier μ.

    For power 2, the distance to the boundary is between a quarter of this and all of it. For higher
    powers that holds only near the boundary, and the estimate is infinite at the nucleus.

    Args:
        c: The point.
        period: Of its cycle.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> float(dynamics.interior_distance(-1, 2))
    0.25
    """
    point, context = numbers.working("c", c, precision)
    with context:
        jet = _cycle(point, checks.period(period), checks.power(power))
        slack = 1 - gmpy2.norm(jet.d_dz)
        return numbers.result(slack / abs(jet.dmultiplier_dc()) if slack > 0 else gmpy2.mpfr(0), precision)
