"""Tiles: neighbouring pixels share the start of their orbits.

While they have not drawn far apart, zₙ is nearly a polynomial of low degree across a tile of the plane. So a packet
of scouts on the circle round the tile goes first, all taking the same operations. Their values give the polynomial
by a Fourier transform, and its last terms show how well it holds. Pixels start from the last point at which it did.
"""

import math
from typing import NamedTuple

import numpy as np

from deepzoom.kernels.pixels.job import Job
from deepzoom.kernels.pixels.packet import IN_MINIBROT, Orbits, Pixels
from deepzoom.kernels.simd import (
    WIDTH,
    ComplexLanes,
    Lanes,
    any_lane,
    inline,
    join,
    kernel,
    lane,
    load,
    load_fields,
    minimum,
    muladd,
    norm,
    power_of_two,
    spread,
    store,
    store_whole,
    total,
)

SEED_TERMS = 8
SEED = 4 + 2 * WIDTH  # doubles: scale, expansion, n and coarseness; then the scouts' z, or later the coefficients
_ROUNDER = 1.5 * 2.0**52  # adding this rounds to a whole number
_MOST_VARIATION = 0.6  # of dz round the circle, so that no point within has a dz near 0


class Tiles(NamedTuple):
    """Squares of the plane, centred on whole multiples of their side from the reference, in a box."""

    starts: np.ndarray  # by square, row after row: where its seed is. Empty if pixels start from 0
    seeds: np.ndarray
    last_wave: np.ndarray  # round the scouts, what picks out the last term: real parts, then imaginary
    side: float  # in grid units
    columns: int  # of the box
    first: int  # the square at the reference


@inline
def _squares(tiles: Tiles, c: ComplexLanes) -> tuple[Lanes, ComplexLanes]:
    """Each point's square, and its place there in radii of the circle."""
    place = c * (1 / tiles.side)
    centre = (place + _ROUNDER * (1 + 1j)) - _ROUNDER * (1 + 1j)
    return muladd(centre.imag, tiles.columns, centre.real + tiles.first), (place - centre) * math.sqrt(2)


@kernel
def mark_squares(
    tiles: Tiles, real: np.ndarray, imag: np.ndarray, scales: np.ndarray, offsets: np.ndarray, scratch: np.ndarray
) -> None:
    """Set `starts` to 1 wherever the grid has a point. Its columns are padded by a packet."""
    for row in range(len(scales)):
        for column in range(0, len(real) - WIDTH, WIDTH):
            c = muladd(scales[row], join(load(real, column), load(imag, column)), offsets[row])
            store_whole(scratch, 0, _squares(tiles, c)[0])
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
def plant(job: Job, tiles: Tiles, pixels: Pixels, orbits: Orbits) -> bool:
    """Keep a packet of scouts as its tile's seed, if the polynomial holds. Returns whether they are to go on."""
    if lane(orbits.coarseness, 0) >= IN_MINIBROT or lane(orbits.n, 0) == 0:
        return True
    scale = lane(orbits.scale, 0)
    factor = power_of_two(minimum(orbits.scale - scale, 500.0))
    z, dz = orbits.z * factor, orbits.dz * factor
    slope, last = _mean(dz), join(load(tiles.last_wave, 0), load(tiles.last_wave, WIDTH))
    # The last term that is kept, and from dz the first that is not: each as far as it would move a pixel.
    radius = tiles.side / job.spacing / math.sqrt(2)
    kept, dropped = _mean(z * last), _mean(dz * last) * (radius / SEED_TERMS)
    size = slope.real**2 + slope.imag**2
    error = max(kept.real**2 + kept.imag**2, 16 * (dropped.real**2 + dropped.imag**2))
    if not error < size * job.seed_tolerance**2 or any_lane(~(norm(dz - slope) < _MOST_VARIATION**2 * size)):
        return False
    at, seeds = int(lane(pixels.place, 0)) // WIDTH * SEED, tiles.seeds
    seeds[at], seeds[at + 1] = scale, _greatest(orbits.expansion)
    seeds[at + 2], seeds[at + 3] = lane(orbits.n, 0), _greatest(orbits.coarseness)
    store(seeds, at + 4, z.real)
    store(seeds, at + 4 + WIDTH, z.imag)
    return True


@inline
def sprout(job: Job, tiles: Tiles, c: ComplexLanes, scratch: np.ndarray) -> Orbits:
    """Where pixels start."""
    squares, x = _squares(tiles, c)
    store_whole(scratch, 0, squares)
    for each in range(WIDTH):
        scratch[each] = tiles.starts[scratch[each]]
    z = dz = spread(0j)
    for field in range(2 * SEED_TERMS, 0, -4):
        low_real, low_imag, high_real, high_imag = load_fields(tiles.seeds, field, scratch, 0)
        z, dz = muladd(z, x, join(high_real, high_imag)), muladd(dz, x, z)
        z, dz = muladd(z, x, join(low_real, low_imag)), muladd(dz, x, z)
    return Orbits(z, dz * (job.spacing * math.sqrt(2) / tiles.side), *load_fields(tiles.seeds, 0, scratch, 0))
