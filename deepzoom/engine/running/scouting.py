"""Send scouts round the tiles that a grid has points in, and turn what they find into seeds."""

import math

import numpy as np

from deepzoom.engine.grid import Grid
from deepzoom.engine.running.runs import NO_RECORDS, Runner, points_of, run_pixels
from deepzoom.kernels.numbers import ZERO_EXPONENT
from deepzoom.kernels.pixels import SEED, SEED_TERMS, Points, Tiles, mark_squares
from deepzoom.kernels.simd import WIDTH

_SIDE, _RING_SIDE = 16, 20  # in the finest pixels, of which a ring's outer ones are twice as large
_LEAST_RADIUS = 100  # pixels: in a smaller picture neighbours are far apart from the start
_MOST_STRETCH = 2
_SEED_ERROR = 10  # in skips' errors; the last term that is kept overstates it several times
_UNTESTED_SPREAD = 0.002  # of z across a circle's radius, under which plain steps leave it near enough to straight

_CIRCLE = np.exp(1j * math.tau * np.arange(WIDTH) / WIDTH)
_LAST_WAVE = np.concatenate([(_CIRCLE ** (1 - SEED_TERMS)).real, (_CIRCLE ** (1 - SEED_TERMS)).imag])
_NO_OUTPUT = np.zeros(0), np.zeros(0), np.zeros(0, np.float32), np.zeros(0, np.float32)
NO_TILES = Tiles(np.zeros(0, np.uint32), np.zeros(0), _LAST_WAVE, 1.0, 0, 0)


def _box(points: Points, side: float) -> tuple[Tiles, complex]:
    """With no square marked; and its first square, in sides. The squares lie alike for any part of a picture."""
    corners = [
        np.outer([part.min(), part.max()], points.row_scale) + offsets
        for part, offsets in (
            (points.column_real, points.row_offset.real),
            (points.column_imag, points.row_offset.imag),
        )
    ]
    (left, right), (bottom, top) = (
        (math.floor(each.min() / side) - 1, math.ceil(each.max() / side) + 1) for each in corners
    )
    columns = right - left + 1
    starts = np.zeros(columns * (top - bottom + 1), np.uint32)
    return NO_TILES._replace(starts=starts, side=side, columns=columns, first=-bottom * columns - left), complex(
        left, bottom
    )


def scout(runner: Runner, grid: Grid, limit: int) -> Tiles:
    plan, side = runner.plan, (_RING_SIDE if grid.is_polar else _SIDE) * grid.pixel
    if plan.table is None or grid.radius < _LEAST_RADIUS * grid.pixel or grid.lens.shortest * _MOST_STRETCH < 1:
        return NO_TILES
    points = points_of(plan, grid)
    tiles, corner = _box(points, side)
    mark_squares(tiles, *points, np.zeros(WIDTH, np.uint32))
    marked = np.flatnonzero(tiles.starts)
    tiles.starts[marked] = np.arange(len(marked)) * SEED
    rows, columns = np.divmod(marked, tiles.columns)
    centres = side * (corner + columns + 1j * rows)

    seeds = np.zeros((len(marked), SEED))
    seeds[:, :2] = ZERO_EXPONENT, 1  # z = 0, should the scouts get nowhere
    jobs, _ = plan.round_with(limit, plan.patience)
    jobs["seed_tolerance"] = _SEED_ERROR * 2 ** jobs["log2_tolerance"]
    jobs["scouting_dz"] = (_UNTESTED_SPREAD * math.sqrt(2) * grid.spacing / side) ** 2
    circle = np.tile(_CIRCLE * side / math.sqrt(2), 2)
    scouts = Points(circle.real.copy(), circle.imag.copy(), np.ones(len(marked)), centres)
    run_pixels(runner, jobs, NO_TILES._replace(seeds=seeds.ravel(), side=side), scouts, NO_RECORDS, _NO_OUTPUT)

    terms = np.fft.fft(seeds[:, 4 : 4 + WIDTH] + 1j * seeds[:, 4 + WIDTH :], norm="forward")
    seeds[:, 4 : 4 + 2 * SEED_TERMS] = np.ascontiguousarray(terms[:, :SEED_TERMS]).view(float)
    return tiles._replace(seeds=seeds.ravel())
