"""One run of the compiled pixel loop, shared among this machine's threads."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import Plan
from deepzoom.engine.stats import Stats
from deepzoom.kernels.pixels import (
    BATCH,
    COLUMN,
    RECORD,
    Counts,
    Output,
    Points,
    Tiles,
    advance_pixels,
    empty_queues,
    operation_count,
)
from deepzoom.kernels.simd import WIDTH
from deepzoom.support import cancellation, progress, workers

_CALL_BUDGET = 25_000_000  # lane steps: hundredths of a second
_SHORTEST_SPAN, _LONGEST_SPAN = 2 * BATCH, 65_536  # pixels that a thread takes at once
_SHARES_A_THREAD = 4
_PAUSED_AT_ONCE = 64 * BATCH  # records

NO_RECORDS = np.zeros((0, RECORD))


class OverBudgetError(Exception):
    """A request has cost more than it allowed."""


@dataclass(frozen=True)
class Runner:
    """What the runs of one request share."""

    plan: Plan
    threads: int
    stats: Stats
    most_cost: float  # that the stats may reach

    def check_budget(self, more_cost: float) -> None:
        if self.stats.cost + more_cost > self.most_cost:
            raise OverBudgetError


def points_of(plan: Plan, grid: Grid) -> Points:
    """A grid, as the kernels take it."""
    real, imag = np.empty((2, len(grid.columns) + WIDTH))
    for padded, part in ((real, grid.columns.real), (imag, grid.columns.imag)):
        padded[:-WIDTH] = part
        padded[-WIDTH:] = part[-1]
    return Points(real, imag, grid.row_scales.copy(), grid.row_offsets - plan.offset)


def sorted_records(parts: list[np.ndarray]) -> np.ndarray:
    """Joined, in the order of their samples. They are moved a few at a time, so that the job can be cancelled."""
    indices = np.sort(np.concatenate([part[:, COLUMN["index"]] for part in parts]))
    records = np.empty((len(indices), RECORD))
    for part in parts:
        for start in range(0, len(part), _LONGEST_SPAN):
            cancellation.check()
            few = part[start : start + _LONGEST_SPAN]
            records[np.searchsorted(indices, few[:, COLUMN["index"]])] = few
    return records


def _spans(total: int, threads: int, shortest: int) -> list[tuple[int, int]]:
    """Long ones first, to be cheap; short ones last, so that the threads end together."""
    shares = 1 + _SHARES_A_THREAD * (threads - 1)  # of what is left, of which a span is one
    spans = []
    start = 0
    while start < total:
        packets = (total - start) // (shares * WIDTH)
        end = min(start + min(max(packets * WIDTH, shortest), _LONGEST_SPAN), total)
        spans.append((start, end))
        start = end
    return spans


def _summed(thread_counts: list[np.ndarray]) -> Stats:
    stats = Stats()
    for counts in thread_counts:
        stats.add_counts({name: counts[name][0] for name in Counts.dtype().names or ()})
    return stats


def run_pixel_loop(
    runner: Runner, params: np.ndarray, tiles: Tiles, points: Points, resumed: np.ndarray, output: Output
) -> tuple[np.ndarray, bool]:
    """Run the `resumed` records, or else all the points.

    Returns the records of the pixels that it paused, and whether any pixel is unsettled.
    """
    plan, threads = runner.plan, runner.threads
    assert plan.table is not None
    table = plan.table
    gate = plan.gate.terms if plan.gate else None
    power = () if plan.reference.power == 2 else (plan.reference.power,)  # left out, it is compiled in
    total = len(resumed) or len(points.row_scale) * (len(points.column_real) - WIDTH)
    # The last few pixels are the slowest, so each thread gets one even share of them, in whole packets.
    are_few = total <= _SHORTEST_SPAN * threads
    spans = _spans(total, threads, WIDTH * math.ceil(total / WIDTH / threads) if are_few else _SHORTEST_SPAN)
    spans_left = iter(spans)
    thread_counts: list[np.ndarray] = []
    paused_parts: list[np.ndarray] = []

    def run_thread() -> None:
        queues = empty_queues(operation_count(table))
        state = queues.state[0]
        paused = np.empty((_PAUSED_AT_ONCE, RECORD))
        counts = Counts.zeros(8)[4:5]  # with room either side, so that no thread shares its line of the cache
        thread_counts.append(counts)

        def run_span(drain: bool) -> None:
            is_done = False
            while not is_done:
                is_done = advance_pixels(
                    params,
                    table,
                    gate,
                    tiles,
                    points,
                    resumed,
                    queues,
                    output,
                    paused,
                    counts,
                    drain,
                    _CALL_BUDGET,
                    *power,
                )
                if state["paused"] + BATCH > len(paused) or (is_done and drain):
                    paused_parts.append(paused[: state["paused"]].copy())
                    state["paused"] = 0
                advance(sum(each["finished"][0] for each in thread_counts))
                if not is_done:
                    runner.check_budget(_summed(thread_counts).cost)

        for span in itertools.islice(spans_left, 1 if are_few else None):
            state["cursor"], state["end"] = span
            run_span(drain=False)
        run_span(drain=True)

    with progress.stage("Tiles" if params["are_probes"][0] else "Pixels", total) as advance:
        workers.run(run_thread, min(threads, len(spans)))
    runner.stats.add_counts(vars(_summed(thread_counts)))
    return sorted_records(paused_parts), any(counts["unsettled"][0] for counts in thread_counts)
