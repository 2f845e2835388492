"""See whether an orbit is crawling past a neutral cycle, from a stretch of its points in doubles."""

from collections.abc import Iterator
from typing import NamedTuple

import gmpy2
import numpy as np

from deepzoom.orbit.jumps import Jumps
from deepzoom.orbit.stored import from_stored, log2_stored
from deepzoom.orbit.walker import Program
from deepzoom.support.bignum import Complex

MOST_PETALS = 24
_STRETCHES = (2**9, 2**12, 2**16)  # points, of which a turn may take a quarter
_NEAR_RETURN = 0.02  # of the point's own distance from 0
_EVENNESS = 0.01  # the second difference from turn to turn, against the first. That is about 2/|W|
_ROUNDING = 2.0**-48
_WIDEST_PETALS = 0.8


class Crawl(NamedTuple):
    period: int
    petals: int
    centre: Complex  # roughly: the cycle's point that is nearest to 0


def _turn(z: np.ndarray, steps: np.ndarray, power: int) -> int | None:
    """The least count of steps in which z[0] moves on evenly, time after time. z is in units of |z[0]|."""
    returns = 1 + np.flatnonzero(abs(z[1 : len(z) // 3] - z[0]) < _NEAR_RETURN / (power - 1))
    for turn in steps[returns[:MOST_PETALS]].tolist():
        later = np.searchsorted(steps, [turn, 2 * turn, 3 * turn]).clip(max=len(z) - 1)
        moves = np.diff([z[0], *z[later]])
        if steps[later[-1]] == 3 * turn and abs(np.diff(moves)).max() < _EVENNESS * abs(moves[0]) + _ROUNDING:
            return turn
    return None


def crawls_in(program: Program, end: int, jumps: Jumps, power: int) -> Iterator[Crawl]:
    """The cycles that it may be crawling past, just before this index. Those with the most petals come first."""
    for length in _STRETCHES:
        first = max(end - length, 1)
        if end - first < 8:
            return
        first += int(log2_stored(program.points[first : first + (end - first) // 4]).argmin())
        stored = program.points[first:end]
        scale = (stored["exponent"] - stored["exponent"][0]).clip(-500, 500)
        z = stored["mantissa"] * np.exp2(scale) / (abs(stored["mantissa"][0]) or 1)
        steps = program.steps_at(np.arange(first, end), jumps)
        steps -= steps[0]
        if turn := _turn(z, steps, power):
            break
        if end <= length:
            return
    else:
        return
    for petals in range(MOST_PETALS, 0, -1):
        at = np.searchsorted(steps, np.arange(petals) * (turn // petals))
        mean = z[at].mean()
        if turn % petals == 0 and abs(z[at] - mean).max() < _WIDEST_PETALS * abs(mean):
            with gmpy2.context(precision=64):
                centre = abs(from_stored(stored[0])) * complex(mean)
            yield Crawl(turn // petals, petals, centre)
