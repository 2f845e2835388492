"""The state of pixels, in its three forms.

A packet is WIDTH pixels in registers. A batch is several packets in an array, field after field, and is
what one operation works through. A record is one pixel that waits for its next operation.
"""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.simd import WIDTH, ComplexLanes, Lanes, Quad, inline, join, load, load_fields, store, store_fields

# What a pixel does next: finish, take plain steps, or take the skip with a higher number.
# One past the last skip, it takes plain steps in a minibrot's coordinates.
FINISH, STEP, FIRST_SKIP = 0, 1, 2

BATCH = 64  # pixels: one for each bit of a word
RECORD = 12  # doubles: the fields of Orbits, and then of Pixels
EXPANSION_FIELD, COUNT_FIELD, COARSENESS_FIELD, PLACE_FIELD = 5, 6, 7, 11  # where some of them are
ROW = BATCH + WIDTH  # doubles that one field of a batch takes
SPARE_ROWS = 10  # after those, for an operation's own use
HUGE = 2.0**900
# Added to the coarseness of a pixel that waits in the midst of plain steps, with z and dz in that chart's coordinates.
IN_PLANE, IN_MINIBROT = 2.0**20, 2.0**21


class Pixels(NamedTuple):
    """What never changes."""

    c: ComplexLanes  # from the reference, in grid units
    deepest: Lanes  # the last skip whose radius holds c
    place: Lanes  # in the output


class Orbits(NamedTuple):
    """Where the pixels have got to. z is the whole value, not an offset from the reference."""

    z: ComplexLanes
    dz: ComplexLanes  # by one pixel of c; overflows harmlessly where the picture is noise
    scale: Lanes  # z and dz are to be multiplied by 2^scale
    expansion: Lanes  # |dzₙ₊₁/dz₁|², which tends to 0 inside the set
    n: Lanes
    coarseness: Lanes  # log₂ of the largest |z/dz| between operations: what rounding z did, in pixels


@inline
def _load_quad(batch: np.ndarray, field: int, at: int) -> Quad:
    at += field * ROW
    return load(batch, at), load(batch, at + ROW), load(batch, at + 2 * ROW), load(batch, at + 3 * ROW)


@inline
def _store_quad(batch: np.ndarray, field: int, at: int, quad: Quad) -> None:
    for each in range(4):
        store(batch, at + (field + each) * ROW, quad[each])


@inline
def load_pixels(batch: np.ndarray, at: int) -> Pixels:
    x, y, deepest, place = _load_quad(batch, 8, at)
    return Pixels(join(x, y), deepest, place)


@inline
def store_pixels(batch: np.ndarray, at: int, pixels: Pixels) -> None:
    _store_quad(batch, 8, at, (pixels.c.real, pixels.c.imag, pixels.deepest, pixels.place))


@inline
def load_orbits(batch: np.ndarray, at: int) -> Orbits:
    x, y, dx, dy = _load_quad(batch, 0, at)
    return Orbits(join(x, y), join(dx, dy), *_load_quad(batch, 4, at))


@inline
def store_orbits(batch: np.ndarray, at: int, orbits: Orbits) -> None:
    _store_quad(batch, 0, at, (orbits.z.real, orbits.z.imag, orbits.dz.real, orbits.dz.imag))
    _store_quad(batch, 4, at, (orbits.scale, orbits.expansion, orbits.n, orbits.coarseness))


@inline
def store_point(batch: np.ndarray, at: int, z: ComplexLanes, dz: ComplexLanes, scale: Lanes) -> None:
    _store_quad(batch, 0, at, (z.real, z.imag, dz.real, dz.imag))
    store(batch, at + 4 * ROW, scale)


@inline
def read_records(records: np.ndarray, starts: np.ndarray, count: int, batch: np.ndarray) -> None:
    for at in range(0, count, WIDTH):
        for field in range(0, RECORD, 4):
            _store_quad(batch, field, at, load_fields(records, field, starts, at))


@inline
def write_records(records: np.ndarray, starts: np.ndarray, count: int, batch: np.ndarray, fields: int) -> None:
    """The first so many fields of each."""
    for field in range(0, fields, 4):
        for at in range(0, count, WIDTH):
            store_fields(records, field, starts, at, _load_quad(batch, field, at))
