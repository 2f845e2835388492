"""Misiurewicz points by Newton's method on z_(q+p) − z_q."""

import itertools
import math
from typing import NamedTuple

import gmpy2

from deepzoom.dynamics.core.jets import critical_orbit
from deepzoom.errors import NotFoundError
from deepzoom.support import newton
from deepzoom.support.bignum import Complex, log2
from deepzoom.support.newton import Verdict

_MOST_STEPS = 200

Points = list[tuple[Complex, Complex]]  # (zₙ, dzₙ/dc) from n = preperiod − 1, for one period and two more


class _Guess(NamedTuple):
    c: Complex
    bits: int


def _tail(c: Complex, preperiod: int, period: int, power: int) -> Points:
    return list(itertools.islice(critical_orbit(c, power), preperiod - 2, preperiod + period))


def _gap(points: Points, start: int, length: int) -> tuple[Complex, Complex]:
    (early, dearly_dc), (late, dlate_dc) = points[start], points[start + length]
    return late - early, dlate_dc - dearly_dc


def _check_least(points: Points, preperiod: int, period: int, log2_error: float) -> None:
    def closes(start: int, length: int) -> bool:
        gap, d_dc = _gap(points, start, length)
        return log2(gap) < log2_error + max(log2(d_dc), 0)

    if closes(0, period):
        raise NotFoundError(f"Newton's method reached a nucleus, or a point of preperiod under {preperiod}")
    for lower in range(1, period):
        if period % lower == 0 and closes(1, lower):
            raise NotFoundError(f"Newton's method reached a point of period {lower}, not {period}")


def solve_misiurewicz(c: Complex, preperiod: int, period: int, power: int, least_bits: int, inner_bits: int) -> Complex:
    """The point to `least_bits` after the point, and to `inner_bits` within the scale of its first branches."""

    def step(guess: _Guess) -> tuple[_Guess, Verdict]:
        with gmpy2.context(precision=guess.bits + 64):
            points = _tail(guess.c, preperiod, period, power)
            # Every lower preperiod is a root of the gap one step earlier, so that gap is divided out.
            lower, dlower_dc = _gap(points, 0, period)
            gap, d_dc = _gap(points, 1, period)
            change = gap / (d_dc - gap * dlower_dc / lower) if gap != 0 else gap
            if not gmpy2.is_finite(change):
                return guess, Verdict.FAILED
            wanted = max(least_bits + 8, math.ceil(max(log2(d_dc), 0)) + inner_bits)
            if min(-log2(change), guess.bits) < wanted:
                return _Guess(guess.c - change, max(guess.bits, wanted)), Verdict.STEPPED
            _check_least(points, preperiod, period, 16 - wanted)
            return _Guess(gmpy2.mpc(guess.c - change, precision=wanted + 2), wanted), Verdict.CONVERGED

    outcome = newton.iterate(step, _Guess(c, max(c.precision[0], least_bits)), _MOST_STEPS)
    if not outcome.has_converged:
        raise NotFoundError(f"Newton's method for preperiod {preperiod} and period {period} did not converge")
    return outcome.guess.c
