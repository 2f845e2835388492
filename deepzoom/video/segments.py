"""A video as segments that are encoded apart, here or on a cluster, and kept in a work folder if there is one."""

import contextlib
import dataclasses
import hashlib
import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from deepzoom.formats import PIECES_RELEASE, WorkFolder
from deepzoom.support import files
from deepzoom.video.encoding import encoder
from deepzoom.video.encoding.codecs import Codec
from deepzoom.video.estimate import Forecast
from deepzoom.video.film import Film, FrameMaker, SampleCounts
from deepzoom.video.sampling import Source
from deepzoom.video.strips import Strips

# Each costs a key frame and, on a cluster, a few strips that the one before had too. Many keep workers evenly busy.
SEGMENT_FRAMES, _SHORTEST, _FEWEST = 150, 48, 8


def runs_of(count: int) -> list[range]:
    """The frames of each segment. They do not depend on the workers, so the film does not."""
    segments = max(math.ceil(count / SEGMENT_FRAMES), min(count // _SHORTEST // 2 * 2, _FEWEST))
    return [range(count * number // segments, count * (number + 1) // segments) for number in range(segments)]


@dataclass(frozen=True)
class _SegmentJob:
    """What a worker needs to make any segment."""

    maker: FrameMaker
    codec: Codec
    settings: dict[str, str]
    source: Source | None = None

    def encode(self, path: Path, frames: Iterable[np.ndarray], threads: int) -> None:
        options, container = self.maker.spec.options, self.codec.segment_container
        encoder.encode(path, container, self.codec, self.settings, options.size, options.fps, frames, threads)


def _make_segment(job: _SegmentJob, run: range) -> tuple[range, bytes, SampleCounts]:
    """On a worker, with one of its threads."""
    source = job.source
    counts = SampleCounts()
    assert source
    with TemporaryDirectory() as folder:
        frames = job.maker.frames([run], Strips(lambda: source), 1, counts, job.codec.takes_planes)
        job.encode(Path(folder) / "segment", frames, 1)
        return run, (Path(folder) / "segment").read_bytes(), counts


def _digest(path: Path) -> str:
    with contextlib.suppress(OSError), path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
    return "unreadable"


class Segments:
    def __init__(self, film: Film, codec: Codec, settings: dict[str, str], text: str) -> None:
        spec = film.spec
        self._film = film
        self._job = _SegmentJob(film.maker, codec, settings)
        self._folder = None
        self._runs = runs_of(spec.frame_count)
        if spec.options.work is not None:
            path = hashlib.sha256(
                spec.camera.times.tobytes() + spec.camera.poses.tobytes() + spec.camera.aims.tobytes()
            ).hexdigest()
            job = {"release": PIECES_RELEASE, "film": text, "camera": path, "segments": len(self._runs)}
            job |= {"codec": codec.name, "options": settings, **spec.options.in_pixels()}
            self._folder = WorkFolder(spec.options.work, "video", job)
        missing = [run for run in self._runs if not self._is_kept(run)]
        self.remote = [run for run in missing if film.cluster and not self._has_strips(run)]
        self.local = [run for run in missing if run not in self.remote]
        self.kept_frames = spec.frame_count - sum(map(len, missing))

    def _is_kept(self, run: range) -> bool:
        if not self._folder or not (receipt := self._folder.get(f"frames-{run.start}", "sha256")):
            return False
        return str(receipt["sha256"]) == _digest(self._folder.path / f"frames-{run.start}.mov")

    def _has_strips(self, run: range) -> bool:
        """Then it is made here, where they are."""
        return all(self._film.strips.is_kept(key) for key in self._film.maker.arrivals([run]))

    def _note_done(self, path: Path) -> None:
        if self._folder:
            self._folder.put(path.stem, sha256=_digest(path))

    def make(self, beside: Path, stack: contextlib.ExitStack, forecast: Forecast) -> list[tuple[Path, int]]:
        """Each one's file and first frame. Without a work folder they last as long as the stack."""
        film = self._film
        folder = self._folder
        options = self._film.spec.options
        paths = {
            run: folder.path / f"frames-{run.start}.mov" if folder else stack.enter_context(files.scratch(beside))
            for run in self._runs
        }
        if film.cluster and self.remote:
            # A Dask client cannot be sent, and a worker has no use for it or for our files.
            spec = dataclasses.replace(film.spec, options=options.for_workers())
            job = dataclasses.replace(
                self._job, maker=dataclasses.replace(film.maker, spec=spec), source=film.strips.source
            )
            dearest_first = sorted(self.remote, key=forecast.cost_of, reverse=True)
            for run, data, counts in film.cluster.map(_make_segment, job, dearest_first, in_order=False):
                with files.atomic(paths[run]) as temporary:
                    temporary.write_bytes(data)
                self._note_done(paths[run])
                film.counts.add(counts)
                forecast.done(run)
        made = stack.enter_context(film.running(self.local, self._job.codec.takes_planes))
        frames = forecast.counted(made, self.local)
        for run in self.local:
            with files.atomic(paths[run]) as temporary:
                self._job.encode(temporary, itertools.islice(frames, len(run)), options.thread_count)
            self._note_done(paths[run])
        return [(path, run.start) for run, path in paths.items()]
