"""The state of a pixel. It is declared once, in `Pixels`, and held in three forms.

- A *packet* is WIDTH pixels in registers. `pixels_at(batch, at)` reads and writes their fields as attributes.
- A *batch* is several packets in one array, a row for each field. One operation works through it.
- A *record* is one pixel, with its fields side by side. In that form it waits in a queue, or for a higher limit.

To add a field, name it in `Orbits`, `Running` or `Pixels`, and give it its first value in `start_pixels`. If it depends
on the orbit, that is in both `_start_from_zero` and `start_from_tiles`, and a `TileSeries` must keep it.
"""

import enum
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from deepzoom.kernels.simd import (
    QUAD,
    WIDTH,
    ComplexLanes,
    Lanes,
    inline,
    load,
    load_fields,
    packet_view,
    row_count,
    rows_of,
    store,
    store_fields,
)

Declared = TypeVar("Declared")


class Mode(enum.IntEnum):
    """Which coordinates a pixel's z and dz are in."""

    READY = 0  # the plane's. Any operation may come next
    IN_PLANE_STEPS = 1  # the plane's chart. Its plain steps were broken off, and must be taken up again
    IN_MINIBROT_STEPS = 2  # the same, in the minibrot's chart


class Status(enum.IntEnum):
    """How a pixel left the loop. From UNDECIDED on, the engine has more to do for it."""

    ESCAPED = 0
    INSIDE = 1
    UNDECIDED = 2  # the limit came first
    GLITCHED = 3  # it escaped, but rounding may have moved it visibly
    MAYBE_INSIDE = 4  # it has hardly expanded, so a search for its cycle is worth while


class Orbits:
    """The fields that every operation changes."""

    z: ComplexLanes  # the whole value, not an offset from the reference
    dz: ComplexLanes  # for one pixel of c. It overflows harmlessly where the picture is noise
    scale: Lanes  # z and dz are to be multiplied by 2^scale
    expansion: Lanes  # |dzₙ₊₁/dz₁|², which tends to 0 inside the set. Unless READY, it lacks the factor of zₙ
    n: Lanes  # the iteration count
    log2_rounding: Lanes  # of the largest |z/dz| between operations. Rounding z moved the pixel by 2⁻⁵³ of that


class Running(Orbits):
    """With those that they read. Plain steps change the mode."""

    mode: Lanes  # a Mode
    c: ComplexLanes  # from the reference, in grid units
    highest_operation: Lanes  # the longest skip whose radius holds c, or else plain steps


class Pixels(Running):
    """With those that are needed only at the end."""

    index: Lanes  # in the output


BATCH = 64  # pixels: one for each bit of a word
LARGEST_EXPANSION = 2.0**900  # it is held to this, so that it stays finite

COLUMN = rows_of(Pixels)  # by name: where a field is in a record
RECORD = row_count(Pixels)  # doubles in a record
ORBITS_DOUBLES = row_count(Orbits)  # the first so many of them are written back after a skip,
RUNNING_DOUBLES = row_count(Running)  # and so many are read before it
assert RUNNING_DOUBLES % QUAD == 0  # or reading the rest would undo changes to the last of them
_PADDED_RECORD = RECORD + -RECORD % QUAD  # since fields move four at a time
QUEUED_RECORDS = 32 * BATCH + 16  # not a power of two, or every queue would use the same lines of the cache
# In the queues, the fields that are needed only at the end lie apart, so that the rest stay in the cache.
_REST_START = (QUEUED_RECORDS + 1) * RUNNING_DOUBLES
QUEUED_DOUBLES = 2 * _REST_START

_ROW = BATCH + WIDTH  # doubles: a packet may start at the last pixel
_SCRATCH_ROWS = 8
BATCH_DOUBLES = (_PADDED_RECORD + _SCRATCH_ROWS) * _ROW

pixels_at = packet_view(Pixels, _ROW)


def scratch_view(declaration: type[Declared]) -> Callable[[np.ndarray, int], Declared]:
    """Like `pixels_at`, for the values that one operation passes between its own stages."""
    assert row_count(declaration) <= _SCRATCH_ROWS
    return packet_view(declaration, _ROW, first_row=_PADDED_RECORD)


@inline
def _queued(column: int) -> int:
    return column if column < RUNNING_DOUBLES else _REST_START + column - RUNNING_DOUBLES


@inline
def read_records(records: np.ndarray, starts: np.ndarray, count: int, batch: np.ndarray, start: int, stop: int) -> None:
    """Fill the batch with at least this range of the doubles of the queued records that begin at these places."""
    for at in range(0, count, WIDTH):
        for first in range(start, stop, QUAD):
            fields = load_fields(records, _queued(first), starts, at)
            for each in range(QUAD):
                store(batch, (first + each) * _ROW + at, fields[each])


@inline
def write_records(records: np.ndarray, starts: np.ndarray, count: int, batch: np.ndarray, doubles: int) -> None:
    """The reverse, for the first so many."""
    for first in range(0, doubles, QUAD):
        for at in range(0, count, WIDTH):
            row = first * _ROW + at
            fields = load(batch, row), load(batch, row + _ROW), load(batch, row + 2 * _ROW), load(batch, row + 3 * _ROW)
            store_fields(records, _queued(first), starts, at, fields)


@inline
def resume_pixel(record: np.ndarray, batch: np.ndarray, at: int) -> None:
    for column in range(RECORD):
        batch[column * _ROW + at] = record[column]


@inline
def pause_pixel(record: np.ndarray, batch: np.ndarray, at: int) -> None:
    for column in range(RECORD):
        record[column] = batch[column * _ROW + at]
