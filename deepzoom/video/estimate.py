"""Say what a film will cost, and how much of that is left."""

import contextlib
import math
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

from deepzoom.errors import warn
from deepzoom.formats import suggest_work_folder
from deepzoom.support import progress, workers
from deepzoom.video.costs import Costs, machine_slowness
from deepzoom.video.encoding.codecs import Codec
from deepzoom.video.film import Film
from deepzoom.video.making.compiling import compile_kernels
from deepzoom.video.making.flats import Format, Pixels
from deepzoom.video.making.strips import BYTES_PER_SAMPLE, BYTES_PER_TEXTURE

_BUSY_SHARE = 0.88  # of several threads' time
_MOST_ERROR = 2  # of the model of strips; a trial that says more was disturbed, or is unlike the rest
_FIRST_TENTH, _WORTH_SAYING_SECONDS = 0.1, 10
_WORTH_A_TRIAL = 2e9  # nanoseconds


def _spoken(seconds: float) -> str:
    if seconds < 100:
        return f"{math.ceil(seconds)} s"
    if seconds < 6000:
        return f"{seconds / 60:.{int(seconds < 600)}f} min"
    return f"{seconds / 3600:.1f} h"


class Forecast:
    """For the frames that are still to be made. It first compiles what they need."""

    def __init__(self, film: Film, codec: Codec | None, form: Format, local: list[range], remote: list[range]) -> None:
        self._film = film
        compile_kernels(form, film.direction.styles.all, film.options.chosen_shader)
        self._model = model = Costs(film, codec, form, [local, *([run] for run in remote)])
        slowness = strip_slowness = machine_slowness()
        if model.iterating.sum() > _WORTH_A_TRIAL:
            strip_slowness = min(max(model.strip_slowness(), slowness / _MOST_ERROR), slowness * _MOST_ERROR)
        self._costs = (model.making * slowness + model.iterating * strip_slowness) / 1e9  # seconds of one thread
        self._total = float(self._costs.sum())
        if film.cluster and remote:
            self._threads = min(film.cluster.threads, len(remote))
        else:
            self._threads = min(film.options.thread_count, workers.thread_count(None))
        self._expected = self._total / max(_BUSY_SHARE * self._threads, 1)
        typical_strip = 0, (len(film.surveys[0].cost) // 4, film.layouts[0].level_size(0))
        is_begun_ahead = self._threads > 1 and not film.layouts[0].is_large
        self._ahead = model.strip(typical_strip) * strip_slowness / 1e9 * is_begun_ahead
        self._done = 0.0
        self._begun = 0.0
        self._has_spoken = False
        self._advance: progress.Advance = lambda done: None

    def cost_of(self, run: range) -> float:
        return float(self._costs[run.start : run.stop].sum())

    def announce(self, folder: Path, started: float) -> None:
        """Say what the job will cost, and warn if the disk looks too small."""
        count, options = len(self._film.numbers), self._film.options
        seconds, film_bytes = self._expected, self._model.file_bytes()
        needs = {folder: 2 * film_bytes}
        space = f"{math.ceil(film_bytes / 1e6):,} MB"
        if options.work is not None:
            needs[Path(options.work)] = (
                self._model.new_samples * (BYTES_PER_SAMPLE + BYTES_PER_TEXTURE * self._film.strips[0].has_texture)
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
                warn(f"{place} has only {free / 1e6:,.0f} MB free")

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        with progress.stage("Frames", len(self._film.numbers)) as self._advance:
            self._begun = time.monotonic()
            yield

    def done(self, run: range) -> None:
        self._done += self.cost_of(run)
        self._advance(self._done / self._total * len(self._film.numbers))  # by their cost, so that it moves evenly
        if not self._has_spoken and self._done > _FIRST_TENTH * self._total:
            # The first tenth is unlike the rest, so what was expected still counts for half.
            share = min((self._done + self._ahead) / self._total, 1)
            self._has_spoken = True
            left = (1 - share) * math.sqrt(self._expected * (time.monotonic() - self._begun) / share)
            if left > _WORTH_SAYING_SECONDS and len(run) == 1:  # while segments overlap, no share of them is known
                progress.note(f"A tenth is done. Expect about {_spoken(left)} more.")

    def counted(self, frames: Iterator[Pixels], runs: list[range]) -> Iterator[Pixels]:
        for number, frame in zip((number for run in runs for number in run), frames, strict=False):
            self.done(range(number, number + 1))
            yield frame
