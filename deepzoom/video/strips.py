"""The zoom as an exponential map, one strip an octave, all from one reference.

Strip j covers radii from 2^(2 − j) down to half of that, so it belongs to the view and not to the
camera: a film with another speed, direction, palette or codec needs the same strips.
"""

import dataclasses
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from deepzoom import progress
from deepzoom.arrays import FieldArrays
from deepzoom.color import Samples, Style, pack
from deepzoom.engine import Grid, Lens, Reference, Scene, Setup, Stats, reference_for, ring_grid
from deepzoom.formats import WorkFolder
from deepzoom.kernels.picture import Packed
from deepzoom.view import View

BYTES_PER_SAMPLE = 8
_NARROWEST = 64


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
    setup: Setup


def strip_size(radius: float) -> tuple[int, int]:
    """Samples round and across an octave, for about one a pixel at this radius. Both are even."""
    width = max(2 * math.ceil(math.pi * radius), _NARROWEST)
    return width, 2 * math.ceil(width * math.log(2) / math.tau / 2)


def strip_grid(view: View, index: int, size: tuple[int, int]) -> Grid:
    return ring_grid(1.0, 2 - index, size, Lens.of(view))


def strip_field(source: Source, index: int, size: tuple[int, int], stats: Stats | None = None) -> FieldArrays:
    """With each row's distances in that row's own samples."""
    grid = strip_grid(source.view, index, size)
    with progress.only_notes():
        field = Scene(source.view, grid, source.setup, source.reference, stats).field()
    for distance in (field.distance, field.interior_distance):
        if distance is not None:
            distance *= (0.5 / grid.row_scales)[:, None]
    return field


def compute_strip(source: Source, which: tuple[int, tuple[int, int]]) -> Strip:
    field = strip_field(source, *which)
    return Strip(pack(field, Style()), field.undecided, field.iterations)


class Strips:
    """Strips from the work folder, or else computed here or on the cluster."""

    def __init__(self, view: View, frame: Grid, setup: Setup, folder: WorkFolder | None) -> None:
        """`frame` is the deepest frame, which decides how exact the reference must be."""
        self._view, self._frame, self._setup, self._folder = view, frame, setup, folder
        self._source: Source | None = None

    @property
    def source(self) -> Source:
        if self._source is None:
            reference = reference_for(self._view, self._frame, Stats())
            threads = 1 if self._setup.cluster else self._setup.threads
            self._source = Source(
                self._view, reference, dataclasses.replace(self._setup, threads=threads, cluster=None)
            )
        return self._source

    @staticmethod
    def _name(index: int, size: tuple[int, int]) -> str:
        return f"strip-{index}-{size[0]}x{size[1]}"

    def is_kept(self, index: int, size: tuple[int, int]) -> bool:
        return self._folder is not None and self._folder.has(self._name(index, size))

    def _load(self, index: int, size: tuple[int, int]) -> Strip | None:
        kept = self._folder and self._folder.get(
            self._name(index, size), *Packed._fields, "origin", "undecided", "limit"
        )
        if not kept or any(kept[name].shape != size[::-1] for name in ("time", "distance", "direction")):
            return None
        samples = Samples(Packed(*(kept[name] for name in Packed._fields)), float(kept["origin"]))
        return Strip(samples, int(kept["undecided"]), int(kept["limit"]))

    def stream(self, wanted: Iterable[tuple[int, tuple[int, int]]]) -> Iterator[Strip]:
        """The strips with these indices and sizes, in order. A cluster works ahead."""
        plan = [(which, self.is_kept(*which)) for which in wanted]
        missing = [which for which, is_kept in plan if not is_kept]
        cluster = self._setup.cluster
        remote = cluster.map(compute_strip, self.source, missing) if cluster and missing else None
        for which, is_kept in plan:
            strip = self._load(*which) if is_kept else None
            if strip is None:
                strip = next(remote) if remote and not is_kept else compute_strip(self.source, which)
                if self._folder:
                    arrays = strip.samples.packed._asdict()
                    name = self._name(*which)
                    self._folder.put(
                        name, **arrays, origin=strip.samples.origin, undecided=strip.undecided, limit=strip.limit
                    )
            yield strip
