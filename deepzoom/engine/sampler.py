"""Run the pixel kernels over a grid, on this machine's threads."""

import math
import threading
from dataclasses import dataclass

import numpy as np

from deepzoom import progress, workers
from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import Plan
from deepzoom.engine.stats import Stats
from deepzoom.engine.suspects import MOST_PERIODS, have_attractors
from deepzoom.kernels.pixels import (
    CURSOR,
    END,
    FIRST_SKIP,
    SUSPECT,
    UNDECIDED,
    UNRESOLVED,
    Output,
    Points,
    Table,
    Tally,
    Walk,
    advance_pixels,
    advance_walk,
    empty_queues,
)
from deepzoom.kernels.simd import WIDTH

_BUDGET = 100_000_000  # lane steps in one call: hundredths of a second
_LONGEST_SPAN = 65_536
_WALK_BUDGET = 2_000_000
_PATIENCE_GROWTH = 8


@dataclass
class Sampled:
    """Flat arrays."""

    escape_time: np.ndarray
    distance: np.ndarray
    direction: np.ndarray
    undecided: np.ndarray  # indices of the samples that met the limit

    @classmethod
    def empty(cls, count: int) -> "Sampled":
        return cls(np.empty(count), np.empty(count), np.empty(count, np.float32), np.zeros(0, int))

    @property
    def arrays(self) -> Output:
        return self.escape_time, self.distance, self.direction

    def put(self, indices: np.ndarray | slice, other: "Sampled") -> None:
        for mine, theirs in zip(self.arrays, other.arrays, strict=True):
            mine[indices] = theirs


def _spans(total: int, threads: int) -> list[tuple[int, int]]:
    """Long ones first, to be cheap; short ones last, so that the threads end together."""
    spans, start = [], 0
    while start < total:
        end = min(start + min(max((total - start) // (4 * threads), 16 * WIDTH), _LONGEST_SPAN), total)
        spans.append((start, end))
        start = end
    return spans


def _by_skips(plan: Plan, table: Table, grid: Grid, jobs: np.ndarray, threads: int, stats: Stats) -> Sampled:
    """The result's `undecided` holds every sample that carries a mark in place of a distance."""
    columns = np.concatenate([grid.columns, np.repeat(grid.columns[-1:], WIDTH)])
    offsets = grid.row_offsets - plan.offset
    samples = Points(columns.real.copy(), columns.imag.copy(), grid.row_scales.copy(), offsets)
    result, spans = Sampled.empty(grid.count), _spans(grid.count, threads)
    remaining = iter(spans)
    tallies: list[np.ndarray] = []

    def work(stop: threading.Event) -> None:
        waiting = empty_queues(FIRST_SKIP + len(table.skips) + 1)
        tally = Tally.zeros(8)[4:5]  # on a cache line of its own
        tallies.append(tally)

        def run(drain: bool) -> None:
            done = False
            while not done and not stop.is_set():
                done = advance_pixels(jobs, table, samples, waiting, result.arrays, tally, drain, _BUDGET)
                advance(sum(each["finished"][0] for each in tallies))

        for waiting.counters[CURSOR], waiting.counters[END] in remaining:
            run(drain=False)
        run(drain=True)

    with progress.stage("Pixels", grid.count) as advance:
        workers.run(work, min(threads, len(spans)))
    for tally in tallies:
        stats.add_work({name: tally[name][0] for name in Stats.WORK})
    if any(tally["unsettled"][0] for tally in tallies):
        result.undecided = np.flatnonzero(result.distance < 0)
    return result


def _with_suspects(plan: Plan, table: Table, grid: Grid, limit: int, threads: int, stats: Stats) -> Sampled:
    """`_by_skips`, then a search for each suspect's cycle. One that has none starts again with more patience."""
    periods = plan.patience
    result = _by_skips(plan, table, grid, plan.job_with(limit, periods), threads, stats)
    suspects = result.undecided
    while len(suspects := suspects[result.distance[suspects] == SUSPECT]):
        inside = have_attractors(plan, grid.points(suspects).columns, periods // 2, threads, stats)
        result.distance[suspects[inside]] = 0.0
        suspects, periods = suspects[~inside], periods * _PATIENCE_GROWTH
        if len(suspects):
            jobs = plan.job_with(limit, periods if periods <= MOST_PERIODS else math.inf)
            result.put(suspects, _by_skips(plan, table, grid.points(suspects), jobs, threads, stats))
    return result


def _step_by_step(plan: Plan, points: np.ndarray, limit: int, threads: int, stats: Stats) -> Sampled:
    jobs, result, points = plan.job_with(limit), Sampled.empty(len(points)), points - plan.offset
    starts = iter(range(0, len(points), WIDTH))

    def work(stop: threading.Event) -> int:
        taken = 0
        for start in starts:
            part, walks = slice(start, start + WIDTH), Walk.zeros()
            output = result.escape_time[part], result.distance[part], result.direction[part]
            while walks["pixel"][0] < len(points[part]) and not stop.is_set():
                taken += advance_walk(jobs, plan.reference.orbit, points[part], walks, output, _WALK_BUDGET)
            advance(start)
        return taken

    with progress.stage("Pixels, step by step", len(points)) as advance:
        stats.wide_steps += sum(workers.run(work, threads))
    return result


def sample(plan: Plan, grid: Grid, limit: int, stats: Stats, *, threads: int) -> Sampled:
    """The escape time, distance and direction of every sample, up to an iteration limit."""
    if plan.table is None:
        result = Sampled.empty(grid.count)
        marked = unresolved = np.arange(grid.count)
    else:
        result = _with_suspects(plan, plan.table, grid, limit, threads, stats)
        marked = result.undecided
        unresolved = marked[result.distance[marked] == UNRESOLVED]
    if len(unresolved):
        result.put(unresolved, _step_by_step(plan, grid.points(unresolved).columns, limit, threads, stats))
    result.undecided = marked[result.distance[marked] == UNDECIDED]
    result.distance[result.undecided] = 0.0
    if grid.lens.mirrored:
        gradient = grid.lens.gradient(np.exp(1j * result.direction.astype(float)))
        result.distance *= grid.lens.shortest / abs(gradient)
        result.direction[:] = np.where(np.isfinite(result.escape_time), np.angle(gradient), 0)
    return result
