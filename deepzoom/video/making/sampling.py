"""The samples of one strip, of which only those that can show are iterated."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.color import Samples, band_shift, pack
from deepzoom.engine import Grid, Reference, Scene, Setup, Transform, ring_grid, sector_of
from deepzoom.kernels.picture import Bands, Packed, fill_cells, locate_samples, put_samples
from deepzoom.support import progress, workers
from deepzoom.view import View

TOLERANCE = 1e-3  # samples by which one skip may move one
_REPEAT_ERROR = 0.02  # and a repeat
_BAND_SAMPLES = 150_000  # for one task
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
    return ring_grid(1.0, 2 - index, size, Transform.of(view))


def in_own_samples(field: FieldArrays, scales: np.ndarray) -> FieldArrays:
    """A ring's distances are in samples of its innermost row. This puts each row's in its own."""
    for distance in (field.distance, field.interior_distance):
        if distance is not None:
            distance *= 0.5 / scales
    return field


def _part(scene: Scene, first: int, shape: tuple[int, int]) -> tuple[Grid, np.ndarray]:
    """Columns of the ring from `first`, which may run past its end; and their directions in the picture."""
    (height, width), ring = shape, scene.grid
    circle = np.exp(1j * math.tau * (first + np.arange(width) + 0.5) / ring.shape[1])
    scales = np.exp2(-(np.arange(height) + 0.5) / ring.shape[0])
    offsets = np.zeros(height, complex)
    return dataclasses.replace(
        ring, columns=ring.transform(circle), row_scales=scales, row_offsets=offsets, layout=""
    ), circle


def _arrays(field: FieldArrays) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    phase = np.zeros((0, 0), np.float32) if field.phase is None else field.phase
    return field.escape_time, field.distance, field.direction, phase


def _can_fill(scene: Scene) -> bool:
    is_skewed = scene.setup.phase and scene.view.stretch != 1  # the phase is filled in by right angles
    return scene.grid.shape[1] >= _LEAST_FILLED and not (scene.setup.atoms or scene.setup.interior or is_skewed)


def _filled(scene: Scene, columns: range) -> FieldArrays:
    """From a lattice of every second sample, which has a row and a column more."""
    shape = scene.grid.shape[0], len(columns) + len(columns) % 2
    whole, circle = _part(scene, columns.start, (shape[0] + 1, shape[1] + 1))
    tiles = scene.tiles(whole)
    grid = dataclasses.replace(whole.rows(slice(None, None, 2)), columns=whole.columns[::2])
    lattice = in_own_samples(scene.field(grid, tiles=tiles), grid.row_scales[:, None])

    power, has_phase = scene.view.power, scene.setup.phase
    bands = Bands(power, band_shift(power), -1.0 if scene.view.reflect else 1.0)
    count = math.prod(shape)
    steepness = (-1 / math.log(power) / np.maximum(lattice.distance, 1e-9)).astype(np.float32)
    slopes = np.empty(steepness.shape, np.complex64)
    slopes.real, slopes.imag = steepness * np.cos(lattice.direction), steepness * np.sin(lattice.direction)
    phases = np.zeros(shape if has_phase else (0, 0), np.float32)
    out = (np.empty(shape), np.empty(shape), np.empty(shape, np.float32), phases)
    wanted = np.empty((count, 2), np.uint16)
    places = circle[::2] * (scene.grid.shape[1] / math.tau)
    wanted = wanted[: fill_cells(_arrays(lattice), slopes, places, grid.row_scales.copy(), bands, out, wanted)]

    undecided = lattice.undecided
    if len(wanted):
        points = np.empty(len(wanted), complex)
        locate_samples(wanted, whole.columns, whole.row_scales, points)
        rest = scene.field(whole.at(points), lattice.iterations, tiles)
        put_samples(wanted, whole.row_scales, _arrays(rest), out)
        undecided += rest.undecided
    time, distance, direction, phase = (array[:, : len(columns)] for array in out)
    filled = dataclasses.replace(lattice, escape_time=time, distance=distance, direction=direction, undecided=undecided)
    return dataclasses.replace(filled, phase=phase if has_phase else None)


def _computed(scene: Scene, columns: range) -> Strip:
    with progress.only_notes():
        if _can_fill(scene):
            field = _filled(scene, columns)
        else:
            grid, _ = _part(scene, columns.start, (scene.grid.shape[0], len(columns)))
            field = in_own_samples(scene.field(grid), grid.row_scales[:, None])
    return Strip(pack(field), field.undecided, field.iterations)


class _Band(NamedTuple):
    columns: range
    origin: float  # inf if none of it escapes
    undecided: int
    limit: int


class _Assembly:
    """A strip into which bands are put as they are finished, so that it is never held twice."""

    def __init__(self, size: tuple[int, int], setup: Setup, repeats: int) -> None:
        shape = size[::-1]
        atom = np.empty(shape if setup.atoms or setup.interior else (0, 0), np.uint16)
        texture = np.empty(shape if setup.phase else (0, 0), np.uint32)
        time, distance, direction = (np.empty(shape, kind) for kind in (np.float32, np.uint16, np.uint16))
        self._packed = Packed(time, distance, direction, atom, texture)
        self._repeats = repeats
        self._sector = size[0] // repeats  # columns

    def put(self, scene: Scene, columns: range) -> _Band:
        band = _computed(scene, columns)
        for whole, part in zip(self._packed, band.samples.packed, strict=True):
            if whole.size:
                whole[:, columns.start : columns.stop] = part
        origin = band.samples.origin if band.samples.packed.time.min() < np.inf else math.inf
        return _Band(columns, origin, band.undecided, band.limit)

    def finished(self, bands: list[_Band]) -> Strip:
        escaping = [band for band in bands if band.origin < math.inf]
        origin = min((band.origin for band in escaping), default=0.0)
        shifts = np.zeros(self._sector, np.float32)
        for band in escaping:
            shifts[band.columns.start : band.columns.stop] = band.origin - origin
        self._packed.time[:, : self._sector] += shifts
        for copy in range(1, self._repeats):
            columns = slice(copy * self._sector, (copy + 1) * self._sector)
            for array in self._packed:
                array[:, columns] = array[:, : self._sector]
            self._packed.direction[:, columns] += np.uint16(copy * 2**16 // self._repeats)
        undecided = self._repeats * sum(band.undecided for band in bands)
        return Strip(Samples(self._packed, origin), undecided, max(band.limit for band in bands))


def start_strip(source: Source, index: int, size: tuple[int, int], pool: workers.Pool) -> Callable[[], Strip]:
    """Give a strip's bands to the pool as spare work. Returns a call that waits for it."""

    def begin() -> tuple[list[Callable[[], _Band]], _Assembly]:
        grid = strip_grid(source.view, index, size)
        setup = source.setup
        with progress.only_notes():
            scene = Scene(source.view, grid, setup, source.reference)
        sector = sector_of(scene.plan, grid, 0 if setup.atoms or setup.interior else _REPEAT_ERROR)
        width = 16 * math.ceil(size[0] / sector.repeats / 16 / math.ceil(sector.part.count / _BAND_SAMPLES))
        bands = [range(sector.part.shape[1])[left : left + width] for left in range(0, sector.part.shape[1], width)]
        assembly = _Assembly(size, setup, sector.repeats)
        return [pool.submit(assembly.put, scene, band, is_spare=True) for band in bands], assembly

    begun = pool.submit(begin, is_spare=True)

    def finish() -> Strip:
        bands, assembly = begun()
        return assembly.finished([band() for band in bands])

    return finish


def compute_strip(source: Source, key: tuple[int, tuple[int, int]]) -> Strip:
    """On this thread alone."""
    return start_strip(source, *key, workers.Pool(1))()
