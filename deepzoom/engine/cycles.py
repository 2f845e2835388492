"""Atom periods and interior data, for samples whose escape times are known."""

import threading

import numpy as np

from deepzoom import progress, workers
from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import Plan
from deepzoom.kernels.pixels import Cycle, CycleSearch, advance_cycles

_PART = 256
_BUDGET = 2_000


def find_cycles(plan: Plan, grid: Grid, inside: np.ndarray, limit: int, outside_too: bool, threads: int) -> np.ndarray:
    """A `Cycle` record for every sample; zeros for those not marked `inside`, unless `outside_too`."""
    wanted = np.arange(grid.count) if outside_too else np.flatnonzero(inside)
    found, jobs = Cycle.zeros(grid.count), plan.job_with(limit)
    table, starts = plan.table, iter(range(0, len(wanted), _PART))
    assert table is not None

    def work(stop: threading.Event) -> None:
        for start in starts:
            part = wanted[start : start + _PART]
            points, records = grid.points(part).columns - plan.offset, Cycle.zeros(len(part))
            searches = CycleSearch.zeros()
            while searches["point"][0] < len(part):
                if stop.is_set():
                    return
                advance_cycles(jobs, table, points, inside[part], records, searches, _BUDGET)
            found[part] = records
            advance(start)

    with progress.stage("Periods", len(wanted)) as advance:
        workers.run(work, threads)
    found["distance"] *= grid.lens.shortest
    return found
