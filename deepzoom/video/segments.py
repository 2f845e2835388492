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

from deepzoom.color import fingerprint
from deepzoom.formats import FRAMES_VERSION, WorkFolder
from deepzoom.support import files, progress
from deepzoom.video.encoding import encoder
from deepzoom.video.encoding.codecs import Codec, key_frame_interval
from deepzoom.video.estimate import Forecast
from deepzoom.video.film import Film
from deepzoom.video.making.flats import Pixels
from deepzoom.video.making.maker import FrameMaker, SampleCounts
from deepzoom.video.making.sampling import Source
from deepzoom.video.making.strips import Strips

# Each costs a key frame and, on a cluster, a few strips that the one before had too. Many keep workers evenly busy.
SEGMENT_FRAMES, _SHORTEST, _FEWEST = 150, 48, 8


def runs_of(numbers: range, fps: float) -> list[range]:
    """The frames of each segment. They do not depend on the workers, so the film does not."""
    count = len(numbers)
    segments = max(math.ceil(count / SEGMENT_FRAMES), min(count // _SHORTEST // 2 * 2, _FEWEST))
    # A segment starts with a key frame, so it had better start where one is due.
    step = key_frame_interval(fps) if 2 * key_frame_interval(fps) * segments <= count else 1
    starts = [step * round(count * number / segments / step) for number in range(segments)]
    return [numbers[start:stop] for start, stop in itertools.pairwise([*starts, count])]


@dataclass(frozen=True)
class _SegmentJob:
    """What a worker needs to make any segment."""

    maker: FrameMaker
    codec: Codec
    settings: dict[str, str]
    size: tuple[int, int]
    fps: float
    sources: tuple[Source, ...] = ()

    def encode(self, path: Path, frames: Iterable[Pixels], threads: int) -> None:
        encoder.encode(
            path, self.codec.segment_container, self.codec, self.settings, self.size, self.fps, frames, threads
        )


def _make_segment(job: _SegmentJob, run: range) -> tuple[range, bytes, SampleCounts]:
    """On a worker, with one of its threads."""
    counts = SampleCounts()
    with TemporaryDirectory() as folder:
        strips = [Strips.from_source(source) for source in job.sources]
        job.encode(
            Path(folder) / "segment", job.maker.frames([run], encoder.format_for(job.codec), strips, 1, counts), 1
        )
        return run, (Path(folder) / "segment").read_bytes(), counts


def _described(film: Film) -> dict[str, object] | None:
    """All that decides its frames, if that can be known."""
    shots, direction, shader = film.shots, film.direction, film.options.chosen_shader
    if (recognised := fingerprint(shader) if shader else "") is None:
        progress.note("The shader depends on values that cannot be compared, so strips are kept but frames are not.")
        return None
    digest = hashlib.sha256(film.maker.lettering.font if film.maker.lettering else b"")
    tracks = direction.styles.offset(shots.times), direction.styles.lag(shots.times)
    for array in (shots.times, shots.legs, shots.depths, shots.rotations, shots.pans, *tracks):
        digest.update(array.tobytes())
    styles = direction.styles.first, direction.styles.changes, direction.fits
    digest.update(film.colours.shader_digest.encode())
    holds = [hold.frames for hold in shots.holds]
    digest.update(ascii((direction.views, styles, direction.captions, direction.changes, holds)).encode())
    return {"frames": FRAMES_VERSION, "direction": digest.hexdigest(), "shader": recognised, **film.options.in_pixels()}


def _digest(path: Path) -> str:
    with contextlib.suppress(OSError), path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
    return "unreadable"


class Segments:
    def __init__(self, film: Film, codec: Codec, settings: dict[str, str], text: str) -> None:
        options = film.options
        self._film = film
        self._job = _SegmentJob(film.maker, codec, settings, options.size, options.fps)
        self._folder = None
        self._runs = runs_of(film.numbers, options.fps)
        if options.work is not None and (job := _described(film)):
            job |= {"film": text, "segments": len(self._runs), "codec": codec.name, "options": settings}
            self._folder = WorkFolder(options.work, "video", job)
        missing = [run for run in self._runs if not self._is_kept(run)]
        # A shader stays on this machine, since a worker may lack what it imports.
        self.remote = [run for run in missing if film.cluster and not options.shader and not self._has_strips(run)]
        self.local = [run for run in missing if run not in self.remote]
        self.kept_frames = len(film.numbers) - sum(map(len, missing))

    def _is_kept(self, run: range) -> bool:
        if not self._folder or not (receipt := self._folder.get(f"frames-{run.start}", "sha256")):
            return False
        return str(receipt["sha256"]) == _digest(self._folder.path / f"frames-{run.start}.mov")

    def _has_strips(self, run: range) -> bool:
        """Then it is made here, where they are."""
        return all(self._film.strips[leg].is_kept(key) for leg, key in self._film.schedule.arrivals([run]))

    def _note_done(self, path: Path) -> None:
        if self._folder:
            self._folder.put(path.stem, sha256=_digest(path))

    def make(self, beside: Path, stack: contextlib.ExitStack, forecast: Forecast) -> list[tuple[Path, int]]:
        """Each one's file and first frame. Without a work folder they last as long as the stack."""
        film = self._film
        folder = self._folder
        options = self._film.options
        paths = {
            run: folder.path / f"frames-{run.start}.mov" if folder else stack.enter_context(files.scratch(beside))
            for run in self._runs
        }
        if film.cluster and self.remote:
            job = dataclasses.replace(self._job, sources=tuple(strips.source for strips in film.strips))
            dearest_first = sorted(self.remote, key=forecast.cost_of, reverse=True)
            for run, data, counts in film.cluster.map(_make_segment, job, dearest_first, in_order=False):
                with files.atomic(paths[run]) as temporary:
                    temporary.write_bytes(data)
                self._note_done(paths[run])
                film.counts.add(counts)
                forecast.done(run)
        made = stack.enter_context(film.running(self.local, encoder.format_for(self._job.codec)))
        frames = forecast.counted(made, self.local)
        for run in self.local:
            with files.atomic(paths[run]) as temporary:
                self._job.encode(temporary, itertools.islice(frames, len(run)), options.thread_count)
            self._note_done(paths[run])
        return [(path, run.start - film.numbers.start) for run, path in paths.items()]
