"""A film's frames, for the caller to use."""

import contextlib
from collections.abc import Generator, Iterator
from typing import Self

import numpy as np

from deepzoom.engine import connected
from deepzoom.errors import InputError
from deepzoom.support import progress, workers
from deepzoom.support.options import AsKeywords
from deepzoom.support.watching import Ongoing, watched
from deepzoom.video.making.flats import Format
from deepzoom.video.options import FilmOptions
from deepzoom.video.planning import Plan, Target, plan, song_of
from deepzoom.video.results import Frame

_AHEAD = 2


def _made(planned: Plan) -> Generator[Frame, None, None]:
    options = planned.options
    form = Format(options.bits or 8)
    with planned.compiling(form), connected(options.scheduler) as cluster:
        film = planned.film(cluster)
        made = film.frames([film.numbers], form)
        with progress.stage("Frames", len(film.numbers)) as advance, contextlib.closing(made):
            for done, (number, rgb) in enumerate(zip(film.numbers, made, strict=True), 1):
                yield Frame(np.array(rgb), number, number / options.fps, film.view_of(number))
                advance(done)
    film.warn_of_undecided()


class _Frames(Ongoing):
    """They are made on a thread of their own, so that nothing of the job's state is in force between them."""

    def __init__(self, planned: Plan) -> None:
        self._planned = planned
        self._stack = contextlib.ExitStack()
        self._frames: Iterator[Frame] | None = None

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Frame:
        try:
            if self._frames is None:
                with self.watch.applied():
                    self._frames = self._stack.enter_context(workers.ahead(_made(self._planned), _AHEAD))
            frames = self._frames
            frame = self.watch.run(lambda: next(frames, None))
        except BaseException:
            workers.start(self._stack.pop_all().close)  # which may have to wait for the compiler
            self.close()
            raise
        if frame is None:
            self.close()
            raise StopIteration
        return frame

    def close(self) -> None:
        self._frames = iter(())
        self._stack.close()

    __del__ = close


@watched
@AsKeywords(FilmOptions)
def frames(target: Target, options: FilmOptions) -> Iterator[Frame]:
    """Yield each `Frame` of a film, as it is made. Only a few are held at once, and the work ends with the loop.

    Args:
        target, size: As in `zoom_video`, like all the rest.
        depth, seed, route: A dive.
        fps, duration, speed, pace, hold, linger, reverse, bpm, loop, script, part, audio: The timing.
        style, shader, flow, title, counter, font, samples, motion_blur, preview: The picture.
        bits: 8, or 16.
        work, reference, threads, scheduler: The job.
        codec, quality, effort: They change nothing here.

    >>> for frame in dz.frames(dz.View(re=0, im=1, zoom=30), (64, 36), fps=2, duration=1):
    ...     print(frame.time, frame.rgb.shape, round(float(frame.view.zoom)))
    0.0 (36, 64, 3) 2
    0.5 (36, 64, 3) 30
    """
    if options.bits == 10:
        raise InputError("frames have 8 or 16 bits, not 10")
    return _Frames(plan(target, options, song_of(options)))
