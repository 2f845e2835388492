"""Raise the iteration limit. Each rise is for the undecided samples only, from where the last one left them.

A budget says how far. `CostBudget` is the automatic limit of every picture, and `TimeBudget` is for drafts.
"""

import math
import time
from collections.abc import Callable
from typing import Protocol

import numpy as np

from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import Plan
from deepzoom.engine.reference import STEPS_PAST_LIMIT
from deepzoom.engine.running.pixel_loop import OverBudgetError
from deepzoom.engine.running.sampler import Request, Sampled
from deepzoom.engine.stats import Stats
from deepzoom.orbit import LongOrbit
from deepzoom.support import checks

Sampler = Callable[[Grid, Request, Stats], Sampled]

_GROWTH, _LEAST_GROWTH = 8, 1.2  # of the limit, in one rise
_UNSEEN_SHARE = 1e-4  # of a picture: too small to notice
_NOTICED_SHARE = 5e-3
_SHARE_OF_ESCAPED = 0.02  # where little escapes, as in a narrow valley, a few pixels are much of the picture
_SAFE_LIMIT = 2**14  # within the budget even if no skip helps

# Costs are in plain steps. A small picture gets more for each sample, up to a quarter of a minute on two cores in all.
_COST_A_SAMPLE, _SMALL_COST_A_SAMPLE, _SMALL_COST_IN_ALL = 200_000, 1_000_000, 4.6e10
# A long orbit has many levels, and a pixel takes skips at each. Its limit starts at a few lengths, so that little is
# lost if the budget runs out.
_LONG_COST_FACTOR, _LONG_FIRST_LENGTHS = 3, 8
_ORBIT_STEP_COST = 600  # which the reference has spent already
_FEWEST_BUDGETED = 4000  # samples
_FEWEST_COSTED, _LONG_FEWEST_COSTED = 16, 256  # fewer samples take as long as this many, since lanes are idle
_PLANNED_SHARE = 0.7  # of what is left, for the next rise
_LEAST_SHARE, _OVERRUN = 1 / 4, 1.3  # a rise is given up once it passes both this share and so many times its forecast

_DRAFT_UNDECIDED_SHARE = 0.03  # is not worth waiting for
_BLANK_DRAFT_BUDGETS = 80  # a draft may take this much longer while nothing at all is decided


class Budget(Protocol):
    def first_run(self, sampler: Sampler, grid: Grid, stats: Stats) -> tuple[Sampled, int]:
        """All the samples, and the limit that they ran to."""

    def next_limit(self, result: Sampled, limit: int) -> int | None:
        """None if this one is to be the last."""

    def rise(
        self, sampler: Sampler, grid: Grid, paused: np.ndarray | None, limits: tuple[int, int], stats: Stats
    ) -> Sampled | None:
        """Take the undecided samples from one limit to the next. None if that was given up."""


def sample_with_rising_limit(
    sampler: Sampler, grid: Grid, budget: Budget, stats: Stats, before_rise: Callable[[Sampled, int], object]
) -> tuple[Sampled, int]:
    """The samples, and the limit that they ended with. `before_rise` is shown the same on the way."""
    result, limit = budget.first_run(sampler, grid, stats)
    while len(result.undecided) and (higher := budget.next_limit(result, limit)):
        before_rise(result, limit)
        if latest := budget.rise(sampler, grid.points(result.undecided), result.paused, (limit, higher), stats):
            result.put(result.undecided, latest.output)
            result.undecided = result.undecided[latest.undecided]
            result.paused = latest.paused
            limit = higher
    return result, limit


def most_on_boundary(total: int) -> float:
    """How many of so many samples no limit may decide: a few at random, or one row along the real axis."""
    return min(max(2e-3 * total, 2 * math.sqrt(total)), total / 3)


def most_unnoticed(total: int) -> float:
    """How many undecided samples an automatic limit may leave without a warning."""
    is_more_than_a_row = total * _NOTICED_SHARE > math.sqrt(total)
    return min(most_on_boundary(total), _NOTICED_SHARE * total if is_more_than_a_row else math.inf)


class CostBudget:
    """Go on until the picture stops changing. On a parabolic point it never does, so the cost is bounded too.

    That is counted and not timed, so that the picture does not depend on the machine's load or its threads.
    """

    def __init__(self, plan: Plan, grid: Grid) -> None:
        self._grid = grid
        orbit = plan.reference.orbit
        if orbit.is_cut_short and plan.length == orbit.length and not plan.gate:
            self._usual = self._highest = plan.length - STEPS_PAST_LIMIT
        else:
            self._usual, self._highest = plan.usual_limit, checks.MAX_ITERATIONS
        if_small = min(_SMALL_COST_A_SAMPLE * max(grid.count, _FEWEST_BUDGETED), _SMALL_COST_IN_ALL)
        whole = max(_COST_A_SAMPLE * grid.count, if_small)
        self._first = self._usual
        self._is_long = False
        self._fewest_costed = _FEWEST_COSTED
        if isinstance(orbit, LongOrbit) and (plan.gate or plan.length > _SAFE_LIMIT) and self._usual > plan.length:
            self._fewest_costed = _LONG_FEWEST_COSTED
            self._is_long = True
            whole *= _LONG_COST_FACTOR
            self._first = min(_LONG_FIRST_LENGTHS * plan.length, self._usual)
        self._left = max(whole - _ORBIT_STEP_COST * (orbit.steps_walked + 1), whole / 2)
        self._last_cost = 0.0  # of the last run that was completed
        self._last_rise = 0  # and by how many iterations it raised the limit
        self._most_growth = float(_GROWTH)

    def _run(self, sampler: Sampler, grid: Grid, request: Request, share: float, stats: Stats) -> Sampled | None:
        """None if it would take more than this share of what is left, which is then spent."""
        allowed = share * self._left
        idling = max(self._fewest_costed / grid.count, 1)
        spent = Stats()
        try:
            result = sampler(grid, Request(request.limit, request.resumed, True, allowed / idling), spent)
        except OverBudgetError:
            result = None
        stats.add_counts(vars(spent))
        if result is None or spent.cost * idling > allowed:  # how soon that was seen must not matter
            self._left -= allowed
            return None
        self._last_cost = spent.cost * idling
        self._left -= self._last_cost
        return result

    def first_run(self, sampler: Sampler, grid: Grid, stats: Stats) -> tuple[Sampled, int]:
        limit = self._first
        is_safe = limit * grid.count < self._left
        result = self._run(sampler, grid, Request(limit), math.inf if is_safe else _LEAST_SHARE, stats)
        if result is None:
            limit = min(limit, _SAFE_LIMIT)
            result = self._run(sampler, grid, Request(limit), math.inf, stats)
        assert result
        self._last_rise = limit
        return result, limit

    def _has_settled(self, result: Sampled, limit: int) -> bool:
        """Escapes thin out as 1/n, so fewer remain than came in the last three quarters of the limit."""
        height, width = self._grid.shape
        total = self._grid.count
        if len(result.undecided) <= _UNSEEN_SHARE * total:
            return True
        if len(result.undecided) > max(most_on_boundary(total), width if height > 8 else 0):
            return False
        times = result.output.escape_time
        return bool(np.count_nonzero((times > limit / 4) & (times < np.inf)) <= _UNSEEN_SHARE * total)

    def _is_nearly_done(self, result: Sampled) -> bool:
        escaped = int(np.count_nonzero(result.output.escape_time < np.inf))
        return len(result.undecided) <= min(most_unnoticed(self._grid.count), _SHARE_OF_ESCAPED * escaped)

    def next_limit(self, result: Sampled, limit: int) -> int | None:
        if limit >= self._highest or (limit >= self._usual and self._has_settled(result, limit)):
            return None
        # The last few pixels of a long orbit's picture would take longer than all the rest.
        if self._is_long and limit >= self._usual / _GROWTH and self._is_nearly_done(result):
            return None
        # At the last run's rate. That is too much if samples drop out, and too little if the skips run out.
        affordable = self._last_rise * _PLANNED_SHARE * self._left / max(self._last_cost, 1)
        higher = int(min(limit * self._most_growth, limit + affordable, self._highest))
        return higher if higher >= min(limit * _LEAST_GROWTH, self._highest) else None

    def rise(
        self, sampler: Sampler, grid: Grid, paused: np.ndarray | None, limits: tuple[int, int], stats: Stats
    ) -> Sampled | None:
        limit, higher = limits
        is_safe = (higher - limit) * max(grid.count, self._fewest_costed) < self._left
        forecast = self._last_cost * (higher - limit) / self._last_rise
        share = math.inf if is_safe else max(forecast / self._left * _OVERRUN, _LEAST_SHARE)
        result = self._run(sampler, grid, Request(higher, paused), share, stats)
        if result:
            self._last_rise = higher - limit
        else:
            self._most_growth = math.sqrt(higher / limit)
        return result


class TimeBudget:
    """Start low, and go on while the next rise should end within so many seconds of the start."""

    def __init__(self, first_limit: int, highest: int, seconds: float) -> None:
        self._first_limit = min(first_limit, highest)
        self._highest = highest
        self._seconds = seconds
        self._begun = time.perf_counter()
        self.first_seconds = 0.0  # that the first run took

    @property
    def seconds_spent(self) -> float:
        return time.perf_counter() - self._begun

    def first_run(self, sampler: Sampler, grid: Grid, stats: Stats) -> tuple[Sampled, int]:
        result = sampler(grid, Request(self._first_limit, keeps_undecided=True), stats)
        self.first_seconds = self.seconds_spent
        return result, self._first_limit

    def next_limit(self, result: Sampled, limit: int) -> int | None:
        share = len(result.undecided) / len(result.output.status)
        allowed = self._seconds * (_BLANK_DRAFT_BUDGETS if share == 1 else 1)
        if share <= _DRAFT_UNDECIDED_SHARE or limit >= self._highest or self.seconds_spent * _GROWTH * share > allowed:
            return None
        return min(limit * _GROWTH, self._highest)

    def rise(
        self, sampler: Sampler, grid: Grid, paused: np.ndarray | None, limits: tuple[int, int], stats: Stats
    ) -> Sampled | None:
        return sampler(grid, Request(limits[1], paused, keeps_undecided=True), stats)
