"""The automatic iteration limit: raise it, for the undecided samples only, until the picture stops changing."""

import warnings
from collections.abc import Callable

from deepzoom import checks
from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import STEPS_PAST_LIMIT, Plan
from deepzoom.engine.sampler import Sampled
from deepzoom.engine.stats import Stats
from deepzoom.errors import DeepZoomWarning

Sampler = Callable[[Plan, Grid, int, Stats], Sampled]

_UNSEEN = 1e-4  # a share of the picture too small to notice
_GROWTH = 16
# A view on a parabolic point never settles. Give up after this many steps' work for each sample.
_MOST_WORK = 200_000


def sample_until_settled(sample: Sampler, plan: Plan, grid: Grid, stats: Stats) -> tuple[Sampled, int]:
    """The samples, and the limit that they ended with."""
    is_cut_short = plan.reference.is_cut_short and plan.length == len(plan.reference.orbit) - 1
    limit = plan.length - STEPS_PAST_LIMIT if is_cut_short else 1024 * max(plan.length, 16)
    most_work = stats.work + _MOST_WORK * max(grid.count, 10_000)
    result = sample(plan, grid, limit, stats)
    while len(result.undecided) > _UNSEEN * grid.count and stats.work < most_work:
        if is_cut_short or limit == checks.MAX_ITERATIONS:
            break
        limit = min(limit * _GROWTH, checks.MAX_ITERATIONS)
        more = sample(plan, grid.points(result.undecided), limit, stats)
        result.put(result.undecided, more)
        result.undecided = result.undecided[more.undecided]
    return result, limit


def warn_of_undecided(undecided: int, total: int, limit: int, is_automatic: bool) -> None:
    if undecided > (_UNSEEN * total if is_automatic else 0):
        advice = "give a higher limit" if is_automatic else "raise the limit, or leave it automatic"
        message = f"{undecided:,} of {total:,} pixels are undecided after {limit:,} iterations"
        warnings.warn(f"{message} and are drawn as inside; {advice}", DeepZoomWarning, stacklevel=3)
