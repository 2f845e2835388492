"""Lay tiles over a grid, run each one's probes, and fit the series that its pixels start from.

`kernels/pixels/tiles.py` has the method.
"""

import math

import numpy as np

from deepzoom.engine.grid import Grid
from deepzoom.engine.running.pixel_loop import NO_RECORDS, Runner, points_of, run_pixel_loop
from deepzoom.kernels.numbers import ZERO_EXPONENT
from deepzoom.kernels.pixels import TILE_TERMS, Output, Points, Tiles, TileSeries, mark_tiles
from deepzoom.kernels.simd import WIDTH

_SIDE, _RING_SIDE = 16, 20  # in the finest pixels, of which a ring's outer ones are twice as large
_LEAST_RADIUS = 100  # pixels: in a smaller picture neighbours are far apart from the start
_MOST_STRETCH = 2
_SKIPS_OF_ERROR = 10  # that a series may have; the last term that is kept overstates it several times
_UNTESTED_SPREAD = 0.002  # of z across a circle's radius, under which plain steps leave it near enough to straight

_CIRCLE = np.exp(1j * math.tau * np.arange(WIDTH) / WIDTH)
_LAST_WAVE = _CIRCLE ** (1 - TILE_TERMS)
NO_OUTPUT = Output(*(np.zeros(0, kind) for kind in (np.float64, np.float64, np.float32, np.float32, np.uint8)))
NO_TILES = Tiles(
    starts=np.zeros(0, np.uint32),
    series=TileSeries.zeros(0),
    last_wave=np.concatenate([_LAST_WAVE.real, _LAST_WAVE.imag]),
    side=1.0,
    columns=0,
    origin=0,
)


def _extent(columns: np.ndarray, row_scales: np.ndarray, row_offsets: np.ndarray, side: float) -> range:
    """The squares along one axis, with one to spare at each end."""
    ends = np.outer([columns.min(), columns.max()], row_scales) + row_offsets
    return range(math.floor(ends.min() / side) - 1, math.ceil(ends.max() / side) + 2)


def _lay_out(points: Points, side: float) -> tuple[Tiles, np.ndarray]:
    """The tiles, with no series yet, and the centres of those that have points. They lie alike for any part."""
    across = _extent(points.column_real, points.row_scale, points.row_offset.real, side)
    up = _extent(points.column_imag, points.row_scale, points.row_offset.imag, side)
    starts = np.zeros(len(across) * len(up), np.uint32)
    origin = -up.start * len(across) - across.start
    tiles = NO_TILES._replace(starts=starts, side=side, columns=len(across), origin=origin)
    mark_tiles(tiles, *points, np.zeros(WIDTH, np.uint32))
    used = np.flatnonzero(starts)  # these get the start of a series. No point looks up the rest
    starts[used] = np.arange(len(used)) * (TileSeries.dtype().itemsize // 8)
    rows, columns = np.divmod(used, len(across))
    return tiles, side * (complex(across.start, up.start) + columns + 1j * rows)


def _run_probes(runner: Runner, grid: Grid, centres: np.ndarray, side: float, limit: int) -> np.ndarray:
    """A TileSeries for each centre, which holds the values of its probes."""
    plan = runner.plan
    series = TileSeries.zeros(len(centres))
    series["scale"] = ZERO_EXPONENT  # z = 0, should the probes get nowhere
    series["expansion"] = 1
    params = plan.params_for_round(limit, plan.usual_limit, plan.search_after)
    params["are_probes"] = True
    params["tile_tolerance"] = _SKIPS_OF_ERROR * 2 ** params["log2_tolerance"]
    params["untested_dz"] = (_UNTESTED_SPREAD * math.sqrt(2) * grid.spacing / side) ** 2
    circle = np.tile(_CIRCLE * side / math.sqrt(2), 2)  # the second is the padding
    probes = Points(circle.real.copy(), circle.imag.copy(), np.ones(len(centres)), centres)
    run_pixel_loop(runner, params, NO_TILES._replace(series=series, side=side), probes, NO_RECORDS, NO_OUTPUT)
    return series


def make_tiles(runner: Runner, grid: Grid, limit: int) -> Tiles:
    """For the samples of this grid; or NO_TILES, where they would not help."""
    is_small = grid.radius < _LEAST_RADIUS * grid.pixel
    if runner.plan.table is None or is_small or grid.transform.shortest * _MOST_STRETCH < 1:
        return NO_TILES
    side = (_RING_SIDE if grid.is_polar else _SIDE) * grid.pixel
    tiles, centres = _lay_out(points_of(runner.plan, grid), side)
    series = _run_probes(runner, grid, centres, side, limit)
    values = series["values"]
    coefficients = np.fft.fft(values[:, :WIDTH] + 1j * values[:, WIDTH:], norm="forward")
    values[:, : 2 * TILE_TERMS] = np.ascontiguousarray(coefficients[:, :TILE_TERMS]).view(float)
    return tiles._replace(series=series)
