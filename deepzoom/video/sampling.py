"""The samples of one strip, of which only those that can show are iterated."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from deepzoom import progress, workers
from deepzoom.arrays import FieldArrays
from deepzoom.color import Samples, Style, pack
from deepzoom.engine import Grid, Lens, Reference, Scene, Setup, ring_grid, sector_of
from deepzoom.kernels.picture import Packed, fill_cells
from deepzoom.view import View

TOLERANCE = 1e-3  # samples by which one skip may move one
_REPEAT_ERROR = 0.02  # and a repeat
_BAND_SAMPLES = 300_000  # for one task
_LEAST_FILLED = 200  # samples round the circle; with fewer, a cell is too bent to interpolate across


@dataclass(frozen=True)
class Strip:
    samples: Samples
    undecided: int
    limit: int


@dataclass(frozen=True)
class Source:
    """All that a worker needs to compute any strip."""

    view: View
    reference: Reference
    setup: Setup  # for one thread


def strip_grid(view: View, index: int, size: tuple[int, int]) -> Grid:
    return ring_grid(1.0, 2 - index, size, Lens.of(view))


def in_own_samples(field: FieldArrays, scales: np.ndarray) -> FieldArrays:
    """A ring's distances are in samples of its innermost row. This puts each row's in its own."""
    for distance in (field.distance, field.interior_distance):
        if distance is not None:
            distance *= 0.5 / scales
    return field


def _filled(scene: Scene, band: Grid, turn: int) -> FieldArrays:
    """From a lattice of every second sample, which has a row and a column more. `turn` is the whole ring's width."""
    height, width = band.shape
    across, down = -(-width // 2) + 1, height // 2 + 1
    circle = np.exp(1j * math.tau * (2 * np.arange(across) + 0.5) / turn)
    columns = band.lens(np.exp(1j * math.tau * (np.arange(2 * across - 1) + 0.5) / turn))
    radii = band.row_scales[0] * np.exp2(-np.arange(2 * down - 1) / scene.grid.shape[0])
    whole = dataclasses.replace(
        band, columns=columns, row_scales=radii, row_offsets=np.zeros(len(radii), complex), layout=""
    )
    tiles, scales = scene.tiles(whole), radii[::2].copy()
    grid = dataclasses.replace(whole.rows(slice(None, None, 2)), columns=columns[::2])
    lattice = in_own_samples(scene.field(grid, tiles=tiles), scales[:, None])

    log_power, shape = math.log(scene.view.power), (height, 2 * across - 2)
    steepness = (-1 / log_power / np.maximum(lattice.distance, 1e-9)).astype(np.float32)
    slopes = np.empty(steepness.shape, np.complex64)
    slopes.real, slopes.imag = steepness * np.cos(lattice.direction), steepness * np.sin(lattice.direction)
    out, wanted = (np.empty(shape), np.empty(shape), np.empty(shape, np.float32)), np.empty(math.prod(shape), np.int32)
    known = lattice.escape_time, lattice.distance, lattice.direction
    wanted = wanted[: fill_cells(known, slopes, circle * (turn / math.tau), scales, log_power, out, wanted)]

    undecided = lattice.undecided
    if len(wanted):
        rows, turns = np.divmod(wanted, np.int32(shape[1]))
        radii = radii.take(rows)
        rest = scene.field(band.at(columns.take(turns) * radii), lattice.iterations, tiles)
        in_own_samples(rest, radii)
        out[0].put(wanted, rest.escape_time)
        out[1].put(wanted, rest.distance)
        out[2].put(wanted, rest.direction)
        undecided += rest.undecided
    time, distance, direction = (array[:, :width] for array in out)
    return dataclasses.replace(lattice, escape_time=time, distance=distance, direction=direction, undecided=undecided)


def _band(scene: Scene, band: Grid) -> Strip:
    turn, is_plain = scene.grid.shape[1], not (scene.setup.atoms or scene.setup.interior)
    with progress.only_notes():
        if is_plain and turn >= _LEAST_FILLED:
            field = _filled(scene, band, turn)
        else:
            field = in_own_samples(scene.field(band), band.row_scales[:, None])
    return Strip(pack(field, Style()), field.undecided, field.iterations)


def _joined(bands: list[Strip], repeats: int) -> Strip:
    origin = min((each.samples.origin for each in bands if each.samples.packed.time.min() < np.inf), default=0.0)
    for each in bands:
        each.samples.packed.time[:] += np.float32(each.samples.origin - origin)
    time, distance, direction, atom = (
        np.concatenate(parts) for parts in zip(*(each.samples.packed for each in bands), strict=True)
    )
    if repeats > 1:
        direction = np.hstack([direction + np.uint16(copy * 2**16 // repeats) for copy in range(repeats)])
        time, distance = np.tile(time, repeats), np.tile(distance, repeats)
    undecided, limit = repeats * sum(each.undecided for each in bands), max(each.limit for each in bands)
    return Strip(Samples(Packed(time, distance, direction, atom), origin), undecided, limit)


def start_strip(source: Source, index: int, size: tuple[int, int], pool: workers.Pool) -> Callable[[], Strip]:
    """Give a strip's bands to the pool as spare work. Returns a call that waits for it."""

    def begin() -> tuple[list[Callable[[], Strip]], int]:
        grid, setup = strip_grid(source.view, index, size), source.setup
        with progress.only_notes():
            scene = Scene(source.view, grid, setup, source.reference)
        sector = sector_of(scene.plan, grid, 0 if setup.atoms or setup.interior else _REPEAT_ERROR)
        rows = 2 * math.ceil(size[1] / 2 / math.ceil(sector.part.count / _BAND_SAMPLES))
        bands = [sector.part.rows(slice(top, top + rows)) for top in range(0, size[1], rows)]
        return [pool.submit(_band, scene, band, is_spare=True) for band in bands], sector.repeats

    begun = pool.submit(begin, is_spare=True)

    def finish() -> Strip:
        bands, repeats = begun()
        return _joined([band() for band in bands], repeats)

    return finish


def compute_strip(source: Source, which: tuple[int, tuple[int, int]]) -> Strip:
    """On this thread alone."""
    return start_strip(source, *which, workers.Pool(1))()
