"""Run the pixel kernels over a grid, on this machine's threads."""

import math
import threading
from dataclasses import dataclass

import numpy as np

from deepzoom import progress, workers
from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import Plan
from deepzoom.engine.running.runs import NO_RECORDS, OverBudgetError, Runner, in_order, points_of, run_pixels
from deepzoom.engine.running.scouting import NO_TILES, scout
from deepzoom.engine.running.suspects import MOST_PERIODS, have_attractors, search_work
from deepzoom.engine.stats import WIDE_STEP_WORK, Stats
from deepzoom.kernels.pixels import (
    COUNT_FIELD,
    PLACE_FIELD,
    SUSPECT,
    UNDECIDED,
    UNRESOLVED,
    Output,
    Tiles,
    Walk,
    advance_walk,
)
from deepzoom.kernels.simd import WIDTH

_WALK_BUDGET = 2_000_000
_ROUND_GROWTH = 8
_HUGE_PAGE = 2**21  # bytes


@dataclass(frozen=True)
class Request:
    limit: int
    paused: np.ndarray | None = None  # records to go on from, one for each sample
    goes_on: bool = False  # whether the result is to have such records
    most_work: float = math.inf  # that its stats may reach
    tiles: Tiles | None = None  # if their scouts have run already


def _carved(count: int, kinds: tuple[type, ...]) -> list[np.ndarray]:
    """Large arrays are cut from whole huge pages. Taking small pages one at a time costs an easy view a tenth."""
    ends = np.cumsum([0, *(count * np.dtype(kind).itemsize for kind in kinds)])
    if ends[-1] < 2 * _HUGE_PAGE:
        return [np.empty(count, kind) for kind in kinds]
    block = np.empty(ends[-1] + 2 * _HUGE_PAGE, np.uint8)
    block = block[-block.ctypes.data % _HUGE_PAGE :]
    return [block[start:end].view(kind) for start, end, kind in zip(ends, ends[1:], kinds, strict=False)]


@dataclass
class Sampled:
    """Flat arrays."""

    escape_time: np.ndarray
    distance: np.ndarray
    direction: np.ndarray
    phase: np.ndarray  # empty unless it is wanted
    undecided: np.ndarray  # indices of the samples that met the limit
    paused: np.ndarray | None = None  # their records, if a higher limit is to take them up

    @classmethod
    def empty(cls, count: int, has_phase: bool) -> "Sampled":
        time, distance, direction = _carved(count, (np.float64, np.float64, np.float32))
        return cls(time, distance, direction, np.empty(count * has_phase, np.float32), np.zeros(0, int))

    @property
    def arrays(self) -> Output:
        return self.escape_time, self.distance, self.direction, self.phase

    def put(self, indices: np.ndarray | slice, other: "Sampled") -> None:
        for mine, theirs in zip(self.arrays, other.arrays, strict=True):
            if len(mine):
                mine[indices] = theirs


def _by_skips(plan: Plan, grid: Grid, request: Request, threads: int, stats: Stats) -> Sampled:
    """In rounds, each several times as long as the last. Between them, suspects are examined and threads evened out.

    The result's `undecided` holds every sample that carries a mark in place of a distance.
    """
    limit, paused, goes_on = request.limit, request.paused, request.goes_on
    result, running = Sampled.empty(grid.count, plan.has_phase), NO_RECORDS
    period, periods = plan.cycle_chart[0].period if plan.cycle_chart else 1, plan.patience
    if paused is not None:
        running = paused.copy()
        running[:, PLACE_FIELD] = np.arange(len(running))
        while periods * period <= running[:, COUNT_FIELD].min():
            periods *= _ROUND_GROWTH
    runner, tiles = Runner(plan, threads, stats, request.most_work), request.tiles
    if tiles is None:
        tiles = scout(runner, grid, limit) if grid.is_dense else NO_TILES
    points, ended, has_marks = points_of(plan, grid), [NO_RECORDS], False
    while True:
        jobs, horizon = plan.round_with(limit, periods if periods <= MOST_PERIODS else 0, periods * period)
        jobs["goes_on"] = goes_on or horizon < limit
        kept, marked = run_pixels(runner, jobs, tiles, points, running, result.arrays)
        places, has_marks = kept[:, PLACE_FIELD].astype(int), has_marks or marked
        if len(suspects := places[result.distance[places] == SUSPECT]):
            if stats.useful_work + search_work(len(suspects), periods // 2) > request.most_work:
                raise OverBudgetError
            inside = have_attractors(plan, grid.points(suspects).columns, periods // 2, threads, stats)
            result.distance[suspects[inside]] = 0.0
        progress.check_wanted()
        marks = result.distance[places]
        is_running = (marks == SUSPECT) | ((marks == UNDECIDED) & (horizon < limit))
        ended.append(kept[(marks < 0) & ~is_running])
        running, periods = kept[is_running], periods * _ROUND_GROWTH
        if not len(running):
            break
    if has_marks:
        result.undecided = np.flatnonzero(result.distance < 0)
    if goes_on:
        result.paused = in_order(ended)
    return result


def _step_by_step(plan: Plan, points: np.ndarray, request: Request, threads: int, stats: Stats) -> Sampled:
    jobs, result, points = (
        plan.job_with(request.limit),
        Sampled.empty(len(points), plan.has_phase),
        points - plan.offset,
    )
    starts = iter(range(0, len(points), WIDTH))

    def work(stop: threading.Event) -> int:
        taken = 0
        for start in starts:
            part, walks = slice(start, start + WIDTH), Walk.zeros()
            output = result.escape_time[part], result.distance[part], result.direction[part], result.phase[part]
            while walks["pixel"][0] < len(points[part]) and not stop.is_set():
                taken += advance_walk(jobs, plan.reference.orbit, points[part], walks, output, _WALK_BUDGET)
                if stats.useful_work + WIDE_STEP_WORK * taken > request.most_work:
                    raise OverBudgetError
            advance(start)
        return taken

    with progress.stage("Pixels, step by step", len(points)) as advance:
        stats.wide_steps += sum(workers.run(work, threads))
    return result


def sample(plan: Plan, grid: Grid, request: Request, stats: Stats, *, threads: int) -> Sampled:
    """The escape time, distance and direction of every sample, up to an iteration limit."""
    if plan.table is None:
        result = Sampled.empty(grid.count, plan.has_phase)
        marked = unresolved = np.arange(grid.count)
    else:
        result = _by_skips(plan, grid, request, threads, stats)
        marked = result.undecided
        unresolved = marked[result.distance[marked] == UNRESOLVED]
    if len(unresolved):
        result.put(unresolved, _step_by_step(plan, grid.points(unresolved).columns, request, threads, stats))
    is_undecided = result.distance[marked] == UNDECIDED
    result.undecided, result.paused = (
        marked[is_undecided],
        None if result.paused is None else result.paused[is_undecided],
    )
    result.distance[result.undecided] = 0.0
    if grid.lens.mirrored:
        gradient = grid.lens.gradient(np.exp(1j * result.direction.astype(float)))
        result.distance *= grid.lens.shortest / abs(gradient)
        result.direction[:] = np.where(np.isfinite(result.escape_time), np.angle(gradient), 0)
    return result
