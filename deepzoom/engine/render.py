"""Render a view."""

import warnings

from deepzoom import checks, workers
from deepzoom.engine.grid import Grid, flat_grid
from deepzoom.engine.limit import LONGEST_AUTOMATIC_ORBIT, UNSEEN, sample_until_settled
from deepzoom.engine.reference import Reference, make_reference
from deepzoom.engine.sampler import STEPS_PAST_LIMIT, Sampled, sample
from deepzoom.engine.stats import Stats
from deepzoom.engine.table import make_table
from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.field import Field
from deepzoom.view import View


def reference_for(view: View, grid: Grid, stats: Stats) -> Reference:
    return make_reference(view, grid, (view.iterations or LONGEST_AUTOMATIC_ORBIT) + STEPS_PAST_LIMIT, stats)


def render_grid(
    reference: Reference, grid: Grid, limit: int | None, threads: int, stats: Stats
) -> tuple[Sampled, int]:
    """The samples of any grid that the reference serves, and the limit that they ended with."""
    with stats.timing("table"):
        table = make_table(reference, grid)
    stats.table_skips = len(table.arrays.skips)
    stats.pixels += grid.shape[0] * grid.shape[1]
    if limit is None:
        return sample_until_settled(reference, table, grid, threads, stats)
    return sample(reference, table, grid, limit, threads, stats), limit


def warn_of_undecided(undecided: int, total: int, limit: int, is_automatic: bool) -> None:
    if undecided > (UNSEEN * total if is_automatic else 0):
        advice = "give a higher limit" if is_automatic else "raise the limit, or leave it automatic"
        message = f"{undecided:,} of {total:,} pixels are undecided after {limit:,} iterations"
        warnings.warn(f"{message} and are drawn as inside; {advice}", DeepZoomWarning, stacklevel=3)


def render(view: View, size: tuple[int, int] = (1280, 720), *, threads: int | None = None) -> Field:
    """Compute the escape time and distance of every pixel of a view.

    `size` is (width, height). The result is the same for any number of `threads`; the default is
    every core. Warns with `DeepZoomWarning` if the iteration limit leaves pixels undecided.
    """
    if not isinstance(view, View):
        raise InputError(f"view must be a View, not {type(view).__name__}")
    grid, threads, stats = flat_grid(view, checks.size(size)), workers.thread_count(threads), Stats()
    result, limit = render_grid(reference_for(view, grid, stats), grid, view.iterations, threads, stats)
    warn_of_undecided(len(result.undecided), stats.pixels, limit, view.iterations is None)
    return Field(
        view=view,
        escape_time=result.escape_time.reshape(grid.shape),
        distance=result.distance.reshape(grid.shape),
        iterations=limit,
        undecided=len(result.undecided),
        stats=stats,
    )
