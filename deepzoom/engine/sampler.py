"""Run the pixel kernels over a grid, on this machine's threads."""

import itertools
import math
import threading
from dataclasses import dataclass

import numpy as np

from deepzoom import progress, workers
from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import STEPS_PAST_LIMIT, Plan
from deepzoom.engine.stats import WIDE_STEP_WORK, Stats
from deepzoom.engine.suspects import MOST_PERIODS, have_attractors, search_work
from deepzoom.kernels.pixels import (
    BATCH,
    COUNT_FIELD,
    CURSOR,
    END,
    FIRST_SKIP,
    KEPT,
    PLACE_FIELD,
    RECORD,
    SUSPECT,
    UNDECIDED,
    UNRESOLVED,
    Output,
    Points,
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
_ROUND_GROWTH = 8
_FEW = 2 * BATCH  # pixels for a thread
_KEPT_AT_ONCE = 64 * BATCH


class OverBudgetError(Exception):
    """A request has taken more work than it allowed."""


@dataclass(frozen=True)
class Request:
    limit: int
    paused: np.ndarray | None = None  # records to go on from, one for each sample
    goes_on: bool = False  # whether the result is to have such records
    most_work: float = math.inf  # that its stats may reach


@dataclass
class Sampled:
    """Flat arrays."""

    escape_time: np.ndarray
    distance: np.ndarray
    direction: np.ndarray
    undecided: np.ndarray  # indices of the samples that met the limit
    paused: np.ndarray | None = None  # their records, if a higher limit is to take them up

    @classmethod
    def empty(cls, count: int) -> "Sampled":
        return cls(np.empty(count), np.empty(count), np.empty(count, np.float32), np.zeros(0, int))

    @property
    def arrays(self) -> Output:
        return self.escape_time, self.distance, self.direction

    def put(self, indices: np.ndarray | slice, other: "Sampled") -> None:
        for mine, theirs in zip(self.arrays, other.arrays, strict=True):
            mine[indices] = theirs


def _spans(total: int, threads: int, shortest: int) -> list[tuple[int, int]]:
    """Long ones first, to be cheap; short ones last, so that the threads end together."""
    spans, start = [], 0
    while start < total:
        end = min(start + min(max((total - start) // (4 * threads * WIDTH) * WIDTH, shortest), _LONGEST_SPAN), total)
        spans.append((start, end))
        start = end
    return spans


def _points(plan: Plan, grid: Grid) -> Points:
    columns = np.concatenate([grid.columns, np.repeat(grid.columns[-1:], WIDTH)])
    return Points(columns.real.copy(), columns.imag.copy(), grid.row_scales.copy(), grid.row_offsets - plan.offset)


def _one_round(
    plan: Plan,
    jobs: np.ndarray,
    points: Points,
    paused: np.ndarray,
    result: Sampled,
    threads: int,
    stats: Stats,
    most_work: float,
) -> tuple[np.ndarray, bool]:
    """Run the paused pixels, or all if there are none. Returns the records that were kept, and if any got a mark."""
    table, total = plan.table, len(paused) or len(result.distance)
    assert table is not None
    power = () if plan.reference.power == 2 else (plan.reference.power,)
    # The last few pixels are the slowest, so each thread gets an even share of them, in whole packets.
    is_few = total <= _FEW * threads
    spans = _spans(total, threads, WIDTH * math.ceil(total / WIDTH / threads) if is_few else 2 * BATCH)
    remaining, shares = iter(spans), min(threads, len(spans))
    tallies: list[np.ndarray] = []

    def work_so_far() -> Stats:
        counted = Stats()
        for tally in tallies:
            counted.add_work({name: tally[name][0] for name in Tally.dtype().names or ()})
        return counted

    def work(stop: threading.Event) -> list[np.ndarray]:
        queues, kept = empty_queues(FIRST_SKIP + len(table.skips) + 1), [np.empty((_KEPT_AT_ONCE, RECORD))]
        counters, tally = queues.counters, Tally.zeros(8)[4:5]  # on a cache line of its own
        tallies.append(tally)

        def run(drain: bool) -> None:
            done = False
            while not done and not stop.is_set():
                done = advance_pixels(
                    jobs, table, points, paused, queues, result.arrays, kept[0], tally, drain, _BUDGET, *power
                )
                if counters[KEPT] + BATCH > _KEPT_AT_ONCE or (done and drain):
                    kept.append(kept[0][: counters[KEPT]].copy())
                    counters[KEPT] = 0
                advance(sum(each["finished"][0] for each in tallies))
                if not done and work_so_far().useful_work > most_work - stats.useful_work:
                    raise OverBudgetError

        for counters[CURSOR], counters[END] in itertools.islice(remaining, 1 if is_few else None):
            run(drain=False)
        run(drain=True)
        return kept[1:]

    with progress.stage("Pixels", total) as advance:
        kept = np.concatenate([part for parts in workers.run(work, shares) for part in parts])
    stats.add_work(vars(work_so_far()))
    return kept[np.argsort(kept[:, PLACE_FIELD])], any(tally["unsettled"][0] for tally in tallies)


def _by_skips(plan: Plan, grid: Grid, request: Request, threads: int, stats: Stats) -> Sampled:
    """In rounds, each several times as long as the last. Between them, suspects are examined and threads evened out.

    The result's `undecided` holds every sample that carries a mark in place of a distance.
    """
    limit, paused, goes_on = request.limit, request.paused, request.goes_on
    result, jobs, running = Sampled.empty(grid.count), plan.job_with(limit), np.zeros((0, RECORD))
    period, periods = plan.cycle_chart[0].period if plan.cycle_chart else 1, plan.patience
    if paused is not None:
        running = paused.copy()
        running[:, PLACE_FIELD] = np.arange(len(running))
        while periods * period <= running[:, COUNT_FIELD].min():
            periods *= _ROUND_GROWTH
    points, ended, has_marks = _points(plan, grid), [running[:0]], False
    while True:
        horizon = min(max(plan.usual_limit, periods * period), limit)
        jobs["last_step"], jobs["goes_on"] = horizon + STEPS_PAST_LIMIT, goes_on or horizon < limit
        jobs["patience"] = periods * period if plan.cycle_chart and periods <= MOST_PERIODS else math.inf
        kept, marked = _one_round(plan, jobs, points, running, result, threads, stats, request.most_work)
        places, has_marks = kept[:, PLACE_FIELD].astype(int), has_marks or marked
        if len(suspects := places[result.distance[places] == SUSPECT]):
            if stats.useful_work + search_work(len(suspects), periods // 2) > request.most_work:
                raise OverBudgetError
            inside = have_attractors(plan, grid.points(suspects).columns, periods // 2, threads, stats)
            result.distance[suspects[inside]] = 0.0
        marks = result.distance[places]
        is_running = (marks == SUSPECT) | ((marks == UNDECIDED) & (horizon < limit))
        ended.append(kept[(marks < 0) & ~is_running])
        running, periods = kept[is_running], periods * _ROUND_GROWTH
        if not len(running):
            break
    if has_marks:
        result.undecided = np.flatnonzero(result.distance < 0)
    if goes_on:
        kept = np.concatenate(ended)
        result.paused = kept[np.argsort(kept[:, PLACE_FIELD])]
    return result


def _step_by_step(plan: Plan, points: np.ndarray, request: Request, threads: int, stats: Stats) -> Sampled:
    jobs, result, points = plan.job_with(request.limit), Sampled.empty(len(points)), points - plan.offset
    starts = iter(range(0, len(points), WIDTH))

    def work(stop: threading.Event) -> int:
        taken = 0
        for start in starts:
            part, walks = slice(start, start + WIDTH), Walk.zeros()
            output = result.escape_time[part], result.distance[part], result.direction[part]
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
        result = Sampled.empty(grid.count)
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
