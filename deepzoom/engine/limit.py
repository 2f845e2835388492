"""The automatic iteration limit: raise it, for the undecided samples only, until the picture stops changing."""

import math
import warnings
from collections.abc import Callable

import numpy as np

from deepzoom import checks
from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import STEPS_PAST_LIMIT, Plan
from deepzoom.engine.sampler import Sampled
from deepzoom.engine.stats import Stats
from deepzoom.errors import DeepZoomWarning

Sampler = Callable[[Plan, Grid, int, Stats], Sampled]

_UNSEEN = 1e-4  # a share of the picture too small to notice
_GROWTH = 8
# A view on a parabolic point never settles. Give up after this many steps' work for each sample.
_MOST_WORK = 200_000


def _never_decided(total: int) -> float:
    """How many samples may lie on the boundary itself: a sprinkling, or one row along the real axis."""
    return min(max(2e-3 * total, 2 * math.sqrt(total)), total / 3)


def _is_settled(latest: Sampled, limit: int, grid: Grid) -> bool:
    """Escapes thin out as 1/n, so fewer remain than came in the last three quarters of the limit."""
    height, width = grid.shape
    if len(latest.undecided) <= _UNSEEN * grid.count:
        return True
    if len(latest.undecided) > max(_never_decided(grid.count), width * (height > 8)):
        return False
    return bool(
        np.count_nonzero((latest.escape_time > limit / 4) & (latest.escape_time < np.inf)) <= _UNSEEN * grid.count
    )


def sample_until_settled(sample: Sampler, plan: Plan, grid: Grid, stats: Stats) -> tuple[Sampled, int]:
    """The samples, and the limit that they ended with."""
    is_cut_short = plan.reference.is_cut_short and plan.length == len(plan.reference.orbit) - 1
    limit = plan.length - STEPS_PAST_LIMIT if is_cut_short else 1024 * max(plan.length, 16)
    most_limit, most_work = (
        limit if is_cut_short else checks.MAX_ITERATIONS,
        stats.work + _MOST_WORK * max(grid.count, 10_000),
    )
    latest = result = sample(plan, grid, limit, stats)
    while not _is_settled(latest, limit, grid) and stats.work < most_work and limit < most_limit:
        limit = min(limit * _GROWTH, most_limit)
        latest = sample(plan, grid.points(result.undecided), limit, stats)
        result.put(result.undecided, latest)
        result.undecided = result.undecided[latest.undecided]
    return result, limit


def warn_of_undecided(undecided: int, total: int, limit: int, is_automatic: bool) -> None:
    if undecided > (_never_decided(total) if is_automatic else 0):
        advice = "give a higher limit" if is_automatic else "raise the limit, or leave it automatic"
        message = f"{undecided:,} of {total:,} pixels are undecided after {limit:,} iterations"
        warnings.warn(f"{message} and are drawn as inside; {advice}", DeepZoomWarning, stacklevel=4)
