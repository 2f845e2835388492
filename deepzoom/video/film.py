"""A film: every frame of one camera path, before encoding."""

import dataclasses
import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from deepzoom import progress
from deepzoom.color import Painter, Samples, zoom_scale
from deepzoom.engine import Cluster, Setup, Stats, flat_grid, warn_if_a_dot, warn_of_leaving
from deepzoom.formats import WorkFolder
from deepzoom.video.camera import Camera
from deepzoom.video.frames import MOST_BLUR_OCTAVES, Layout, Projector, arrivals
from deepzoom.video.options import FilmOptions
from deepzoom.video.strips import Strips, strip_field
from deepzoom.view import View, log2_of

_SURVEY_SIZE = (192, 16)
_EDGE_IN_SIGHT = 0.5  # of a ring's radius
_MOST_MOMENTS = 16
_CHUNK = 1024  # frames whose poses are worked out together


@dataclass(frozen=True)
class Shot:
    """Everything that decides a film's pixels."""

    view: View
    camera: Camera
    options: FilmOptions

    @property
    def frame_count(self) -> int:
        return max(1, round(self.camera.duration * self.options.fps))


class Film:
    def __init__(self, shot: Shot, cluster: Cluster | None = None) -> None:
        options, style = shot.options, shot.options.look
        self.shot, self.layout = shot, Layout(options.size, math.sqrt(options.samples))
        self._threads = options.thread_count
        setup = Setup(self._threads, bool(style.atoms), bool(style.interior), cluster=cluster)
        shallowest, deepest = map(self.layout.corner, shot.camera.depths)
        self._last_corner = deepest
        self.indices = self.layout.all_strips(shallowest, deepest)
        job = {"view": dataclasses.asdict(shot.view), "atoms": setup.atoms, "interior": setup.interior}
        self._folder = None if options.work is None else WorkFolder(options.work, "strips", job)
        past = math.ceil(max(shot.camera.depths[1] - log2_of(shot.view.zoom) - 1e-6, 0))  # a script may go deeper
        frame = flat_grid(shot.view, options.size)
        frame = dataclasses.replace(frame, exponent=frame.exponent - past)
        self.strips = Strips(shot.view, frame, setup, self._folder)
        self.undecided = self.sampled = self.limit = 0
        self.seconds_a_sample = 0.0
        times, distances = self._survey()
        self._warn_if_empty(times, distances)
        self.scale = zoom_scale(times, distances * self.layout.radius)
        painter = Painter(style, self.scale, shot.view.power)
        self._projector = Projector(self.layout, shot.view, painter, self._threads)

    def _survey(self) -> tuple[np.ndarray, np.ndarray]:
        """Escape times, and distances in radii, of a few samples of every octave. The colours are paced by them."""
        indices = range(0, math.floor(self.layout.corner(log2_of(self.shot.view.zoom))) + 4)
        name = f"survey-{len(indices)}"
        if self._folder and (kept := self._folder.get(name, "times", "distances", "seconds")):
            self.seconds_a_sample = float(kept["seconds"])
            return kept["times"], kept["distances"]
        source = self.strips.source
        source = dataclasses.replace(source, setup=Setup(min(self._threads, 2)))
        times, distances, costs = [], [], []
        with progress.stage("Survey", len(indices)) as advance:
            for index in indices:
                field = strip_field(source, index, _SURVEY_SIZE, stats := Stats())
                times.append(field.escape_time.ravel()[::5])
                distances.append(field.distance.ravel()[::5] * (math.tau / _SURVEY_SIZE[0]))
                costs.append(stats.useful_work / field.escape_time.size)
                advance(index + 1)
        if indices:  # the time for a unit of work, from a strip large enough to fill the lanes
            begun = time.perf_counter()
            field = strip_field(self.strips.source, indices[len(indices) // 2], (1024, 112), stats := Stats())
            rate = (time.perf_counter() - begun) / (stats.useful_work + 100 * field.escape_time.size)
            self.seconds_a_sample = rate * (float(np.mean(costs)) + 100)
        if self._folder:
            self._folder.put(name, times=np.array(times), distances=np.array(distances), seconds=self.seconds_a_sample)
        return np.array(times), np.array(distances)

    def _warn_if_empty(self, times: np.ndarray, distances: np.ndarray) -> None:
        """The set is connected, so once a ring round the centre misses its edge, all smaller rings do."""
        view, depth = self.shot.view, self.shot.camera.depths[1]
        if (depth <= log2_of(view.zoom) + 1 and warn_if_a_dot(view)) or not len(times):
            return
        is_outside = np.isfinite(times)
        has_edge = (is_outside & (distances < _EDGE_IN_SIGHT)).any(axis=1)
        last = int(np.flatnonzero(has_edge).max(initial=-1))
        is_inside = not is_outside[-1].any()
        if last + 1 < min(self.layout.corner(depth), len(times) - 1) and not (
            is_inside and self.shot.options.look.interior
        ):
            warn_of_leaving(view, last - self.layout.corner(0) + 1, is_inside, "the end of the film")

    def _which(self, index: int) -> tuple[int, tuple[int, int]]:
        return index, self.layout.size_of(index, self._last_corner)

    def samples_to_compute(self) -> int:
        return sum(math.prod(which[1]) for which in map(self._which, self.indices) if not self.strips.is_kept(*which))

    def poses(self, numbers: range) -> Iterator[np.ndarray]:
        """For each frame, the camera's poses while the shutter is open. The last frame is the path's end."""
        shot = self.shot
        interval = shot.camera.duration / max(shot.frame_count - 1, 1)
        for chunk in (numbers[at : at + _CHUNK] for at in range(0, len(numbers), _CHUNK)):
            times = shot.camera.duration - (shot.frame_count - 1 - np.array(chunk)) * interval
            opening, middle, closing = (
                shot.camera.at(times + side * shot.options.motion_blur * interval / 2) for side in (-1, 0, 1)
            )
            for first, pose, last in zip(opening, middle, closing, strict=True):
                sweep = (last - first) * (1, 1, 0)
                sweep *= min(1, MOST_BLUR_OCTAVES / (abs(sweep[0]) + 1e-12))
                travel = self.layout.radius * math.hypot(sweep[0] * math.log(2), math.radians(sweep[1]))
                count = min(max(math.ceil(travel / 1.5), 1), _MOST_MOMENTS)
                poses = pose + np.outer((np.arange(count) + 0.5) / count - 0.5, sweep)
                poses[:, 0] = poses[:, 0].clip(*shot.camera.depths)
                yield poses

    def _window(self, poses: np.ndarray) -> range:
        return self.layout.all_strips(self.layout.corner(poses[:, 0].min()), self.layout.corner(poses[:, 0].max()))

    def frames(self, runs: list[range]) -> Iterator[np.ndarray]:
        """The frames with these numbers. Only the strips in view are held, so memory does not grow with depth."""

        def all_poses() -> Iterator[np.ndarray]:
            return (poses for run in runs for poses in self.poses(run))

        incoming = self.strips.stream(map(self._which, arrivals(map(self._window, all_poses()))))
        held: dict[int, Samples] = {}
        last_poses, frame = np.zeros(0), np.zeros(0)
        for poses in all_poses():
            window = self._window(poses)
            held = {index: samples for index, samples in held.items() if index in window}
            for index in (index for index in window if index not in held):
                strip = next(incoming)
                held[index] = strip.samples
                self.undecided, self.limit = self.undecided + strip.undecided, max(self.limit, strip.limit)
                self.sampled += strip.samples.packed.time.size
            if not np.array_equal(poses, last_poses):
                last_poses, frame = poses, self._projector.frame(poses, held)
            yield frame
