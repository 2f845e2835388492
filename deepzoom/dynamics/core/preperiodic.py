"""Misiurewicz points by Newton's method on z_(q+p) − z_q."""

import itertools
import math

import gmpy2

from deepzoom.bignum import Complex, log2
from deepzoom.dynamics.core.jets import critical_orbit
from deepzoom.errors import NotFoundError

_MOST_STEPS = 200

Points = list[tuple[Complex, Complex]]  # (zₙ, dzₙ/dc) from n = preperiod − 1, for one period and two more


def _tail(c: Complex, preperiod: int, period: int, power: int) -> Points:
    return list(itertools.islice(critical_orbit(c, power), preperiod - 2, preperiod + period))


def _gap(points: Points, start: int, length: int) -> tuple[Complex, Complex]:
    (early, early_by_c), (late, late_by_c) = points[start], points[start + length]
    return late - early, late_by_c - early_by_c


def _check_least(points: Points, preperiod: int, period: int, log2_error: float) -> None:
    def closes(start: int, length: int) -> bool:
        gap, by_c = _gap(points, start, length)
        return log2(gap) < log2_error + max(log2(by_c), 0)

    if closes(0, period):
        raise NotFoundError(f"Newton's method reached a nucleus, or a point of preperiod under {preperiod}")
    for lower in range(1, period):
        if period % lower == 0 and closes(1, lower):
            raise NotFoundError(f"Newton's method reached a point of period {lower}, not {period}")


def settle(c: Complex, preperiod: int, period: int, power: int, least_bits: int, inner_bits: int) -> Complex:
    """The point to `least_bits` after the point, and to `inner_bits` within the scale of its first branches."""
    bits = max(c.precision[0], least_bits)
    for _ in range(_MOST_STEPS):
        with gmpy2.context(precision=bits + 64):
            points = _tail(c, preperiod, period, power)
            # Every lower preperiod is a root of the gap one step earlier, so that gap is divided out.
            (lower, lower_by_c), (gap, by_c) = _gap(points, 0, period), _gap(points, 1, period)
            step = gap / (by_c - gap * lower_by_c / lower) if gap != 0 else gap
            if not gmpy2.is_finite(step):
                break
            c -= step
            wanted = max(least_bits + 8, math.ceil(max(log2(by_c), 0)) + inner_bits)
            if min(-log2(step), bits) >= wanted:
                _check_least(points, preperiod, period, 16 - wanted)
                return gmpy2.mpc(c, precision=wanted + 2)
            bits = max(bits, wanted)
    raise NotFoundError(f"Newton's method for preperiod {preperiod} and period {period} did not converge")
