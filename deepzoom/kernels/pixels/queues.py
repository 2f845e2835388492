"""Pixels that wait for the same operation, gathered until they fill a batch. Each thread has its own.

Their records stay where they are, and a queue lists where they start. New pixels come in only when
no queue is full, so few wait at once and they stay in the cache.
"""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.pixels.state import BATCH, BATCH_DOUBLES, QUEUED_DOUBLES, QUEUED_RECORDS, RUNNING_DOUBLES
from deepzoom.kernels.simd import WIDTH, Record, aligned, inline, lowest_bit, matches

_IDLE_START = 0  # of the record that takes what idle lanes write
_SPARE = 8  # items after a small array, so that no other thread's shares a line of the cache with it


class QueueState(Record):
    # The caller sets these, and may take the paused records away.
    cursor: int  # the next pixel of the span
    end: int  # of the span
    paused: int  # how many records have been written for a later run

    full: int  # how many queues hold a whole batch
    free: int  # how many records are unused
    highest: int  # no higher operation has pixels waiting


class Queues(NamedTuple):
    state: np.ndarray  # a QueueState
    records: np.ndarray
    waiting: np.ndarray  # by operation: the starts of its records
    lengths: np.ndarray  # by operation: how many those are
    full: np.ndarray  # a stack of the operations that have a whole batch
    free: np.ndarray  # a stack of the starts of unused records

    # The batch in hand. The last three are by pixel.
    batch: np.ndarray
    starts: np.ndarray  # of its record
    operations: np.ndarray  # its next
    slots: np.ndarray  # scratch, for look-ups


def empty_queues(operations: int) -> Queues:
    assert np.iinfo(np.uint16).max >= QUEUED_RECORDS * RUNNING_DOUBLES
    state = QueueState.zeros(1 + _SPARE)
    state["free"] = QUEUED_RECORDS
    return Queues(
        state=state,
        records=aligned(QUEUED_DOUBLES),
        waiting=np.empty((operations, QUEUED_RECORDS), np.uint16),
        lengths=np.zeros(operations + _SPARE, np.uint64),
        full=np.zeros(QUEUED_RECORDS // BATCH + _SPARE, np.int64),
        free=np.arange(QUEUED_RECORDS, 0, -1, dtype=np.uint16) * np.uint16(RUNNING_DOUBLES),
        batch=aligned(BATCH_DOUBLES),
        starts=np.zeros(BATCH + WIDTH, np.int32),
        operations=np.zeros(BATCH + WIDTH, np.uint32),
        slots=np.zeros(BATCH + WIDTH, np.uint32),
    )


@inline
def _set_starts(queues: Queues, starts: np.ndarray, count: int) -> None:
    for at in range(count):
        queues.starts[at] = starts[at]
    for at in range(WIDTH):
        queues.starts[np.uint64(count + at)] = _IDLE_START


@inline
def allot_records(queues: Queues, count: int) -> None:
    """Give a batch of new pixels records of their own."""
    state: QueueState = queues.state[0]
    state.free -= count
    _set_starts(queues, queues.free[state.free :], count)


@inline
def release_records(queues: Queues, count: int) -> None:
    state: QueueState = queues.state[0]
    free = queues.free[state.free :]
    for at in range(count):
        free[at] = queues.starts[at]
    state.free += count


@inline
def enqueue(queues: Queues, count: int, highest: int) -> None:
    """Put each pixel of the batch in the queue of its next operation. None of those is above `highest`."""
    state: QueueState = queues.state[0]
    state.highest = max(state.highest, highest)
    left = -1 if count == BATCH else (1 << count) - 1  # a bit for each pixel
    while left:  # an operation at a time, so that its queue's length stays in a register
        operation = queues.operations[np.uint64(lowest_bit(left))]
        chosen = matches(queues.operations, operation) & left
        left ^= chosen
        queue = queues.waiting[operation]
        length = length_before = queues.lengths[operation]
        while chosen:
            queue[length] = queues.starts[np.uint64(lowest_bit(chosen))]
            length += np.uint64(1)
            chosen &= chosen - 1  # clears that bit
        queues.lengths[operation] = length
        if length_before < BATCH <= length:
            queues.full[state.full] = operation
            state.full += 1


@inline
def dequeue(queues: Queues) -> tuple[int, int]:
    """Take a batch from a full queue; failing that, from the highest. Returns its operation and its size."""
    state: QueueState = queues.state[0]
    if state.full:
        operation = queues.full[state.full - 1]
        if queues.lengths[operation] < 2 * BATCH:
            state.full -= 1
    else:
        # Pixels move from long skips to short ones, so this order lets the late ones catch up.
        operation = state.highest
        while operation and not queues.lengths[operation]:
            operation -= 1
        state.highest = operation
    length = int(np.int64(queues.lengths[operation]))
    count = min(length, BATCH)
    queues.lengths[operation] = length - count
    _set_starts(queues, queues.waiting[operation, length - count :], count)
    return operation, count
