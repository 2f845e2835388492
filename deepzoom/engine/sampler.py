"""Run the pixel kernels over a grid, on several threads."""

import math
import threading
from dataclasses import dataclass

import numpy as np

from deepzoom import progress, workers
from deepzoom.engine.grid import Grid
from deepzoom.engine.reference import Reference
from deepzoom.engine.stats import Stats
from deepzoom.engine.table import LOG2_TOLERANCE, SkipTable
from deepzoom.kernels import perturb, pixels, queues
from deepzoom.kernels.cpu import WIDTH
from deepzoom.kernels.job import JOB, TALLY, UNDECIDED, UNRESOLVED
from deepzoom.kernels.packet import FIRST_SKIP

STEPS_PAST_LIMIT = 8  # an orbit needs these, after its escape time, to reach the bailout
_BUDGET = 30_000_000  # lane steps in one call: hundredths of a second
_LONGEST_SPAN = 16_384


@dataclass
class Sampled:
    escape_time: np.ndarray  # flat
    distance: np.ndarray
    undecided: np.ndarray  # indices of the samples that met the limit


def _job(reference: Reference, table: SkipTable, grid: Grid, limit: int) -> np.ndarray:
    jobs = np.zeros(1, JOB)
    job, power = jobs[0], reference.power
    job["power"], job["limit"], job["last_step"] = power, limit, limit + STEPS_PAST_LIMIT
    job["bailout"] = 2.0 ** (64 / power)  # from |z|^power = 2³², adding c no longer counts
    job["centre"], job["spacing"] = reference.centre, grid.spacing
    job["unit"] = math.ldexp(1.0, grid.exponent) if grid.exponent > -900 else 0.0
    job["log2_tolerance"], job["log2_widest"] = LOG2_TOLERANCE, table.log2_widest
    job["dip"] = 2.0 ** max(2 * (table.log2_widest - pixels.LEAST_MARGIN) / power, -1000)
    return jobs


def _by_skips(jobs: np.ndarray, table: SkipTable, grid: Grid, offset: complex, threads: int, stats: Stats) -> Sampled:
    columns = np.pad(grid.columns, (0, WIDTH), mode="edge")
    samples = pixels.Samples(columns.real.copy(), columns.imag.copy(), grid.row_scales, grid.row_offsets - offset)
    total = math.prod(grid.shape)
    output = np.empty(total), np.empty(total)
    span = min(max(total // (16 * threads), WIDTH), _LONGEST_SPAN)
    starts = iter(range(0, total, span))
    tallies: list[np.ndarray] = []

    def work(stop: threading.Event) -> None:
        waiting, tally = queues.empty_queues(FIRST_SKIP + len(table.arrays.skips)), np.zeros(16, TALLY)[:1]
        tallies.append(tally)

        def run(drain: bool) -> None:
            done = False
            while not done and not stop.is_set():
                done = pixels.advance(jobs, table.arrays, samples, waiting, output, tally, drain, _BUDGET)
                advance(sum(each["finished"][0] for each in tallies))

        for start in starts:
            waiting.counters[queues.CURSOR], waiting.counters[queues.END] = start, min(start + span, total)
            run(drain=False)
        run(drain=True)

    with progress.stage("Pixels", total) as advance:
        workers.run(work, min(threads, -(-total // span)))
    tally = np.concatenate(tallies)
    for name in ("skips", "skip_lanes", "steps", "step_lanes"):
        setattr(stats, name, getattr(stats, name) + int(tally[name].sum()))
    return Sampled(*output, np.flatnonzero(output[1] < 0) if tally["unsettled"].any() else np.zeros(0, int))


def _step_by_step(jobs: np.ndarray, reference: Reference, grid: Grid, threads: int, stats: Stats) -> tuple[np.ndarray, np.ndarray]:
    points = grid.columns - reference.offset_in(grid)
    times, distances = np.empty(len(points)), np.empty(len(points))
    starts = iter(range(0, len(points), 16))

    def work(stop: threading.Event) -> int:
        taken = 0
        for start in starts:
            part, walks = slice(start, start + 16), np.zeros(1, perturb.WALK)
            while walks["pixel"][0] < len(points[part]) and not stop.is_set():
                output = times[part], distances[part]
                taken += perturb.advance(jobs, reference.orbit, points[part], grid.exponent, walks, output, 10**6)
            advance(start)
        return taken

    with progress.stage("Delicate pixels", len(points)) as advance:
        stats.wide_steps += sum(workers.run(work, threads))
    return times, distances


def sample(reference: Reference, table: SkipTable, grid: Grid, limit: int, threads: int, stats: Stats) -> Sampled:
    """The escape time and distance of every sample, up to an iteration limit."""
    jobs = _job(reference, table, grid, limit)
    with stats.timing("pixels"):
        result = _by_skips(jobs, table, grid, reference.offset_in(grid), threads, stats)
        marked = result.undecided
        unresolved = marked[result.distance[marked] == UNRESOLVED]
        if len(unresolved):
            redone = _step_by_step(jobs, reference, grid.points(unresolved), threads, stats)
            result.escape_time[unresolved], result.distance[unresolved] = redone
        result.undecided = marked[result.distance[marked] == UNDECIDED]
        result.distance[result.undecided] = 0.0
    return result
