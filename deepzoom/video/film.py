"""A film: every frame of one camera path, before encoding."""

import cmath
import contextlib
import dataclasses
import math
from collections.abc import Generator, Iterable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from deepzoom.color import Painter, Samples, Scale, is_textured, zoom_scale
from deepzoom.engine import Cluster, Setup, Transform, flat_grid
from deepzoom.formats import WorkFolder
from deepzoom.support import workers
from deepzoom.video.camera import Camera
from deepzoom.video.frames import MOST_BLUR_OCTAVES, Resampler
from deepzoom.video.layout import Layout, StripKey
from deepzoom.video.options import FilmOptions
from deepzoom.video.sampling import TOLERANCE
from deepzoom.video.strips import Strips
from deepzoom.video.survey import survey_of, warn_if_empty
from deepzoom.view import View, log2_of

_MOST_MOMENTS = 16
_CHUNK = 1024  # frames whose poses are worked out together
_FRAMES_AHEAD = 8
_MOST_PAN = 0.95  # of the way to a corner: the finest level has room for an octave beyond it


@dataclass(frozen=True)
class FilmSpec:
    """Everything that decides a film's pixels."""

    view: View
    camera: Camera
    options: FilmOptions

    @property
    def frame_count(self) -> int:
        return max(1, round(self.camera.duration * self.options.fps))


@dataclass
class SampleCounts:
    """Of the samples that frames have used."""

    samples: int = 0
    undecided: int = 0
    limit: int = 0

    def add(self, other: "SampleCounts") -> None:
        self.samples = self.samples + other.samples
        self.undecided = self.undecided + other.undecided
        self.limit = max(self.limit, other.limit)


class FrameInputs(NamedTuple):
    """What one frame is made from."""

    poses: np.ndarray
    pan: complex
    needs: dict[tuple[int, int], StripKey]
    new: list[StripKey]  # those that the frame before did without


@dataclass(frozen=True)
class FrameMaker:
    """Makes frames from strips. It is small, so that workers can be sent it."""

    spec: FilmSpec
    layout: Layout
    scale: Scale

    def poses(self, numbers: range) -> Iterator[np.ndarray]:
        """For each frame, the camera's poses while the shutter is open. The last frame is the path's end."""
        spec = self.spec
        interval = spec.camera.duration / max(spec.frame_count - 1, 1)
        for chunk in (numbers[at : at + _CHUNK] for at in range(0, len(numbers), _CHUNK)):
            times = spec.camera.duration - (spec.frame_count - 1 - np.array(chunk)) * interval
            opening, middle, closing = (
                spec.camera.at(times + side * spec.options.motion_blur * interval / 2) for side in (-1, 0, 1)
            )
            for first, pose, last in zip(opening, middle, closing, strict=True):
                sweep = (last - first) * (1, 1, 0)
                sweep *= min(1, MOST_BLUR_OCTAVES / (abs(sweep[0]) + 1e-12))
                travel = self.layout.radius * math.hypot(sweep[0] * math.log(2), math.radians(sweep[1]))
                count = min(max(math.ceil(travel / 1.5), 1), _MOST_MOMENTS)
                poses = pose + np.outer((np.arange(count) + 0.5) / count - 0.5, sweep)
                poses[:, 0] = poses[:, 0].clip(*spec.camera.depths)
                yield poses

    def _pan(self, poses: np.ndarray) -> complex:
        """From the destination to the middle of the frame, in its pixels."""
        view = self.spec.view
        depth, rotate, _ = poses.mean(axis=0)
        if not (offset := self.spec.camera.offset(depth)):
            return 0j
        turn = cmath.rect(1, math.radians(rotate - view.rotate) * (1 if view.reflect else -1))
        pan = Transform.of(view).inverse(offset) * turn * self.layout.size[1] / 2
        return pan * min(_MOST_PAN * self.layout.radius / abs(pan), 1)

    def inputs(self, runs: Iterable[range]) -> Iterator[FrameInputs]:
        """One for each frame."""
        held: set[StripKey] = set()
        for poses in (poses for run in runs for poses in self.poses(run)):
            needs = self.layout.needs(poses, pan := self._pan(poses))
            yield FrameInputs(poses, pan, needs, sorted(set(needs.values()) - held))
            held = set(needs.values())

    def arrivals(self, runs: Iterable[range]) -> Iterator[StripKey]:
        """The strips, as they come into view."""
        return (key for frame in self.inputs(runs) for key in frame.new)

    def frames(
        self,
        runs: list[range],
        strips: Strips,
        threads: int,
        counts: SampleCounts,
        in_planes: bool = False,
        cluster: Cluster | None = None,
    ) -> Generator[np.ndarray, None, None]:
        """The frames with these numbers. Only the strips in view are held, so memory does not grow with depth."""
        with workers.Pool(threads) as pool:
            painter = Painter(self.spec.options.chosen_style, self.scale, self.spec.view.power)
            resampler = Resampler(self.layout, self.spec.view, painter, pool)
            incoming = strips.stream(self.arrivals(runs), pool, cluster)
            held: dict[StripKey, Samples] = {}
            last_poses, frame = np.zeros(0), np.zeros(0)
            for poses, pan, needs, new in self.inputs(runs):
                held = {key: held[key] for key in needs.values() if key in held}
                for key in new:
                    strip = next(incoming)
                    held[key] = painter.resolved(strip.samples)
                    counts.add(SampleCounts(strip.samples.packed.time.size, strip.undecided, strip.limit))
                if not np.array_equal(poses, last_poses):
                    resampler.show(needs, held, float(poses[:, 2].mean()))
                    last_poses = poses
                    frame = resampler.frame(poses, in_planes, pan)
                yield frame


class Film:
    def __init__(self, spec: FilmSpec, cluster: Cluster | None = None) -> None:
        """Surveys the zoom, and warns if it ends on nothing."""
        options = spec.options
        style = spec.options.chosen_style
        view = spec.view
        self.spec = spec
        self.cluster = cluster
        self.counts = SampleCounts()
        setup = Setup(1, bool(style.atoms), bool(style.interior), TOLERANCE, phase=is_textured(style))
        job = {"view": dataclasses.asdict(view), "atoms": setup.atoms, "interior": setup.interior}
        folder = None if options.work is None else WorkFolder(options.work, "strips", job)
        past = math.ceil(max(spec.camera.depths[1] - log2_of(view.zoom) - 1e-6, 0))  # a script may go deeper
        frame = flat_grid(view, options.size)
        self.strips = Strips.of(
            view, dataclasses.replace(frame, exponent=frame.exponent - past), setup, folder, options.reference
        )
        self.layout = Layout(
            options.size, math.sqrt(options.samples), spec.camera.depths, self.strips.first_release.width
        )
        with workers.Pool(options.thread_count) as pool:
            self.survey = survey_of(view, self.layout, self.strips, folder, pool)
        warn_if_empty(self.survey, view, self.layout, spec.camera.depths[1], setup.interior)
        self.scale = zoom_scale(self.survey.times, self.survey.distances * self.layout.radius)
        self.maker = FrameMaker(spec, self.layout, self.scale)
        self.poses = self.maker.poses

    def frames(self, runs: list[range], in_planes: bool = False) -> Generator[np.ndarray, None, None]:
        """Made here. A cluster computes their strips."""
        return self.maker.frames(
            runs, self.strips, self.spec.options.thread_count, self.counts, in_planes, self.cluster
        )

    def running(self, runs: list[range], in_planes: bool = False) -> AbstractContextManager[Iterator[np.ndarray]]:
        """The frames, made a little ahead of whatever takes them. The work stops when the block ends."""
        frames = self.frames(runs, in_planes)
        is_alone = self.spec.options.thread_count == 1
        return contextlib.closing(frames) if is_alone else workers.ahead(frames, _FRAMES_AHEAD)
