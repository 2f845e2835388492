"""The pixel loop.

A pixel starts at z = 0 and takes the longest skip that its |z| and c allow, or else plain steps.
Every skip starts from the critical point and ends on a whole value of z, so the pixel is rebased
after each, and needs no index into the orbit. A batch stays together while it agrees on what comes
next, and is then sorted into queues. No pixel's result depends on which others share its batch.
"""

import numpy as np

from deepzoom.kernels.pixels.choose import choose_operations
from deepzoom.kernels.pixels.finish import finish
from deepzoom.kernels.pixels.gate import pass_gate
from deepzoom.kernels.pixels.operations import FINISH, FIRST_SKIP, PLANE_STEPS, gate_passage, minibrot_steps
from deepzoom.kernels.pixels.params import Counts, GateTerms, LoopParams, Output
from deepzoom.kernels.pixels.queues import Queues, QueueState, allot_records, dequeue, enqueue, release_records
from deepzoom.kernels.pixels.skip import take_skip
from deepzoom.kernels.pixels.start import Points, resume_pixels, start_pixels
from deepzoom.kernels.pixels.state import (
    BATCH,
    ORBITS_DOUBLES,
    RECORD,
    RUNNING_DOUBLES,
    pixels_at,
    read_records,
    write_records,
)
from deepzoom.kernels.pixels.step import take_steps
from deepzoom.kernels.pixels.table import Table
from deepzoom.kernels.pixels.tiles import Tiles
from deepzoom.kernels.simd import WIDTH, align_stack, inline, kernel, lane_numbers, prefetch

_NOT_CHOSEN = -1  # in place of the operation of new pixels
_CACHE_LINE = 8  # doubles
_STEPS_A_SKIP, _STEPS_A_PASSAGE = 16, 300  # that take as long. They only bound the time of one call


@inline
def _cost(counts: Counts) -> int:
    return counts.step_lanes + _STEPS_A_SKIP * counts.skip_lanes + _STEPS_A_PASSAGE * counts.passages


@inline
def _prefetch_output(output: Output, start: int, stop: int) -> None:
    for index in range(start, stop, _CACHE_LINE):
        prefetch(output.escape_time, index)
        prefetch(output.distance, index)
        prefetch(output.direction, index)


@inline
def _are_steps(table: Table, operation: int) -> bool:
    return operation == PLANE_STEPS or operation == minibrot_steps(table)


@inline
def _take(
    params: LoopParams,
    table: Table,
    gate: GateTerms | None,
    counts: Counts,
    power: int,
    operation: int,
    batch: np.ndarray,
    count: int,
) -> None:
    if FIRST_SKIP <= operation < minibrot_steps(table):
        take_skip(params, table, operation - FIRST_SKIP, counts, power, batch, count)
    elif _are_steps(table, operation):
        chart = params.plane if operation == PLANE_STEPS else params.minibrot
        for at in range(0, count, WIDTH):
            take_steps(params, chart, gate, counts, power, pixels_at(batch, at), lane_numbers() < count - at)
    elif operation == gate_passage(table):
        if gate is not None:
            for at in range(0, count, WIDTH):
                pass_gate(params, gate, power, pixels_at(batch, at))
        counts.passages += count


@kernel
def advance_pixels(
    one_params: np.ndarray,
    table: Table,
    gate: GateTerms | None,
    tiles: Tiles,
    points: Points,
    resumed: np.ndarray,
    queues: Queues,
    output: Output,
    paused: np.ndarray,
    one_counts: np.ndarray,
    drain: bool,
    budget: int,
    power: int = 2,
) -> bool:
    """Run the span of pixels that the queues' state gives, for about `budget` steps of one lane.

    The span is of the `resumed` records if there are any, and else of the points. The records of unsettled pixels go
    to `paused`, and it stops early if that is nearly full. Left out, `power` is a constant to the compiler,
    and with no `gate` the code for one is not compiled.
    Returns True when it needs another span or, with `drain`, when every pixel is finished.
    """
    align_stack()
    params: LoopParams = one_params[0]
    counts: Counts = one_counts[0]
    state: QueueState = queues.state[0]
    batch = queues.batch
    most_cost = _cost(counts) + budget
    while _cost(counts) < most_cost and state.paused + BATCH <= len(paused):
        # Fill the batch. New pixels come in only if no queue is full, so that few wait at once.
        has_new = state.cursor < state.end
        if has_new and not state.full and state.free >= BATCH:
            if len(resumed):
                count = resume_pixels(resumed, queues)
            else:
                count = start_pixels(params, table, tiles, points, queues)
            allot_records(queues, count)
            _prefetch_output(output, state.cursor - count, state.cursor)
            operation = _NOT_CHOSEN
            has_index = True
            unsaved_doubles = RECORD
        elif state.full or has_new or drain:
            operation, count = dequeue(queues)
            if not count:
                return True
            read_records(queues.records, queues.starts, count, batch, 0, RUNNING_DOUBLES)
            has_index = params.are_probes != 0  # which need it throughout
            if has_index:
                read_records(queues.records, queues.starts, count, batch, RUNNING_DOUBLES, RECORD)
            unsaved_doubles = ORBITS_DOUBLES
        else:
            return True

        # Take operations, for as long as the batch agrees on them.
        is_queued = False
        while operation != FINISH and not is_queued:
            _take(params, table, gate, counts, power, operation, batch, count)
            if _are_steps(table, operation):
                unsaved_doubles = max(unsaved_doubles, RUNNING_DOUBLES)
            lowest, highest = choose_operations(params, table, gate, tiles, power, queues, count)
            operation = lowest
            # A short batch goes back to be filled up; and a long run, so that this call can end.
            is_queued = lowest != highest or count < BATCH or _cost(counts) > most_cost

        if is_queued:
            write_records(queues.records, queues.starts, count, batch, unsaved_doubles)
            enqueue(queues, count, highest)
        else:
            if not params.are_probes:  # which have no result but their tile's series
                if not has_index:
                    read_records(queues.records, queues.starts, count, batch, RUNNING_DOUBLES, RECORD)
                state.paused += finish(params, counts, power, batch, count, output, paused[state.paused :])
            release_records(queues, count)
    return False
