"""The zoom as an exponential map, one strip an octave, all from one reference.

Strip j covers radii from 2^(2 − j) down to half of that, so it belongs to the view and not to the
camera: a film with another speed, direction, palette or codec needs the same strips.
"""

import collections
import functools
import re
from collections.abc import Callable, Iterable, Iterator

from deepzoom import workers
from deepzoom.color import NO_WEAVE, Samples
from deepzoom.engine import Cluster, Grid, Setup, Stats, reference_for
from deepzoom.formats import WorkFolder
from deepzoom.kernels.picture import Packed
from deepzoom.video.layout import Which
from deepzoom.video.sampling import Source, Strip, compute_strip, start_strip
from deepzoom.view import View

BYTES_PER_SAMPLE, BYTES_PER_WEAVE = 8, 4
_WOVEN = "-woven"  # such a strip serves plain styles too
_SAMPLES_AHEAD, _MOST_AHEAD = 600_000, 12_000_000  # for each thread, and in all
_FIRST_RELEASE = re.compile(r"strip-(-?[0-9]+)-([0-9]+)x([0-9]+)")  # it kept one size of each, the largest needed
_NEARLY = 0.9


class Strips:
    """Strips from the work folder, or else computed."""

    def __init__(self, source: Callable[[], Source], folder: WorkFolder | None = None, is_woven: bool = False) -> None:
        self._source, self._folder, self.is_woven = source, folder, is_woven
        self.older: dict[int, tuple[int, int]] = {}
        for match in filter(None, map(_FIRST_RELEASE.fullmatch, folder.names() if folder and not is_woven else [])):
            index, *size = map(int, match.groups())
            self.older[index] = max(self.older.get(index, (0, 0)), (size[0], size[1]))

    @classmethod
    def of(cls, view: View, frame: Grid, setup: Setup, folder: WorkFolder | None) -> "Strips":
        """`frame` is the deepest frame, which decides how exact the reference must be."""
        return cls(lambda: Source(view, reference_for(view, frame, Stats()), setup), folder, setup.phase)

    @functools.cached_property
    def source(self) -> Source:
        return self._source()

    def _piece(self, which: Which) -> tuple[str, tuple[int, int]]:
        """Its name in the folder, and the size that it has there."""
        index, size = which
        if (older := self.older.get(index, (0, 0)))[0] >= _NEARLY * size[0]:
            return f"strip-{index}-{older[0]}x{older[1]}", older
        plain = f"strip-{index}-{size[0]}x{size[1]}-filled"
        only_woven = self._folder and not self._folder.has(plain) and self._folder.has(plain + _WOVEN)
        return plain + _WOVEN if self.is_woven or only_woven else plain, size

    def is_kept(self, which: Which) -> bool:
        return self._folder is not None and self._folder.has(self._piece(which)[0])

    def _load(self, which: Which) -> Strip | None:
        name, size = self._piece(which)
        whole = ["time", "distance", "direction", *["weave"] * self.is_woven]
        kept = self._folder and self._folder.get(name, *whole, "atom", "origin", "undecided", "limit")
        if not kept or any(kept[name].shape != size[::-1] for name in whole):
            return None
        kept["weave"] = kept["weave"] if self.is_woven else NO_WEAVE
        samples = Samples(Packed(*(kept[name] for name in Packed._fields)), float(kept["origin"]))
        return Strip(samples, int(kept["undecided"]), int(kept["limit"]))

    def _computed(self, wanted: list[Which], pool: workers.Pool) -> Iterator[Strip]:
        """Enough are begun ahead for no thread to lack work."""
        begun: collections.deque[tuple[Callable[[], Strip], int]] = collections.deque()
        enough = min(_SAMPLES_AHEAD * pool.threads, _MOST_AHEAD)
        for index, size in wanted:
            begun.append((start_strip(self.source, index, size, pool), size[0] * size[1]))
            while sum(samples for _, samples in begun) - begun[0][1] > enough or len(begun) > 8 * pool.threads:
                yield begun.popleft()[0]()
        while begun:
            yield begun.popleft()[0]()

    def stream(self, wanted: Iterable[Which], pool: workers.Pool, cluster: Cluster | None = None) -> Iterator[Strip]:
        """These strips, in order."""
        plan = [(which, self.is_kept(which)) for which in wanted]
        missing = [(which[0], self._piece(which)[1]) for which, is_kept in plan if not is_kept]
        made = (
            cluster.map(compute_strip, self.source, missing) if cluster and missing else self._computed(missing, pool)
        )
        for which, is_kept in plan:
            strip = self._load(which) if is_kept else None
            if strip is None:
                name, size = self._piece(which)
                strip = next(self._computed([(which[0], size)], pool) if is_kept else made)
                if self._folder:
                    name = name if self.is_woven else name.removesuffix(_WOVEN)  # in place of a damaged one
                    counts = {"origin": strip.samples.origin, "undecided": strip.undecided, "limit": strip.limit}
                    self._folder.put(name, **strip.samples.packed._asdict(), **counts)
            yield strip
