"""Misiurewicz points, whose critical orbit lands on a repelling cycle."""

import itertools
import math

import gmpy2

from deepzoom import checks
from deepzoom.bignum import Complex, log2
from deepzoom.dynamics import _numbers as numbers
from deepzoom.dynamics._numbers import Number
from deepzoom.dynamics.core import critical_orbit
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


def misiurewicz(guess: Number, preperiod: int, period: int, *, power: int = 2, precision: int | None = None) -> Complex:
    """The c near `guess` with z_(preperiod + period) = z_preperiod, where z₀ = 0 and both are least.

    So −2 is (2, 1) and i is (2, 2). Raises NotFoundError if Newton's method diverges or reaches a
    point with a lower preperiod or period.
    """
    preperiod = checks.integer("preperiod", preperiod, 2, checks.MAX_PERIOD)
    period, power, asked = checks.period(period), checks.power(power), numbers.bits_asked(precision)
    c = numbers.parse("guess", guess)
    bits = max(c.precision[0], asked)
    for _ in range(_MOST_STEPS):
        with gmpy2.context(precision=bits + 64):
            points = _tail(c, preperiod, period, power)
            # Every lower preperiod is a root of the gap one step earlier, so that gap is divided out.
            (lower, lower_by_c), (gap, by_c) = _gap(points, 0, period), _gap(points, 1, period)
            step = gap / (by_c - gap * lower_by_c / lower) if gap != 0 else gap
            if not gmpy2.is_finite(step):
                break
            c -= step
            wanted = max(asked + 8, math.ceil(max(log2(by_c), 0)) + (128 if precision is None else 48))
            if min(-log2(step), bits) >= wanted:
                _check_least(points, preperiod, period, 16 - wanted)
                return numbers.result(c, precision or wanted)
            bits = max(bits, wanted)
    raise NotFoundError(f"Newton's method for preperiod {preperiod} and period {period} did not converge")
