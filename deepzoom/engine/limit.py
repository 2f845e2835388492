"""The automatic iteration limit: raise it, for the undecided samples only, until the picture stops changing."""

from deepzoom import checks
from deepzoom.engine.grid import Grid
from deepzoom.engine.reference import Reference
from deepzoom.engine.sampler import STEPS_PAST_LIMIT, Sampled, sample
from deepzoom.engine.stats import Stats
from deepzoom.engine.table import SkipTable

LONGEST_AUTOMATIC_ORBIT = 50_000_000  # 1.2 GB
UNSEEN = 1e-4  # a share of the picture too small to notice

_GROWTH = 16
# A view on a parabolic point never settles. Give up when a round has cost this many steps a sample.
_MOST_WORK = 200_000


def sample_until_settled(
    reference: Reference, table: SkipTable, grid: Grid, threads: int, stats: Stats
) -> tuple[Sampled, int]:
    """The samples, and the limit that they ended with."""
    length = len(reference.orbit) - 1
    limit = length - STEPS_PAST_LIMIT if reference.is_cut_short else 1024 * max(length, 16)
    start = stats.steps + 16 * stats.skips
    result = sample(reference, table, grid, limit, threads, stats)
    total = len(result.escape_time)
    while len(result.undecided) > UNSEEN * total and not reference.is_cut_short and limit < checks.MAX_ITERATIONS:
        if stats.steps + 16 * stats.skips - start > _MOST_WORK * max(total, 1000):
            break
        limit = min(limit * _GROWTH, checks.MAX_ITERATIONS)
        more = sample(reference, table, grid.points(result.undecided), limit, threads, stats)
        result.escape_time[result.undecided], result.distance[result.undecided] = more.escape_time, more.distance
        result.undecided = result.undecided[more.undecided]
    return result, limit
