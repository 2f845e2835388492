"""Atom periods, and the periods and distances inside the set: a second pass, for the styles that show them."""

import itertools

import numpy as np

from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import Plan
from deepzoom.kernels.pixels import Cycle, CycleSearch, advance_cycles
from deepzoom.support import cancellation, progress, workers

_POINTS_A_TASK = 256
_BUDGET = 2_000  # of one call, in the kernel's passes


def find_cycles(plan: Plan, grid: Grid, inside: np.ndarray, limit: int, outside_too: bool, threads: int) -> np.ndarray:
    """A `Cycle` record for every sample; zeros for those not marked `inside`, unless `outside_too`."""
    assert plan.table is not None
    table = plan.table
    params = plan.params_until(limit)
    wanted = np.arange(grid.count) if outside_too else np.flatnonzero(inside)
    found = Cycle.zeros(grid.count)
    tasks_done = itertools.count(1)

    def search(start: int) -> None:
        indices = wanted[start : start + _POINTS_A_TASK]
        points = grid.points(indices).columns - plan.offset
        cycles = Cycle.zeros(len(indices))
        state = CycleSearch.zeros()
        while state["point"][0] < len(indices):
            cancellation.check()
            advance_cycles(params, table, points, inside[indices], cycles, state, _BUDGET)
        found[indices] = cycles
        advance(min(next(tasks_done) * _POINTS_A_TASK, len(wanted)))

    with progress.stage("Periods", len(wanted)) as advance:
        workers.each(search, range(0, len(wanted), _POINTS_A_TASK), threads)
    found["distance"] *= grid.transform.shortest
    return found
