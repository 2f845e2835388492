"""A packet: the state of WIDTH pixels, one in each lane."""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.simd import WIDTH, ComplexLanes, Lanes, inline, join, load_fields, store_fields

# What a pixel does next: finish, take plain steps, or take the skip with a higher number.
# One past the last skip, it takes plain steps in a minibrot's coordinates.
FINISH, STEP, FIRST_SKIP = 0, 1, 2

RECORD = 12  # doubles that a waiting pixel takes
BLOCK = WIDTH * RECORD
HUGE = 2.0**900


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
    coarseness: Lanes  # log₂ of the largest |z/dz| after a skip: what rounding z did, in pixels


@inline
def load_packet(records: np.ndarray, start: int) -> tuple[Pixels, Orbits]:
    x, y, dx, dy = load_fields(records, start, RECORD)
    scale, expansion, n, coarseness = load_fields(records, start + 4, RECORD)
    cx, cy, deepest, index = load_fields(records, start + 8, RECORD)
    return Pixels(join(cx, cy), deepest, index), Orbits(join(x, y), join(dx, dy), scale, expansion, n, coarseness)


@inline
def store_packet(records: np.ndarray, starts: np.ndarray, pixels: Pixels, orbits: Orbits) -> None:
    store_fields(records, 0, starts, (orbits.z.real, orbits.z.imag, orbits.dz.real, orbits.dz.imag))
    store_fields(records, 4, starts, (orbits.scale, orbits.expansion, orbits.n, orbits.coarseness))
    store_fields(records, 8, starts, (pixels.c.real, pixels.c.imag, pixels.deepest, pixels.place))
