"""What a film will cost, and how much of that is left."""

import contextlib
import math
import shutil
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from deepzoom.errors import DeepZoomWarning
from deepzoom.formats import suggest_work_folder
from deepzoom.kernels.picture import FAR
from deepzoom.support import progress, workers
from deepzoom.video.encoding.codecs import Codec
from deepzoom.video.film import Film
from deepzoom.video.frames import compile_kernels
from deepzoom.video.layout import StripKey
from deepzoom.video.sampling import compute_strip
from deepzoom.video.strips import BYTES_PER_SAMPLE, BYTES_PER_TEXTURE

# A cost is counted in plain steps, of which this many take a second on one ordinary core.
_STEPS_A_SECOND = 1.3e9
_TO_ITERATE, _TO_FILL, _TO_PAINT = 70, 25, 45  # a sample, beside its steps
_TO_RESAMPLE = 14  # a pixel
_UNSHARED = 0.6  # of the survey's steps: a strip's samples are near enough to share the rest
_LATTICE = 0.25  # the share of samples that is always iterated
_PLAIN_ENCODING = 0.35  # of the time that frames full of detail take
_PNG_PIXELS_A_SECOND, _PNG_BITS = 1e7, 14
_TRIAL_SIZE = (1440, 160)
_FIRST_TENTH, _WORTH_SAYING_SECONDS = 0.1, 10


def _spoken(seconds: float) -> str:
    if seconds < 100:
        return f"{math.ceil(seconds)} s"
    return (
        f"{seconds / 60:.1f} min"
        if seconds < 600
        else f"{seconds / 60:.0f} min"
        if seconds < 6000
        else f"{seconds / 3600:.1f} h"
    )


class Forecast:
    """The cost of each frame that is still to be made, with the strips that it brings into view."""

    def __init__(self, film: Film, codec: Codec | None, effort: float, local: list[range], remote: list[range]) -> None:
        self._film = film
        self._codec = codec
        options = film.spec.options
        self._costs = np.zeros(film.spec.frame_count)
        self._new_samples = 0
        encoding = effort * _STEPS_A_SECOND / (codec.pixels_a_second if codec else _PNG_PIXELS_A_SECOND)
        details = [self._near(index, film.layout.radius / 2) for index in range(len(film.survey.cost))] or [0.0]
        for runs in (local, *([run] for run in remote)):
            numbers = (number for run in runs for number in run)
            for number, (poses, _, _, new) in zip(numbers, film.maker.inputs(runs), strict=True):
                detail = details[min(max(round(film.layout.corner(poses[0, 0]) + 0.5), 0), len(details) - 1)]
                each = _TO_RESAMPLE * len(poses) + encoding * (_PLAIN_ENCODING + (1 - _PLAIN_ENCODING) * detail)
                self._costs[number] = each * math.prod(options.size) + sum(map(self._strip_cost, new))
                self._new_samples += sum(math.prod(key[1]) for key in new if not film.strips.is_kept(key))
        self._threads = (
            film.cluster.threads if film.cluster and remote else min(options.thread_count, workers.thread_count(None))
        )
        self._threads = min(self._threads, len(remote)) if remote else self._threads
        self._total = float(self._costs.sum())
        self._done = 0.0
        self._begun = 0.0
        self._has_spoken = False
        self._expected = 0.0  # seconds
        self._advance: progress.Advance = lambda done: None

    def _near(self, index: int, radius: float) -> float:
        """The share of an octave's samples that lie beside the set, if there are so many to its radius."""
        distances = self._film.survey.distances[index] * radius
        return float(np.mean((distances < FAR) & (distances > 0)))

    def _strip_cost(self, key: StripKey) -> float:
        (index, size), cost = key, self._film.survey.cost
        if self._film.strips.is_kept(key) or not len(cost):
            return _TO_PAINT * math.prod(size)
        index = min(max(index, 0), len(cost) - 1)
        iterated = _LATTICE + (1 - _LATTICE) * self._near(index, size[0] / math.tau) ** 0.7 * 0.85
        return (_TO_PAINT + _TO_FILL + iterated * (_TO_ITERATE + _UNSHARED * cost[index])) * math.prod(size)

    def cost_of(self, run: range) -> float:
        return float(self._costs[run.start : run.stop].sum())

    def _steps_a_second(self) -> float:
        """On one core of this machine, from a middling strip."""
        film, cost = self._film, self._film.survey.cost
        if not self._new_samples or not len(cost) or self._total < _WORTH_SAYING_SECONDS * _STEPS_A_SECOND:
            return _STEPS_A_SECOND
        index = int(np.argsort(cost)[len(cost) // 2])
        seconds = math.inf
        for _ in range(2):  # the first may compile
            begun = time.perf_counter()
            compute_strip(film.strips.source, (index, _TRIAL_SIZE))
            seconds = min(seconds, time.perf_counter() - begun)
        rate = (self._strip_cost((index, _TRIAL_SIZE)) - _TO_PAINT * math.prod(_TRIAL_SIZE)) / seconds
        return min(max(rate, _STEPS_A_SECOND / 3), _STEPS_A_SECOND * 3)

    def announce(self, folder: Path, started: float) -> None:
        """Compile what is still needed, say what the job will cost, and warn if the disk looks too small."""
        spec = self._film.spec
        options = self._film.spec.options
        codec = self._codec
        compile_kernels()
        seconds = self._total / self._steps_a_second() / self._threads
        self._expected = seconds
        film_bytes = spec.frame_count * math.prod(options.size) * (codec.bits_a_pixel if codec else _PNG_BITS) / 8
        needs = {folder: 2 * film_bytes}
        space = f"{math.ceil(film_bytes / 1e6):,} MB"
        if options.work is not None:
            needs[Path(options.work)] = (
                self._new_samples * (BYTES_PER_SAMPLE + BYTES_PER_TEXTURE * self._film.strips.has_texture) + film_bytes
            )
            space += f", and {needs[Path(options.work)] / 1e6:,.0f} MB more in the work folder"
        frames = f"{spec.frame_count:,} frames" if spec.frame_count > 1 else "One frame"
        spent = time.monotonic() - started
        so_far = (
            f" ({_spoken(spent + seconds)} with the search and compiling so far)"
            if spent > max(3, seconds / 10)
            else ""
        )
        progress.note(
            f"{frames} ({spec.frame_count / options.fps:.1f} s). Expect roughly {_spoken(seconds)}{so_far} and {space}."
        )
        if options.work is None:
            suggest_work_folder(seconds)
        for place, needed in needs.items():
            if needed > (free := shutil.disk_usage(place).free):
                warnings.warn(f"{place} has only {free / 1e6:,.0f} MB free", DeepZoomWarning, stacklevel=5)

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        with progress.stage("Frames", self._total) as self._advance:
            self._begun = time.monotonic()
            yield

    def done(self, run: range) -> None:
        self._done += self.cost_of(run)
        self._advance(self._done)
        if not self._has_spoken and self._done > _FIRST_TENTH * self._total:
            # The first tenth is unlike the rest, so what was expected still counts for half. A strip is begun ahead.
            ahead = self._strip_cost((len(self._film.survey.cost) // 4, self._film.layout.level_size(0)))
            share = min((self._done + ahead * (self._threads > 1)) / self._total, 1)
            self._has_spoken = True
            left = (1 - share) * math.sqrt(self._expected * (time.monotonic() - self._begun) / share)
            if left > _WORTH_SAYING_SECONDS and len(run) == 1:  # while segments overlap, no share of them is known
                progress.note(f"A tenth is done. Expect about {_spoken(left)} more.")

    def counted(self, frames: Iterator[np.ndarray], runs: list[range]) -> Iterator[np.ndarray]:
        for number, frame in zip((number for run in runs for number in run), frames, strict=False):
            self.done(range(number, number + 1))
            yield frame
