"""One run of the pixel loop, on this machine's threads."""

import itertools
import math
import threading
from dataclasses import dataclass

import numpy as np

from deepzoom import progress, workers
from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import Plan
from deepzoom.engine.stats import Stats
from deepzoom.kernels.pixels import (
    BATCH,
    CURSOR,
    END,
    FIRST_SKIP,
    KEPT,
    PLACE_FIELD,
    RECORD,
    Output,
    Points,
    Tally,
    Tiles,
    advance_pixels,
    empty_queues,
)
from deepzoom.kernels.simd import WIDTH

_BUDGET = 25_000_000  # lane steps in one call: hundredths of a second
_LONGEST_SPAN = 65_536
_FEW = 2 * BATCH  # pixels for a thread
_KEPT_AT_ONCE = 64 * BATCH

NO_RECORDS = np.zeros((0, RECORD))


class OverBudgetError(Exception):
    """A request has taken more work than it allowed."""


@dataclass(frozen=True)
class Runner:
    """What the runs of one request share."""

    plan: Plan
    threads: int
    stats: Stats
    most_work: float  # that the stats may reach


def _spans(total: int, threads: int, shortest: int) -> list[tuple[int, int]]:
    """Long ones first, to be cheap; short ones last, so that the threads end together."""
    spans, start = [], 0
    while start < total:
        end = min(
            start + min(max((total - start) // ((4 * threads - 3) * WIDTH) * WIDTH, shortest), _LONGEST_SPAN), total
        )
        spans.append((start, end))
        start = end
    return spans


def points_of(plan: Plan, grid: Grid) -> Points:
    real, imag = np.empty((2, len(grid.columns) + WIDTH))
    for padded, part in ((real, grid.columns.real), (imag, grid.columns.imag)):
        padded[:-WIDTH], padded[-WIDTH:] = part, part[-1]
    return Points(real, imag, grid.row_scales.copy(), grid.row_offsets - plan.offset)


def in_order(parts: list[np.ndarray]) -> np.ndarray:
    """Records, joined and sorted by place. They are moved a few at a time, so that the job can be cancelled."""
    places = np.sort(np.concatenate([part[:, PLACE_FIELD] for part in parts]))
    records = np.empty((len(places), RECORD))
    for part in parts:
        for start in range(0, len(part), _LONGEST_SPAN):
            progress.check_wanted()
            few = part[start : start + _LONGEST_SPAN]
            records[np.searchsorted(places, few[:, PLACE_FIELD])] = few
    return records


def run_pixels(
    runner: Runner, jobs: np.ndarray, tiles: Tiles, points: Points, paused: np.ndarray, output: Output
) -> tuple[np.ndarray, bool]:
    """Run the paused pixels, or all if there are none. Returns the records that were kept, and if any got a mark."""
    plan, threads, stats, most_work = runner.plan, runner.threads, runner.stats, runner.most_work
    table, total = plan.table, len(paused) or len(points.row_scale) * (len(points.column_real) - WIDTH)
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
                    jobs, table, tiles, points, paused, queues, output, kept[0], tally, drain, _BUDGET, *power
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

    with progress.stage("Scouts" if jobs["seed_tolerance"][0] else "Pixels", total) as advance:
        parts = [part for parts in workers.run(work, shares) for part in parts]
    stats.add_work(vars(work_so_far()))
    return in_order(parts), any(tally["unsettled"][0] for tally in tallies)
