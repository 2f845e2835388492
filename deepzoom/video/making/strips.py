"""The zoom as an exponential map, one strip an octave, all from one reference.

Strip j covers radii from 2^(2 − j) down to half of that, so it belongs to the view and not to the
camera: a film with another speed, direction, palette or codec needs the same strips.
"""

import collections
import functools
from collections.abc import Callable, Iterable, Iterator

from deepzoom.color import NO_TEXTURE, Samples
from deepzoom.engine import Cluster, Grid, Reference, Setup, Stats, reference_for
from deepzoom.formats import FirstStrips, WorkFolder, strip_name
from deepzoom.kernels.picture import Packed
from deepzoom.support import workers
from deepzoom.video.making.layout import StripKey
from deepzoom.video.making.sampling import Source, Strip, compute_strip, start_strip
from deepzoom.view import View

BYTES_PER_SAMPLE, BYTES_PER_TEXTURE = 8, 4
_SAMPLES_AHEAD, _MOST_AHEAD = 600_000, 12_000_000  # for each thread, and in all


class Strips:
    """Strips from the work folder, or else computed."""

    def __init__(
        self, source: Callable[[], Source], folder: WorkFolder | None = None, has_texture: bool = False
    ) -> None:
        self._source = source
        self.folder = folder
        self.has_texture = has_texture
        self.first_release = FirstStrips(folder.names() if folder and not has_texture else [])

    @classmethod
    def of(cls, view: View, frame: Grid, setup: Setup, folder: WorkFolder | None, given: Reference | None) -> "Strips":
        """`frame` is the deepest frame, which decides how exact the reference must be."""
        fitted = given and given.fitted_to(view, frame)

        def source() -> Source:
            return Source(view, fitted or reference_for(view, frame, Stats(), store=folder), setup)

        return cls(source, folder, setup.phase)

    @classmethod
    def from_source(cls, source: Source) -> "Strips":
        return cls(lambda: source, has_texture=source.setup.phase)

    @functools.cached_property
    def source(self) -> Source:
        return self._source()

    def _piece(self, key: StripKey) -> tuple[str, tuple[int, int]]:
        """Its name in the folder, and the size that it has there."""
        if old := self.first_release.in_place_of(*key):
            return old
        plain, textured = (strip_name(*key, has_texture) for has_texture in (False, True))
        is_only_textured = self.folder and not self.folder.has(plain) and self.folder.has(textured)
        return textured if self.has_texture or is_only_textured else plain, key[1]  # that serves plain styles too

    def is_kept(self, key: StripKey) -> bool:
        return self.folder is not None and self.folder.has(self._piece(key)[0])

    def _load(self, key: StripKey) -> Strip | None:
        name, size = self._piece(key)
        whole = ["time", "distance", "direction", *["texture"] * self.has_texture]
        kept = self.folder and self.folder.get(name, *whole, "atom", "origin", "undecided", "limit")
        if not kept or any(kept[name].shape != size[::-1] for name in whole):
            return None
        kept["texture"] = kept["texture"] if self.has_texture else NO_TEXTURE
        samples = Samples(Packed(*(kept[name] for name in Packed._fields)), float(kept["origin"]))
        return Strip(samples, int(kept["undecided"]), int(kept["limit"]))

    def _computed(self, wanted: list[StripKey], pool: workers.Pool) -> Iterator[Strip]:
        """Enough are begun ahead for no thread to lack work; but a large one only when it is wanted."""
        begun: collections.deque[tuple[Callable[[], Strip], int]] = collections.deque()
        enough = min(_SAMPLES_AHEAD * pool.threads, _MOST_AHEAD)
        for index, size in wanted:
            while begun and size[0] * size[1] > _MOST_AHEAD:
                yield begun.popleft()[0]()  # and nothing more is done until the next is asked for
            begun.append((start_strip(self.source, index, size, pool), size[0] * size[1]))
            while sum(samples for _, samples in begun) - begun[0][1] > enough or len(begun) > 8 * pool.threads:
                yield begun.popleft()[0]()
        while begun:
            yield begun.popleft()[0]()

    def stream(self, wanted: Iterable[StripKey], pool: workers.Pool, cluster: Cluster | None = None) -> Iterator[Strip]:
        """These strips, in order."""
        plan = [(key, self.is_kept(key)) for key in wanted]
        missing = [(key[0], self._piece(key)[1]) for key, is_kept in plan if not is_kept]
        made = (
            cluster.map(compute_strip, self.source, missing) if cluster and missing else self._computed(missing, pool)
        )
        for key, is_kept in plan:
            strip = self._load(key) if is_kept else None
            if strip is None:
                name, size = self._piece(key)
                strip = next(self._computed([(key[0], size)], pool) if is_kept else made)
                if self.folder:
                    if name == strip_name(*key, has_texture=True):  # a plain one may be taking a damaged one's place
                        name = strip_name(*key, self.has_texture)
                    counts = {"origin": strip.samples.origin, "undecided": strip.undecided, "limit": strip.limit}
                    self.folder.put(name, **strip.samples.packed._asdict(), **counts)
            yield strip
