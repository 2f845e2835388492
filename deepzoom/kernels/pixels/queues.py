"""Pixels that wait for the same operation, gathered until they fill a batch.

Their records stay where they are, and a queue lists where they start. New pixels come in only when
no queue is full, so few wait at once and they stay in the cache.
"""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.pixels.packet import BATCH, RECORD, ROW, SPARE_ROWS
from deepzoom.kernels.simd import WIDTH, aligned, inline, lowest_bit, matches

READY, FREE, DEEPEST, CURSOR, END, KEPT = range(6)  # the counters
_RECORDS = 32 * BATCH + 16  # not a power of two, or every queue would use the same lines of the cache


class Queues(NamedTuple):
    records: np.ndarray  # the first takes what idle lanes write
    waiting: np.ndarray  # by operation: the starts of its records
    lengths: np.ndarray  # by operation
    ready: np.ndarray  # a stack of the operations that have a batch
    free: np.ndarray  # a stack of the starts of unused records
    counters: np.ndarray
    # The batch in hand.
    batch: np.ndarray
    starts: np.ndarray
    slots: np.ndarray  # scratch
    operations: np.ndarray  # each pixel's next


def empty_queues(operations: int) -> Queues:
    counters = np.zeros(16, np.int64)
    counters[FREE] = _RECORDS
    return Queues(
        records=aligned((_RECORDS + 1) * RECORD),
        waiting=np.empty((operations, _RECORDS), np.uint16),
        lengths=np.zeros(operations + 8, np.uint64),
        ready=np.zeros(_RECORDS // BATCH + 8, np.int64),
        free=np.arange(_RECORDS, 0, -1, dtype=np.uint16) * np.uint16(RECORD),
        counters=counters,
        batch=aligned((RECORD + SPARE_ROWS) * ROW),
        starts=np.zeros(ROW, np.int32),
        slots=np.zeros(ROW, np.uint32),
        operations=np.zeros(ROW, np.uint32),
    )


@inline
def _hold(queues: Queues, starts: np.ndarray, count: int) -> None:
    for at in range(count):
        queues.starts[at] = starts[at]
    for at in range(WIDTH):
        queues.starts[np.uint64(count + at)] = 0


@inline
def allot(queues: Queues, count: int) -> None:
    """Give the batch records of its own."""
    queues.counters[FREE] -= count
    _hold(queues, queues.free[queues.counters[FREE] :], count)


@inline
def release(queues: Queues, count: int) -> None:
    free = queues.free[queues.counters[FREE] :]
    for at in range(count):
        free[at] = queues.starts[at]
    queues.counters[FREE] += count


@inline
def enqueue(queues: Queues, count: int, deepest: int) -> None:
    """Put each pixel of the batch in the queue of its next operation, of which `deepest` is the highest."""
    counters = queues.counters
    counters[DEEPEST] = max(counters[DEEPEST], deepest)
    left = -1 if count == BATCH else (1 << count) - 1  # a bit for each pixel
    while left:  # an operation at a time, so that its queue's length stays in a register
        operation = queues.operations[np.uint64(lowest_bit(left))]
        chosen, queue = matches(queues.operations, operation) & left, queues.waiting[operation]
        before = length = queues.lengths[operation]
        left ^= chosen
        while chosen:
            queue[length] = queues.starts[np.uint64(lowest_bit(chosen))]
            chosen, length = chosen & (chosen - 1), length + np.uint64(1)
        queues.lengths[operation] = length
        if before < BATCH <= length:
            queues.ready[counters[READY]] = operation
            counters[READY] += 1


@inline
def dequeue(queues: Queues) -> tuple[int, int]:
    """Take a batch from a queue that is ready; failing that, from the deepest. Returns its operation and size."""
    counters = queues.counters
    if counters[READY]:
        operation = queues.ready[counters[READY] - 1]
        counters[READY] -= queues.lengths[operation] < 2 * BATCH
    else:
        # Pixels drift from deep skips to shallow ones, so this order lets stragglers catch up.
        operation = counters[DEEPEST]
        while operation and not queues.lengths[operation]:
            operation -= 1
        counters[DEEPEST] = operation
    length = int(np.int64(queues.lengths[operation]))
    count = min(length, BATCH)
    queues.lengths[operation] = length - count
    _hold(queues, queues.waiting[operation, length - count :], count)
    return operation, count
