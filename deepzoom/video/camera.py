"""Where the camera is at each moment."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from deepzoom.errors import InputError
from deepzoom.files import PathLike
from deepzoom.formats import Keyframe, Location, load_script
from deepzoom.video.options import FilmOptions
from deepzoom.view import log2_of

MOST_FRAMES = 5_000_000
DEFAULT_SPEED = 2.0  # doublings a second
_EASE_SECONDS = 2.0
_LINGER_OCTAVES = 1.1
_STEPS_PER_OCTAVE = 16


class Pose(NamedTuple):
    depth: float  # log₂ of the zoom
    rotate: float  # degrees, as in a View
    offset: float = 0.0  # of the palette, in cycles


def smooth_curve(knots: np.ndarray, values: np.ndarray, at: np.ndarray) -> np.ndarray:
    """A cubic through the values that starts and ends at rest and never overshoots (Fritsch and Butland's slopes)."""
    widths = np.diff(knots)
    slopes = np.diff(values) / widths
    before, after = slopes[:-1], slopes[1:]
    weight_before, weight_after = widths[:-1] + 2 * widths[1:], 2 * widths[:-1] + widths[1:]
    with np.errstate(all="ignore"):
        inner = (weight_before + weight_after) / (weight_before / before + weight_after / after)
    tangents = np.pad(np.where(before * after > 0, inner, 0), 1)
    i = np.clip(np.searchsorted(knots, at) - 1, 0, len(widths) - 1)
    t = np.clip((at - knots[i]) / widths[i], 0, 1)
    bend = (1 - t) * (tangents[i] - slopes[i]) - t * (tangents[i + 1] - slopes[i])
    return values[i] + widths[i] * t * (slopes[i] + (1 - t) * bend)


@dataclass(frozen=True)
class Camera:
    """Keyframes, with a smooth curve through them."""

    times: np.ndarray  # seconds, rising from 0
    poses: np.ndarray  # a row for each

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    @property
    def depths(self) -> tuple[float, float]:
        return float(self.poses[:, 0].min()), float(self.poses[:, 0].max())

    def at(self, times: np.ndarray) -> np.ndarray:
        return np.stack([smooth_curve(self.times, column, times) for column in self.poses.T], axis=-1)

    def reversed(self) -> "Camera":
        return Camera(self.duration - self.times[::-1], self.poses[::-1])


def _turns(start: Pose, end: Pose, stops: Sequence[Pose]) -> tuple[np.ndarray, np.ndarray]:
    """Shares of the way, and rotations: each the nearest to the last that shows the same thing."""
    shares, angles = [0.0], [start.rotate]
    for stop in stops:
        share = (stop.depth - start.depth) / (end.depth - start.depth)
        if shares[-1] < share < 1:
            shares.append(share)
            angles.append(angles[-1] + math.remainder(stop.rotate - angles[-1], 180))
    return np.array([*shares, 1]), np.array([*angles, angles[-1] + math.remainder(end.rotate - angles[-1], 360)])


def flight(start: Pose, end: Pose, stops: Sequence[Pose], options: FilmOptions) -> Camera:
    """Even speed in log zoom, eased and held at both ends, and `linger` seconds slower about each stop."""
    duration, hold, linger = options.duration, options.hold, options.linger
    octaves = abs(end.depth - start.depth)
    stops = [stop for stop in stops if start.depth < stop.depth < end.depth] if linger else []
    if hold is None:
        hold = 1.0 if duration is None else min(1.0, duration / 10)
    lingering = linger * len(stops)
    if duration is None:
        cruise = max(octaves / (options.speed or DEFAULT_SPEED), 0.25)
        ease = min(_EASE_SECONDS, cruise / 2)
    else:
        moving = duration - 2 * hold - lingering
        if moving <= 0:
            raise InputError(f"the holds and lingering take {duration - moving:g} s, so the duration must be longer")
        ease = min(_EASE_SECONDS, moving / 3)
        cruise = moving - ease

    # A clock that runs evenly but for the easing, and the share of the way reached at each of its readings.
    shares = np.linspace(0, 1, int(octaves * _STEPS_PER_OCTAVE) + 2)
    clock = cruise * shares
    for stop in stops:
        slowing = np.tanh((start.depth + shares * octaves - stop.depth) / _LINGER_OCTAVES)
        clock += linger * (slowing - slowing[0]) / (slowing[-1] - slowing[0])
    ramp = np.linspace(0, 1, 24)
    eased = ease * (ramp**3 - ramp**4 / 2)  # the distance covered while speed rises by a smoothstep
    middle = np.linspace(ease / 2, clock[-1] - ease / 2, len(shares) + 8)[1:-1]
    readings = np.concatenate([eased, middle, clock[-1] - eased[::-1]])
    times = hold + np.concatenate([ease * ramp, middle + ease / 2, clock[-1] + ease * ramp])
    reached = np.interp(readings, clock, shares)
    if hold:
        times, reached = np.concatenate([[0], times, [times[-1] + hold]]), np.pad(reached, 1, "edge")
    depths = start.depth + reached * (end.depth - start.depth)
    return Camera(times, np.stack([depths, smooth_curve(*_turns(start, end, stops), reached), 0 * reached], axis=1))


def _scripted(path: PathLike, start: Pose, end: Pose) -> Camera:
    frames = load_script(path, Keyframe(0, *start), Keyframe(0, *end))
    held = [frames[0]._replace(time=0.0)] if frames[0].time > 0 else []
    table = np.array(held + frames)
    return Camera(table[:, 0].copy(), table[:, 1:].copy())


def camera_for(location: Location, options: FilmOptions) -> Camera:
    """The way from the whole set to a location."""
    view = location.view
    end = Pose(log2_of(view.zoom), view.rotate)
    # The film is centred on its destination, so the whole set needs room on the far side.
    reach = abs(complex(float(view.re), float(view.im))) + (1.3 if view.power == 2 else 1.2)
    upright = min(options.size[0] / options.size[1], 1)
    start = Pose(min(math.log2(2 * upright / max(reach, 2)), end.depth), 0.0)
    if options.script is not None:
        camera = _scripted(options.script, start, end)
    elif options.linger and not location.stops:
        raise InputError("linger needs the stops of a dive, and this destination has none")
    else:
        camera = flight(start, end, [Pose(log2_of(zoom), rotate) for zoom, rotate in location.stops], options)
    if camera.duration * options.fps > MOST_FRAMES:
        raise InputError(f"the film would have {camera.duration * options.fps:,.0f} frames, more than {MOST_FRAMES:,}")
    return camera.reversed() if options.reverse else camera
