"""The pictures of one view: a draft at once, larger ones if the view is slow, the full size, and then anti-aliased.

The last is what `render_file` would write. A change of style paints again whichever is the best so far.
"""

import ctypes
import dataclasses
import functools
import math
import sys
import threading
import time
from dataclasses import dataclass

import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.color import Fit, Style, quantise
from deepzoom.engine import Scene, Setup, flat_grid
from deepzoom.explorer.messages import Send
from deepzoom.explorer.pictures import drafts
from deepzoom.explorer.pictures.references import References
from deepzoom.explorer.reporting import reporting_thread
from deepzoom.stills import ExtraSamples, affordable_samples, extra_samples
from deepzoom.support import cancellation, progress, workers
from deepzoom.view import View

_DRAFT_SECONDS, _LATER_SECONDS = 0.018, (0.15, 0.8)
_DRAFT_PIXELS = 1500, 150_000  # the least and the most of a first one
_PAINTING_SECONDS = 8e-8  # for a pixel, with its JPEG
_GRACE_SECONDS = 0.07  # for which a first draft outlives its gesture; else a steady drag would get no picture at all
_BETWEEN_SECONDS = 0.5  # from one picture of a rising limit to the next
_QUICK_ROWS, _BAND_ROWS = 300, 64
_IN_FLIGHT, _POLL_SECONDS = 2, 0.01


@dataclass(frozen=True)
class Wanted:
    view: View
    style: Style
    size: tuple[int, int]
    name: int  # by which the page knows this view
    edition: int  # rises with every change

    @property
    def samples(self) -> tuple[object, ...]:
        """What decides which samples are taken."""
        style = self.style
        return self.view, self.size, bool(style.atoms), bool(style.interior), max(style.line_width, 1)


@dataclass(frozen=True)
class _Stage:
    wanted: Wanted
    field: FieldArrays
    rank: int  # later ones of a view are better
    extra: ExtraSamples | None = None  # which only the last has
    seconds: float = 0.0  # that the last took


class Viewer:
    def __init__(self, send: Send) -> None:
        self._send = send
        self.references = References(send)
        self._threads = [reporting_thread(send) for _ in range(3)]
        self._drafting, self._refining, self._painting = self._threads
        self._wanted: Wanted | None = None
        self._best: _Stage | None = None
        self._pixel_seconds = 1e-6
        self._orbit_seconds = 0.0
        self._limit = 0
        self._lock = threading.Lock()
        self._room = threading.Semaphore(_IN_FLIGHT)

    @property
    def field(self) -> FieldArrays | None:
        """The best so far."""
        return self._best.field if self._best else None

    def fit_since(self, edition: int) -> Fit | None:
        """That of the best picture so far, unless it is of an earlier edition."""
        best = self._best
        return drafts.fit_of(best.field) if best and best.wanted.edition >= edition else None

    def acknowledge(self) -> None:
        self._room.release()

    def reconnect(self) -> None:
        """A new page will not acknowledge what an old one was sent."""
        self._room = threading.Semaphore(_IN_FLIGHT)

    def show(self, wanted: Wanted, is_near: bool) -> None:
        """`is_near` says that it came from the last by a gesture, and so will cost about the same."""
        with self._lock:
            before = self._wanted
            self._wanted = wanted
            if before and before.samples == wanted.samples:
                self._painting.submit(self._repaint)
                return
            self._painting.cancel()
            self._refining.cancel()
            if not is_near:
                self._pixel_seconds = max(self._pixel_seconds, 4e-6)
                self._limit = 0
            begun: list[float] = []

            def may_finish() -> bool:
                return bool(begun) and time.monotonic() < begun[0] + _GRACE_SECONDS

            self._drafting.submit(functools.partial(self._first, wanted, begun), may_finish)

    def stop(self) -> None:
        with self._lock:
            self._wanted = None
            self.references.stop()
            for thread in self._threads:
                thread.cancel()

    def close(self) -> None:
        self.stop()
        for thread in self._threads:
            thread.close()
        self.references.close()

    def _first(self, wanted: Wanted, begun: list[float]) -> None:
        cancellation.check()
        begun.append(time.monotonic())
        try:
            pixels = self._draft(wanted, _DRAFT_SECONDS, *_DRAFT_PIXELS, rank=0)
        except cancellation.Unwinding:
            self._pixel_seconds *= 2
            raise
        with self._lock:
            if self._latest(wanted):
                self._refining.submit(functools.partial(self._refine, wanted, pixels))

    def _latest(self, wanted: Wanted) -> Wanted | None:
        """The same samples in the style of now, unless the view has moved on."""
        return latest if (latest := self._wanted) and latest.samples == wanted.samples else None

    def _affordable(self, seconds: float) -> float:
        return seconds / (self._pixel_seconds + _PAINTING_SECONDS)

    def _draft(self, wanted: Wanted, seconds: float, least: float, most: float, rank: int) -> int:
        size = drafts.scaled(wanted.size, min(max(self._affordable(seconds), least), most))
        reference = self.references.serving(wanted.view, wanted.size)
        field, pixel_seconds = drafts.draft(wanted.view, size, reference, seconds, self._limit)
        self._publish(_Stage(wanted, field, rank))
        if not rank:
            self._pixel_seconds = min(pixel_seconds, 1e-3)
            self._limit = drafts.limit_after(field)
        return math.prod(size)

    def _refine(self, wanted: Wanted, pixels: int) -> None:
        view = wanted.view
        style = wanted.style
        size = wanted.size
        rank = len(_LATER_SECONDS)
        for number, seconds in enumerate(_LATER_SECONDS, 1):
            is_slow = self._orbit_seconds + math.prod(size) / self._affordable(1) > 2 * seconds
            if is_slow and min(self._affordable(seconds), math.prod(size)) > 2 * pixels:
                pixels = self._draft(wanted, seconds, 0, math.inf, number)
        begun = time.monotonic()
        reference = self.references.exact(view, size)
        shown = time.monotonic()
        self._orbit_seconds = shown - begun

        def so_far(field: FieldArrays) -> None:
            nonlocal rank, shown
            if time.monotonic() > shown + _BETWEEN_SECONDS:
                self._publish(_Stage(wanted, field, rank := rank + 1))
                shown = time.monotonic()

        setup = Setup(workers.thread_count(None), bool(style.atoms), bool(style.interior), phase=True)
        scene = Scene(view, flat_grid(view, size), setup, reference)
        self._publish(_Stage(wanted, field := scene.field(so_far=so_far), rank + 1))
        with progress.listening(progress.Listener()):  # its advice is for the command line
            samples = affordable_samples(scene.stats.cost / scene.grid.count, scene.grid.count)
        extra = extra_samples(scene, scene.grid, field, style.line_width, samples)
        extra = dataclasses.replace(extra, fields=list(extra.fields))
        self._publish(_Stage(wanted, field, rank + 2, extra, time.monotonic() - begun))
        _return_free_memory()

    def _publish(self, stage: _Stage) -> None:
        cancellation.check()
        self._best = stage
        self._paint(stage)

    def _repaint(self) -> None:
        cancellation.check()
        if (stage := self._best) and self._latest(stage.wanted):
            if len(stage.field.distance) >= 2 * _QUICK_ROWS:
                self._paint(_Stage(stage.wanted, drafts.thinned(stage.field, _QUICK_ROWS), -1))
            self._paint(stage)

    def _paint(self, stage: _Stage) -> None:
        wanted = self._latest(stage.wanted) or stage.wanted
        field = stage.field
        rgb = _finished(field, stage.extra, wanted.style) if stage.extra else drafts.rough_rgb(field, wanted.style)
        data = drafts.encoded(rgb, is_lossless=stage.extra is not None)
        while not self._room.acquire(timeout=_POLL_SECONDS):
            cancellation.check()
        about: dict[str, object] = {
            "name": wanted.name,
            "edition": wanted.edition,
            "rank": stage.rank,
            "final": stage.extra is not None,
        }
        about["undecided"] = field.undecided / field.distance.size
        about["black"] = (
            stage.extra is not None and not wanted.style.interior and bool(np.isinf(field.escape_time).all())
        )
        about["flat"] = stage.extra is not None and bool(field.distance.min() > max(field.distance.shape))
        if stage.extra:
            about |= {
                "limit": field.iterations,
                "seconds": stage.seconds,
                "misfit": drafts.misfits(wanted.style, field),
            }
        self._send({"kind": "picture", **about}, data)


def _finished(field: FieldArrays, extra: ExtraSamples, style: Style) -> np.ndarray:
    painter = drafts.painter_of(field, style)
    threads = workers.thread_count(None)
    extra.blend(linear := painter.linear(field, threads), painter, threads)
    rgb = np.empty(linear.shape, np.uint8)

    def band(top: int) -> None:
        rgb[top : top + _BAND_ROWS] = quantise(linear[top : top + _BAND_ROWS], 8, top)

    workers.each(band, range(0, len(rgb), _BAND_ROWS), threads)
    return rgb


def _return_free_memory() -> None:
    """glibc keeps what each thread has freed, which over a long visit comes to many times what is in use."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
