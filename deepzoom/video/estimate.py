"""What a film will cost, and how much of that is left."""

import contextlib
import functools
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
from deepzoom.video.making.compiling import compile_kernels
from deepzoom.video.making.flats import Format, Pixels
from deepzoom.video.making.sampling import compute_strip
from deepzoom.video.making.schedule import LegStrip, Step
from deepzoom.video.making.strips import BYTES_PER_SAMPLE, BYTES_PER_TEXTURE

# A cost is counted in plain steps, of which this many take a second on one ordinary core.
_STEPS_A_SECOND = 1.3e9
_TO_ITERATE, _TO_FILL, _TO_LOAD = 70, 25, 10  # a sample, beside its steps
_TO_PAINT, _TO_SHADE, _MOST_PICKS = 5, 40, 16  # a sample at one level; and how many a texel may have
_TO_RESAMPLE, _TO_WARP, _TO_PAINT_STILL = 14, 1.5, 100  # a pixel
_ANTIALIASING = 4  # more samples, for a still's pixels beside the set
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
        options = film.options
        self._costs = np.zeros(len(film.shots.times))
        self._new_samples = 0
        self._encoding = effort * _STEPS_A_SECOND / (codec.pixels_a_second if codec else _PNG_PIXELS_A_SECOND)
        self._near = functools.cache(self._share_near)
        for runs in (local, *([run] for run in remote)):
            still = None
            for step, arriving, _ in film.schedule.with_strips(runs):
                self._costs[step.number] = self._frame_cost(step) + sum(map(self._strip_cost, arriving))
                self._new_samples += sum(
                    math.prod(key[1]) for leg, key in arriving if not film.strips[leg].is_kept(key)
                )
                if (
                    still != (still := next((each.key for each in step.weights if each.is_still), None))
                    and still is not None
                ):
                    self._costs[step.number] += self._still_cost(still)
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

    def _octave(self, leg: int, index: float) -> int:
        return min(max(round(index), 0), len(self._film.surveys[leg].cost) - 1)

    def _share_near(self, leg: int, index: float, radius: float) -> float:
        """Of an octave's samples, which lie beside the set if there are so many to its radius."""
        if (octave := self._octave(leg, index)) < 0:
            return 0.0
        distances = self._film.surveys[leg].distances[octave] * radius
        return float(np.mean((distances < FAR) & (distances > 0)))

    def _sample_cost(self, leg: int, index: float) -> float:
        octave = self._octave(leg, index)
        return _TO_ITERATE + (_UNSHARED * self._film.surveys[leg].cost[octave] if octave >= 0 else 0)

    def _in_view(self, number: int) -> tuple[int, int, float]:
        """A frame's leg, the octave that fills most of it, and the share of it that is detail."""
        leg, layout = int(self._film.shots.legs[number]), self._film.layouts[0]
        index = round(layout.corner(self._film.shots.depths[number]) + 0.5)
        return leg, index, self._near(leg, index, layout.radius / 2)

    def _frame_cost(self, step: Step) -> float:
        layout, shots = self._film.layouts[0], self._film.shots
        painting = _TO_SHADE if self._film.options.shader else _TO_PAINT * (1 + self._film.strips[0].has_texture)
        encoding = self._encoding * (_PLAIN_ENCODING + (1 - _PLAIN_ENCODING) * self._in_view(step.number)[2])
        cost = (encoding + _TO_WARP * len(step.weights)) * math.prod(layout.size)
        for picture, chunks in step.new.items():
            pixels = math.prod(layout.flat_size if picture.is_wide else layout.size)
            cost += pixels * (_TO_PAINT_STILL if picture.is_still else _TO_RESAMPLE * len(shots.exposure(picture.key)))
            for level, _, (_, size) in chunks:
                cost += (
                    painting
                    * min(math.prod(size), _MOST_PICKS * math.prod(layout.level_size(level)))
                    / layout.chunks_of(level)
                )
        return cost

    def _still_cost(self, number: int) -> float:
        leg, index, detail = self._in_view(number)
        return math.prod(self._film.layouts[0].flat_size) * self._sample_cost(leg, index) * (1 + _ANTIALIASING * detail)

    def _strip_cost(self, strip: LegStrip) -> float:
        leg, (index, size) = strip
        if self._film.strips[leg].is_kept((index, size)):
            return _TO_LOAD * math.prod(size)
        iterated = _LATTICE + (1 - _LATTICE) * self._near(leg, index, size[0] / math.tau) ** 0.7 * 0.85
        return (_TO_FILL + iterated * self._sample_cost(leg, index)) * math.prod(size)

    def cost_of(self, run: range) -> float:
        return float(self._costs[run.start : run.stop].sum())

    def _steps_a_second(self) -> float:
        """On one core of this machine, from a middling strip."""
        film, cost = self._film, self._film.surveys[0].cost
        if not self._new_samples or not len(cost) or self._total < _WORTH_SAYING_SECONDS * _STEPS_A_SECOND:
            return _STEPS_A_SECOND
        index = int(np.argsort(cost)[len(cost) // 2])
        seconds = math.inf
        for _ in range(2):  # the first may compile
            begun = time.perf_counter()
            compute_strip(film.strips[0].source, (index, _TRIAL_SIZE))
            seconds = min(seconds, time.perf_counter() - begun)
        rate = self._strip_cost((0, (index, _TRIAL_SIZE))) / seconds
        return min(max(rate, _STEPS_A_SECOND / 3), _STEPS_A_SECOND * 3)

    def announce(self, form: Format, folder: Path, started: float) -> None:
        """Compile what is still needed, say what the job will cost, and warn if the disk looks too small."""
        count, options = len(self._film.numbers), self._film.options
        codec = self._codec
        compile_kernels(form, self._film.direction.styles.all, options.chosen_shader)
        seconds = self._total / self._steps_a_second() / self._threads
        self._expected = seconds
        film_bytes = count * math.prod(options.size) * (codec.bits_a_pixel if codec else _PNG_BITS) / 8
        needs = {folder: 2 * film_bytes}
        space = f"{math.ceil(film_bytes / 1e6):,} MB"
        if options.work is not None:
            needs[Path(options.work)] = (
                self._new_samples * (BYTES_PER_SAMPLE + BYTES_PER_TEXTURE * self._film.strips[0].has_texture)
                + film_bytes
            )
            space += f", and {needs[Path(options.work)] / 1e6:,.0f} MB more in the work folder"
        frames = f"{count:,} frames" if count > 1 else "One frame"
        spent = time.monotonic() - started
        so_far = (
            f" ({_spoken(spent + seconds)} with the search and compiling so far)"
            if spent > max(3, seconds / 10)
            else ""
        )
        progress.note(f"{frames} ({count / options.fps:.1f} s). Expect roughly {_spoken(seconds)}{so_far} and {space}.")
        if options.work is None:
            suggest_work_folder(seconds)
        for place, needed in needs.items():
            if needed > (free := shutil.disk_usage(place).free):
                warnings.warn(f"{place} has only {free / 1e6:,.0f} MB free", DeepZoomWarning, stacklevel=5)

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        with progress.stage("Frames", len(self._film.numbers)) as self._advance:
            self._begun = time.monotonic()
            yield

    def done(self, run: range) -> None:
        self._done += self.cost_of(run)
        self._advance(self._done / self._total * len(self._film.numbers))  # by their cost, so that it moves evenly
        if not self._has_spoken and self._done > _FIRST_TENTH * self._total:
            # The first tenth is unlike the rest, so what was expected still counts for half. A strip is begun ahead.
            ahead = self._strip_cost((0, (len(self._film.surveys[0].cost) // 4, self._film.layouts[0].level_size(0))))
            share = min((self._done + ahead * (self._threads > 1)) / self._total, 1)
            self._has_spoken = True
            left = (1 - share) * math.sqrt(self._expected * (time.monotonic() - self._begun) / share)
            if left > _WORTH_SAYING_SECONDS and len(run) == 1:  # while segments overlap, no share of them is known
                progress.note(f"A tenth is done. Expect about {_spoken(left)} more.")

    def counted(self, frames: Iterator[Pixels], runs: list[range]) -> Iterator[Pixels]:
        for number, frame in zip((number for run in runs for number in run), frames, strict=False):
            self.done(range(number, number + 1))
            yield frame
