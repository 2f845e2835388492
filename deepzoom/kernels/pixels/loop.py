"""The pixel loop.

A pixel starts at z = 0 and takes the longest skip that its |z| and c allow, or else plain steps.
Every skip starts from the critical point and ends on a whole value of z, so the pixel is rebased
after each, and needs no index into the orbit. A batch stays together while it agrees on what comes
next, and is then sorted into queues. No pixel's result depends on which others share its batch.
"""

import numpy as np

from deepzoom.kernels.pixels.admit import Points, admit
from deepzoom.kernels.pixels.finish import finish
from deepzoom.kernels.pixels.job import Job, Output, Tally
from deepzoom.kernels.pixels.packet import (
    BATCH,
    FINISH,
    FIRST_SKIP,
    RECORD,
    ROW,
    STEP,
    load_orbits,
    load_pixels,
    read_records,
    store_orbits,
    write_records,
)
from deepzoom.kernels.pixels.queues import CURSOR, END, FREE, KEPT, READY, Queues, allot, dequeue, enqueue, release
from deepzoom.kernels.pixels.route import route
from deepzoom.kernels.pixels.series import TERMS, Skip
from deepzoom.kernels.pixels.skip import apply_gains, find_gains
from deepzoom.kernels.pixels.step import take_steps
from deepzoom.kernels.pixels.table import Table
from deepzoom.kernels.pixels.tiles import Tiles
from deepzoom.kernels.simd import WIDTH, align_stack, inline, kernel, lane_numbers, prefetch

_NEW = -1  # in place of an operation
_ORBIT_FIELDS = 8
_LINE = 8  # doubles in a line of the cache
_SKIP_WORK = 16  # in plain steps


@inline
def _resume(paused: np.ndarray, queues: Queues) -> int:
    """Fill the batch with the span's next records from an earlier run. Returns how many."""
    first = queues.counters[CURSOR]
    count = min(BATCH, queues.counters[END] - first)
    for at in range(count):
        for field in range(RECORD):
            queues.batch[field * ROW + at] = paused[first + at, field]
    queues.counters[CURSOR] += count
    return count


@kernel
def advance_pixels(
    jobs: np.ndarray,
    table: Table,
    tiles: Tiles,
    points: Points,
    paused: np.ndarray,
    queues: Queues,
    output: Output,
    kept: np.ndarray,
    tallies: np.ndarray,
    drain: bool,
    budget: int,
    power: int = 2,
) -> bool:
    """Work on the span that the queues' counters give, for about `budget` steps of one lane.

    The span is of the `paused` records if there are any, and else of the points. The records of pixels that end
    with a mark go to `kept`, and it stops early if that is nearly full. Left out, `power` is a constant to the
    compiler. Returns True when it needs another span or, with `drain`, when every pixel is finished.
    """
    align_stack()
    job: Job = jobs[0]
    tally: Tally = tallies[0]
    counters, batch = queues.counters, queues.batch
    budget += tally.step_lanes + _SKIP_WORK * tally.skip_lanes
    while tally.step_lanes + _SKIP_WORK * tally.skip_lanes < budget and counters[KEPT] + BATCH <= len(kept):
        has_new = counters[CURSOR] < counters[END]
        if has_new and not counters[READY] and counters[FREE] >= BATCH:
            count = _resume(paused, queues) if len(paused) else admit(job, table, tiles, points, queues)
            allot(queues, count)
            for place in range(counters[CURSOR] - count, counters[CURSOR], _LINE):  # they will soon be written
                prefetch(output[0], place)
                prefetch(output[1], place)
                prefetch(output[2], place)
            operation, changed = _NEW, RECORD
        elif counters[READY] or has_new or drain:
            operation, count = dequeue(queues)
            if not count:
                return True
            read_records(queues.records, queues.starts, count, batch)
            changed = _ORBIT_FIELDS
        else:
            return True

        while operation != FINISH:
            if operation == STEP or operation == FIRST_SKIP + len(table.skips):
                chart = job.plane if operation == STEP else job.minibrot
                for at in range(0, count, WIDTH):
                    pixels, orbits, live = load_pixels(batch, at), load_orbits(batch, at), lane_numbers() < count - at
                    store_orbits(batch, at, take_steps(job, chart, tally, power, pixels, orbits, live))
            elif operation != _NEW:
                skip: Skip = table.skips[operation - FIRST_SKIP]
                terms = table.flat_coefficients[skip.first_row * TERMS :]
                find_gains(skip, terms, power, batch, count)
                apply_gains(job, skip, terms, power, batch, count)
                tally.skips += count
                tally.skip_lanes += count + -count % WIDTH
            operation, highest = route(job, table, tiles, power, queues, count)
            # A part of a batch goes back to wait for company; and a long run, so that this call can end.
            if operation != highest or count < BATCH or tally.step_lanes + _SKIP_WORK * tally.skip_lanes > budget:
                write_records(queues.records, queues.starts, count, batch, changed)
                enqueue(queues, count, highest)
                break
        else:
            if not job.seed_tolerance:
                counters[KEPT] += finish(job, tally, power, batch, count, output, kept[counters[KEPT] :])
            release(queues, count)
    return False
