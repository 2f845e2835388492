"""A packet: the state of WIDTH pixels, one in each lane."""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.cpu import WIDTH
from deepzoom.kernels.jit import inline
from deepzoom.kernels.lanes import half_exponent, join, norm, power_of_two
from deepzoom.kernels.memory import load_fields, store_fields
from deepzoom.kernels.vectors import ComplexLanes, Lanes
from deepzoom.kernels.wide import top_bit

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
    index: Lanes  # in the output


class Orbits(NamedTuple):
    """Where the pixels have got to. z is the whole value, not an offset from the reference."""

    z: ComplexLanes
    dz: ComplexLanes  # by one pixel of c; overflows harmlessly where the picture is noise
    scale: Lanes  # z and dz are to be multiplied by 2^scale
    expansion: Lanes  # |dzₙ₊₁/dz₁|², which tends to 0 inside the set
    n: Lanes
    coarseness: Lanes  # log₂ of the largest |z/dz| after a skip: what rounding z did, in pixels


@inline
def rescaled(z: ComplexLanes, scale: Lanes) -> tuple[ComplexLanes, Lanes, Lanes]:
    """z·2^scale with |z| near 1, and the factor that did it."""
    shift = half_exponent(norm(z))
    factor = power_of_two(-shift)
    return z * factor, scale + shift, factor


@inline
def raised(z: ComplexLanes, n: int) -> ComplexLanes:
    """zⁿ for n ≥ 1."""
    result, bit = z, top_bit(n) >> 1
    while bit:
        result = result * result
        if n & bit:
            result = result * z
        bit >>= 1
    return result


@inline
def raised_wide(z: ComplexLanes, scale: Lanes, n: int) -> tuple[ComplexLanes, Lanes]:
    """(z·2^scale)ⁿ, for |z| near 1."""
    if n <= 64:
        return raised(z, n), scale * n
    result, result_scale, bit = z, scale, top_bit(n) >> 1
    while bit:
        result, result_scale = result * result, result_scale + result_scale
        if n & bit:
            result, result_scale = result * z, result_scale + scale
        result, result_scale, _ = rescaled(result, result_scale)
        bit >>= 1
    return result, result_scale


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
    store_fields(records, 8, starts, (pixels.c.real, pixels.c.imag, pixels.deepest, pixels.index))
