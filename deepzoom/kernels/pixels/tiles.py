"""Series approximation by tiles: neighbouring pixels share the start of their orbits.

While they have not drawn far apart, zₙ is nearly a polynomial of low degree across a tile of the plane. So a packet
of probes on the circle round the tile goes through the loop first, all taking the same operations. Their values give
the polynomial by a Fourier transform, and its last terms show how well it holds. Pixels start from the last point at
which it did. `engine/running/tiles.py` lays the tiles out, and runs the probes.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np

from deepzoom.kernels.pixels.params import LoopParams
from deepzoom.kernels.pixels.state import Mode, Pixels
from deepzoom.kernels.simd import (
    QUAD,
    WIDTH,
    ComplexLanes,
    Lanes,
    Record,
    any_lane,
    broadcast,
    from_parts,
    inline,
    kernel,
    lane,
    load,
    load_fields,
    minimum,
    muladd,
    norm,
    power_of_two,
    store,
    store_whole,
    total,
)

TILE_TERMS = 8
_ROUNDER = 1.5 * 2.0**52 * (1 + 1j)  # adding this rounds both parts to whole numbers
_MOST_VARIATION = 0.6  # of dz round the circle, so that no point within has a dz near 0
_DROPPED_WEIGHT = 4  # the first term that is dropped counts so many times, for those that follow it
_LARGEST_SHIFT = 500.0  # in bits, between the scales of two probes


class TileSeries(Record):
    """Where the pixels of one tile start. It begins with `Orbits` less z and dz, in the order that they are loaded."""

    scale: float
    expansion: float
    n: float
    log2_rounding: float
    mode: float
    padding: Annotated[np.ndarray, (float, (QUAD - 1,))]
    # While the probes run, their z: real parts, then imaginary. Afterwards, the complex coefficients.
    values: Annotated[np.ndarray, (float, (2 * WIDTH,))]


_SCALE, _MODE, _VALUES = (TileSeries.column(name) for name in ("scale", "mode", "values"))


class Tiles(NamedTuple):
    """A box of squares of the plane, each centred on whole multiples of their side from the reference."""

    starts: np.ndarray  # by square, row after row: where its series begins, in doubles. Empty if pixels start from 0
    series: np.ndarray  # a TileSeries for each square that has pixels
    last_wave: np.ndarray  # by probe: the weights that pick out the last term. Real parts, then imaginary
    side: float  # in grid units
    columns: int  # of the box
    origin: int  # the square at the reference


@inline
def _locate(tiles: Tiles, c: ComplexLanes) -> tuple[Lanes, ComplexLanes]:
    """Each point's square, and its place there in radii of the circle."""
    place = c * (1 / tiles.side)
    centre = (place + _ROUNDER) - _ROUNDER
    square = muladd(centre.imag, tiles.columns, centre.real + tiles.origin)
    return square, (place - centre) * math.sqrt(2)


@kernel
def mark_tiles(
    tiles: Tiles, real: np.ndarray, imag: np.ndarray, scales: np.ndarray, offsets: np.ndarray, scratch: np.ndarray
) -> None:
    """Set `starts` to 1 for each square in which these `Points` have one."""
    for row in range(len(scales)):
        for column in range(0, len(real) - WIDTH, WIDTH):
            c = muladd(scales[row], from_parts(load(real, column), load(imag, column)), offsets[row])
            store_whole(scratch, 0, _locate(tiles, c)[0])
            for each in range(WIDTH):
                tiles.starts[scratch[each]] = 1


@inline
def _mean(z: ComplexLanes) -> complex:
    return complex(total(z.real) / WIDTH, total(z.imag) / WIDTH)


@inline
def _greatest(values: Lanes) -> float:
    greatest = lane(values, 0)
    for each in range(1, WIDTH):
        greatest = max(greatest, lane(values, each))
    return greatest


@inline
def _series_holds(params: LoopParams, tiles: Tiles, z: ComplexLanes, dz: ComplexLanes) -> bool:
    """By the last term that is kept and, from dz, the first that is dropped: how far would each move a pixel?"""
    last_wave = from_parts(load(tiles.last_wave, 0), load(tiles.last_wave, WIDTH))
    radius = tiles.side / params.spacing / math.sqrt(2)  # in pixels
    kept = _mean(z * last_wave)
    dropped = _mean(dz * last_wave) * (radius / TILE_TERMS)
    error_norm = max(kept.real**2 + kept.imag**2, _DROPPED_WEIGHT**2 * (dropped.real**2 + dropped.imag**2))
    slope = _mean(dz)
    slope_norm = slope.real**2 + slope.imag**2
    is_even = not any_lane(~(norm(dz - slope) < _MOST_VARIATION**2 * slope_norm))
    return is_even and error_norm < slope_norm * params.tile_tolerance**2


@inline
def check_probes(params: LoopParams, tiles: Tiles, probes: Pixels) -> bool:
    """If their series still holds, keep a packet of probes as their tile's. Returns whether they are to go on."""
    mode, n = lane(probes.mode, 0), lane(probes.n, 0)
    if mode == Mode.IN_MINIBROT_STEPS or n == 0:
        return True
    scale = lane(probes.scale, 0)
    factor = power_of_two(minimum(probes.scale - scale, _LARGEST_SHIFT))
    z = probes.z * factor
    if not _series_holds(params, tiles, z, probes.dz * factor):
        return False
    series: TileSeries = tiles.series[int(lane(probes.index, 0)) // WIDTH]
    series.scale = scale
    series.expansion = _greatest(probes.expansion)
    series.n = n
    series.log2_rounding = _greatest(probes.log2_rounding)
    series.mode = mode
    store(series.values[:], 0, z.real)
    store(series.values[:], WIDTH, z.imag)
    return True


@inline
def start_from_tiles(params: LoopParams, tiles: Tiles, pixels: Pixels, starts: np.ndarray) -> None:
    """Give each pixel of a packet the state that its tile's series has at its c. `starts` is scratch."""
    squares, x = _locate(tiles, pixels.c)
    store_whole(starts, 0, squares)
    for each in range(WIDTH):
        starts[each] = tiles.starts[starts[each]]

    z = dz_dx = broadcast(0j)
    for pair in range(TILE_TERMS // 2 - 1, -1, -1):  # Horner's rule, two coefficients at a time
        low_real, low_imag, high_real, high_imag = load_fields(tiles.series, _VALUES + QUAD * pair, starts, 0)
        z, dz_dx = muladd(z, x, from_parts(high_real, high_imag)), muladd(dz_dx, x, z)
        z, dz_dx = muladd(z, x, from_parts(low_real, low_imag)), muladd(dz_dx, x, z)
    pixels.z = z
    pixels.dz = dz_dx * (params.spacing * math.sqrt(2) / tiles.side)
    pixels.scale, pixels.expansion, pixels.n, pixels.log2_rounding = load_fields(tiles.series, _SCALE, starts, 0)
    pixels.mode = load_fields(tiles.series, _MODE, starts, 0)[0]
