"""Where the camera is in every frame, and which frames share a flat picture."""

import bisect
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from deepzoom.engine import Transform
from deepzoom.video.directing.curves import smoothstep
from deepzoom.video.directing.direction import Direction
from deepzoom.video.making.layout import REACH, Layout
from deepzoom.video.options import FilmOptions

MOST_BLUR_OCTAVES = 0.5  # a level's ring has room for this much movement while the shutter is open
_MOST_MOMENTS = 16  # of one exposure
_MOST_PAN = 0.85  # of the way to a corner: the finest level has room for an octave beyond it
_FEWEST_SHARING = 3  # frames: a shared picture is larger, so fewer would gain little
_FOCUS_SECONDS = 0.5
_CUT = 0.25  # a step so long hides a change of sharpness
_LEAST_REST = 0.04  # seconds


class Pose(NamedTuple):
    leg: int
    depth: float  # log₂ of the zoom
    rotate: float  # degrees, as in a View
    pan: complex  # from the leg's centre to the middle of the frame, in its pixels


class Shot(NamedTuple):
    key: int  # the frame whose pose its flat picture has
    is_wide: bool  # whether that has margins, for frames with other poses


class Hold(NamedTuple):
    """Frames of the camera at rest, which show the still itself."""

    frames: range
    focusing: tuple[float, float]  # the frames between which the still fades in,
    blurring: tuple[float, float]  # and out

    def focus(self, number: int) -> float:
        (unseen, whole), (still_whole, gone) = self.focusing, self.blurring
        rising = 1 if number >= whole else (number - unseen) / (whole - unseen)
        falling = 1 if number <= still_whole else (gone - number) / (gone - still_whole)
        return float(smoothstep(np.array(min(rising, falling))))


class Shots:
    def __init__(self, direction: Direction, layout: Layout, options: FilmOptions) -> None:
        self.times = direction.frame_times(options)
        self._views = direction.views
        self._layout = layout
        self.handedness = -1 if self._views[0].reflect else 1
        self.legs, self.depths, self.rotations, offsets = poses = direction.camera.at(self.times)
        self.pans = self._pans(offsets)
        self._sweeps = self._blur(direction, options) if options.motion_blur else None
        self.steps = self._steps()
        self._travel = np.append(0, np.cumsum(self.steps))
        self.holds = list(self._holds(self._rests(direction, poses), options.fps))
        self._starts, self._shots = self._grouped()

    def _pans(self, offsets: np.ndarray) -> np.ndarray:
        """The places of a tour share their mirror and stretch."""
        turns = np.array([view.rotate for view in self._views])[self.legs]
        pans = Transform.of(self._views[0].replace(rotate=0)).inverse(offsets * np.exp(-1j * np.radians(turns)))
        pans = pans * np.exp(-1j * self.handedness * np.radians(self.rotations - turns)) * self._layout.size[1] / 2
        return pans * np.minimum(_MOST_PAN * self._layout.radius / np.maximum(abs(pans), 1e-9), 1)

    def _blur(self, direction: Direction, options: FilmOptions) -> np.ndarray:
        """For each frame, how far depth and rotation move while the shutter is open."""
        opening, closing = (
            direction.camera.at(self.times + side * options.motion_blur / options.fps / 2) for side in (-1, 1)
        )
        sweeps = np.column_stack([closing.depth - opening.depth, closing.rotate - opening.rotate])
        return sweeps * np.minimum(MOST_BLUR_OCTAVES / (abs(sweeps[:, :1]) + 1e-12), 1)

    @property
    def most_blur(self) -> float:
        return 0.0 if self._sweeps is None else float(abs(self._sweeps[:, 0]).max())

    @property
    def movement(self) -> float:
        """The mean of `steps`, over the frames that move."""
        return float(self.steps.sum()) / max(int(np.count_nonzero(self.steps)), 1)

    def _steps(self) -> np.ndarray:
        """From each frame to the next, the most by which an edge moves, as a share of its distance from the middle."""
        size = self._layout.size
        growth = np.clip(np.diff(self.depths), -1, 1) * math.log(2)
        turn = np.radians(np.diff(self.rotations)) * self.handedness
        shift = abs(np.exp(-growth + 1j * turn) * self.pans[1:] - self.pans[:-1])
        return abs(growth) + abs(turn) * max(size) / min(size) + shift / (min(size) / 2) + (np.diff(self.legs) != 0)

    def _rests(self, direction: Direction, poses: Sequence[np.ndarray]) -> np.ndarray:
        rests = np.zeros(len(self.times), bool)
        for nearby in (self.times - _LEAST_REST, self.times + _LEAST_REST):
            is_same = np.all([here == there for here, there in zip(poses, direction.camera.at(nearby), strict=True)], 0)
            rests |= is_same & (nearby >= 0) & (nearby <= direction.camera.duration)
        return rests

    def _within_reach(self, number: int) -> range:
        here = self._travel[number]
        return range(*np.searchsorted(self._travel, [here - REACH, here + REACH]))

    def _holds(self, rests: np.ndarray, fps: float) -> Iterator[Hold]:
        """The still fades in as soon as its own picture can serve, and is whole by the middle of the hold."""
        goes_on = rests[1:] & rests[:-1] & (np.diff(self._travel) == 0)
        firsts = np.flatnonzero(rests & ~np.append(False, goes_on)).tolist()
        lasts = np.flatnonzero(rests & ~np.append(goes_on, False)).tolist()
        ramp = _FOCUS_SECONDS * fps
        for at, (first, last) in enumerate(zip(firsts, lasts, strict=True)):
            near, middle = self._within_reach(first), (first + last) / 2
            start = max(near.start - 1, first - ramp, (lasts[at - 1] + first) / 2 if at else -1)
            end = min(near.stop, last + ramp, (last + firsts[at + 1]) / 2 if at + 1 < len(firsts) else len(rests))
            focusing = (start, min(start + ramp, math.floor(middle))) if first else (-1, -1)
            blurring = (max(end - ramp, math.ceil(middle)), end) if last + 1 < len(rests) else (last + 1, last + 1)
            if first and self.steps[first - 1] > _CUT:
                focusing = (first - 0.5, first)
            if last < len(self.steps) and self.steps[last] > _CUT:
                blurring = (last, last + 0.5)
            yield Hold(range(first, last + 1), focusing, blurring)

    def _grouped(self) -> tuple[list[int], list[Shot]]:
        starts, shots, start = [], [], 0
        while start < len(self.times):
            key = self._within_reach(start)[-1]
            stop = self._within_reach(key).stop
            if stop - start < _FEWEST_SHARING:
                key, stop = start, start + 1
            starts.append(start)
            shots.append(Shot(key, bool(self._travel[stop - 1] > self._travel[start])))
            start = stop
        return starts, shots

    def shot_of(self, number: int) -> Shot:
        return self._shots[bisect.bisect(self._starts, number) - 1]

    def hold_near(self, number: int) -> Hold | None:
        at = bisect.bisect(self.holds, float(number), key=lambda hold: hold.focusing[0]) - 1
        return self.holds[at] if at >= 0 and number < self.holds[at].blurring[1] else None

    def pose(self, number: int) -> Pose:
        return Pose(
            int(self.legs[number]),
            float(self.depths[number]),
            float(self.rotations[number]),
            complex(self.pans[number]),
        )

    def turn_of(self, pose: Pose) -> float:
        """Degrees from a direction in a picture to the same one in its leg's strips."""
        return self.handedness * (pose.rotate - self._views[pose.leg].rotate)

    def exposure(self, number: int) -> np.ndarray:
        """Rows of a depth and such a turn, at even moments while the shutter is open."""
        pose = self.pose(number)
        sweep = np.zeros(2) if self._sweeps is None else self._sweeps[number] * (1, self.handedness)
        travel = self._layout.radius * math.hypot(sweep[0] * math.log(2), math.radians(sweep[1]))
        count = min(max(math.ceil(travel / 1.5), 1), _MOST_MOMENTS)
        return np.array([pose.depth, self.turn_of(pose)]) + np.outer((np.arange(count) + 0.5) / count - 0.5, sweep)

    def warp(self, number: int, key: int) -> tuple[complex, complex]:
        """A frame's pixel at z from its middle, with y up, is at factor·z + shift from the middle of the key's."""
        pose, other = self.pose(number), self.pose(key)
        factor = np.exp(
            (other.depth - pose.depth) * math.log(2) + 1j * math.radians(self.turn_of(pose) - self.turn_of(other))
        )
        return complex(factor), complex(factor * pose.pan - other.pan)
