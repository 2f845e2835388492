"""Pixels that wait for the same operation, gathered until they fill a packet.

Each operation has one open block of records. A block that fills moves to the stack of ready ones.
New pixels come in only when none is ready, so few wait at once and they stay in the cache.
"""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.pixels.packet import BLOCK, RECORD, Orbits, Pixels, store_packet
from deepzoom.kernels.simd import WIDTH, Lanes, inline, store

READY, FREE, DEEPEST, CURSOR, END = range(5)  # the counters


class Queues(NamedTuple):
    records: np.ndarray  # block 0 takes what idle lanes write
    tails: np.ndarray  # by operation: where its next record goes
    waiting: np.ndarray  # by operation: how many its open block holds
    ready: np.ndarray  # rows of (operation, start of its block)
    free: np.ndarray  # starts of unused blocks
    counters: np.ndarray
    starts: np.ndarray  # scratch, by lane
    scratch: np.ndarray


def empty_queues(operations: int) -> Queues:
    blocks = 2 * operations + 4
    counters = np.zeros(5, np.int64)
    counters[FREE] = blocks
    memory = np.zeros((blocks + 2) * BLOCK)
    aligned = memory[-memory.ctypes.data % 64 // 8 :]
    return Queues(
        records=aligned,
        tails=np.zeros(operations, np.int64),
        waiting=np.zeros(operations, np.int64),
        ready=np.zeros((blocks, 2), np.int64),
        free=np.arange(blocks, 0, -1, dtype=np.int64) * BLOCK,
        counters=counters,
        starts=np.zeros(WIDTH, np.int64),
        scratch=np.zeros(4 * WIDTH),
    )


@inline
def enqueue(queues: Queues, operations: Lanes, live: int, pixels: Pixels, orbits: Orbits) -> None:
    """Put each of the first `live` lanes in the queue of its next operation."""
    counters = queues.counters
    store(queues.scratch, 0, operations)
    for lane in range(live):
        operation = np.uint64(np.int64(queues.scratch[lane]))
        waiting, start = queues.waiting[operation], queues.tails[operation]
        if waiting == 0:
            counters[FREE] -= 1
            start = queues.free[counters[FREE]]
            counters[DEEPEST] = max(counters[DEEPEST], np.int64(operation))
        elif waiting == WIDTH - 1:
            queues.ready[counters[READY], 0] = operation
            queues.ready[counters[READY], 1] = start - waiting * RECORD
            counters[READY] += 1
        queues.starts[lane], queues.tails[operation] = start, start + RECORD
        queues.waiting[operation] = (waiting + 1) & (WIDTH - 1)
    for lane in range(live, WIDTH):
        queues.starts[lane] = 0
    store_packet(queues.records, queues.starts, pixels, orbits)


@inline
def dequeue(queues: Queues) -> tuple[int, int, int]:
    """The operation, start and length of a ready block; failing that, of the deepest open one."""
    counters = queues.counters
    if counters[READY]:
        counters[READY] -= 1
        operation, start, live = queues.ready[counters[READY], 0], queues.ready[counters[READY], 1], WIDTH
    else:
        # Pixels drift from deep skips to shallow ones, so this order lets stragglers catch up.
        operation = counters[DEEPEST]
        while operation and not queues.waiting[operation]:
            operation -= 1
        counters[DEEPEST], live = operation, queues.waiting[operation]
        if not live:
            return 0, 0, 0
        start = queues.tails[operation] - live * RECORD
        queues.waiting[operation] = 0
    queues.free[counters[FREE]] = start
    counters[FREE] += 1
    return operation, start, live
