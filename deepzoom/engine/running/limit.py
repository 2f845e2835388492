"""The automatic iteration limit: raise it, for the undecided samples only, until the picture stops changing.

A view on a parabolic point never does, so there is a budget. It counts work and not time, so that the
picture does not depend on the machine's load or its threads.
"""

import math
import warnings
from collections.abc import Callable

import numpy as np

from deepzoom import checks
from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import STEPS_PAST_LIMIT, Plan
from deepzoom.engine.running.runs import OverBudgetError
from deepzoom.engine.running.sampler import Request, Sampled
from deepzoom.engine.stats import Stats
from deepzoom.errors import DeepZoomWarning

Sampler = Callable[[Plan, Grid, Request, Stats], Sampled]

_UNSEEN = 1e-4  # a share of the picture too small to notice
_NOTICED = 5e-3  # and one that always gets a warning
_GROWTH, _LEAST_GROWTH = 8, 1.2
_SAFE_LIMIT = 2**14  # within the budget even if no skip helps
# In plain steps for each sample. A small picture gets more, up to what takes two cores a quarter of a minute.
_BUDGET, _SMALL_BUDGET, _SMALL_TOTAL = 200_000, 1_000_000, 4.6e10
_ORBIT_WORK = 600  # that a step of the reference has taken already
_FEWEST = 4000  # samples that a budget is worked out for
_LANES = 16  # fewer samples than this take as long as this many


def _never_decided(total: int) -> float:
    """How many samples may lie on the boundary itself: a sprinkling, or one row along the real axis."""
    return min(max(2e-3 * total, 2 * math.sqrt(total)), total / 3)


def _is_settled(result: Sampled, limit: int, grid: Grid) -> bool:
    """Escapes thin out as 1/n, so fewer remain than came in the last three quarters of the limit."""
    height, width = grid.shape
    if len(result.undecided) <= _UNSEEN * grid.count:
        return True
    if len(result.undecided) > max(_never_decided(grid.count), width * (height > 8)):
        return False
    late = (result.escape_time > limit / 4) & (result.escape_time < np.inf)
    return bool(np.count_nonzero(late) <= _UNSEEN * grid.count)


class _Budget:
    def __init__(self, sample: Sampler, plan: Plan, count: int, stats: Stats) -> None:
        self._sample, self._plan, self._stats = sample, plan, stats
        self.left = max(_BUDGET * count, min(_SMALL_BUDGET * max(count, _FEWEST), _SMALL_TOTAL))
        self.left = max(self.left - _ORBIT_WORK * len(plan.reference.orbit), self.left / 2)
        self.last = 0.0  # what the last run cost

    def run(self, grid: Grid, limit: int, paused: np.ndarray | None, share: float) -> Sampled | None:
        """None if it would take more than this share of what is left, which is then spent."""
        work, idling, allowed = Stats(), max(_LANES / grid.count, 1), share * self.left
        try:
            result = self._sample(self._plan, grid, Request(limit, paused, True, allowed / idling), work)
        except OverBudgetError:
            result = None
        self._stats.add_work(vars(work))
        self.last = work.useful_work * idling
        if result is None or self.last > allowed:  # how soon that was seen must not matter
            result, self.last = None, allowed
        self.left -= self.last
        return result


def _first_run(budget: _Budget, grid: Grid, usual: int) -> tuple[Sampled, int]:
    is_safe = usual * grid.count < budget.left
    if result := budget.run(grid, usual, None, math.inf if is_safe else 1 / 4):
        return result, usual
    result = budget.run(grid, min(usual, _SAFE_LIMIT), None, math.inf)
    assert result
    return result, min(usual, _SAFE_LIMIT)


def sample_until_settled(
    sample: Sampler, plan: Plan, grid: Grid, stats: Stats, between: Callable[[Sampled, int], object]
) -> tuple[Sampled, int]:
    """The samples, and the limit that they ended with. `between` is shown the same before each rise."""
    is_cut_short = plan.reference.is_cut_short and plan.length == len(plan.reference.orbit) - 1
    usual = plan.length - STEPS_PAST_LIMIT if is_cut_short else plan.usual_limit
    highest, budget = usual if is_cut_short else checks.MAX_ITERATIONS, _Budget(sample, plan, grid.count, stats)
    result, limit = _first_run(budget, grid, usual)
    paused, rise, most_growth = result.paused, limit, float(_GROWTH)
    while len(result.undecided) and limit < highest and (limit < usual or not _is_settled(result, limit, grid)):
        # At the last run's rate. That is too much if samples drop out, and too little if the skips run out.
        affordable = rise * 0.7 * budget.left / max(budget.last, 1)
        higher = int(min(limit * most_growth, limit + affordable, highest))
        if higher < min(limit * _LEAST_GROWTH, highest):
            break
        between(result, limit)
        cost, is_safe = budget.last, (higher - limit) * max(len(result.undecided), _LANES) < budget.left
        share = math.inf if is_safe else max(cost * (higher - limit) / rise / budget.left * 1.3, 1 / 4)
        if latest := budget.run(grid.points(result.undecided), higher, paused, share):
            result.put(result.undecided, latest)
            result.undecided, paused = result.undecided[latest.undecided], latest.paused
            limit, rise = higher, higher - limit
        else:
            most_growth, budget.last = math.sqrt(higher / limit), cost
    return result, limit


def warn_of_undecided(undecided: int, total: int, limit: int, is_automatic: bool) -> None:
    is_large = total * _NOTICED > math.sqrt(total)  # a row of it is less than that share
    if undecided > (min(_never_decided(total), _NOTICED * total if is_large else math.inf) if is_automatic else 0):
        more = f"--iterations {10 * limit:.0e}".replace("e+0", "e").replace("e+", "e")
        advice = f"{more} allows more" if is_automatic else "raise the limit, or leave it automatic"
        message = f"{undecided:,} of {total:,} pixels are undecided after {limit:,} iterations"
        warnings.warn(
            f"{message} and are drawn as inside ({undecided / total:.2%}); {advice}", DeepZoomWarning, stacklevel=4
        )
