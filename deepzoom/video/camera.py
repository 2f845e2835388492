"""Where the camera is at each moment."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from deepzoom.engine import Transform
from deepzoom.errors import InputError
from deepzoom.formats import Keyframe, Location, load_script
from deepzoom.search import stop_framing
from deepzoom.support.files import PathLike
from deepzoom.video import pacing
from deepzoom.video.options import FilmOptions
from deepzoom.view import View, log2_of

MOST_FRAMES = 5_000_000
_EASE_SECONDS = 2.0
_STEPS_PER_OCTAVE = 16
# Octaves before an aim, over which the frame comes to be centred on it; and after it, over which it glides on.
_APPROACH, _GLIDE = (-6.0, -3.0), 2.5
_WHOLE_SET = -0.765, 2.47, 2.24  # for power 2: its middle, width and height
_MARGIN = 1.11  # round it


class Pose(NamedTuple):
    depth: float  # log₂ of the zoom
    rotate: float  # degrees, as in a View
    offset: float = 0.0  # of the palette, in cycles


def _smoothstep(x: float) -> float:
    x = min(max(x, 0), 1)
    return x * x * (3 - 2 * x)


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
    # What it is centred on along the way: rows of a depth, and the re and im of a place in half heights of that frame.
    aims: np.ndarray = field(default_factory=lambda: np.zeros((0, 3)))

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    @property
    def depths(self) -> tuple[float, float]:
        return float(self.poses[:, 0].min()), float(self.poses[:, 0].max())

    def at(self, times: np.ndarray) -> np.ndarray:
        return np.stack([smooth_curve(self.times, column, times) for column in self.poses.T], axis=-1)

    def reversed(self) -> "Camera":
        return Camera(self.duration - self.times[::-1], self.poses[::-1], self.aims)

    def offset(self, depth: float) -> complex:
        """From the destination to the middle of the frame, in the plane and in half heights of the frame."""
        total, left = 0j, 1.0  # the share that later aims have not taken
        for aim_depth, re, im in self.aims[::-1]:
            if _APPROACH[0] < (past := depth - aim_depth) < _GLIDE:
                glide = min(_GLIDE, self.depths[1] - aim_depth)
                share = _smoothstep((past - _APPROACH[0]) / (_APPROACH[1] - _APPROACH[0]))
                total += complex(re, im) * 2**past * left * share * (1 - _smoothstep(past / glide)) ** 2
                left *= 1 - _smoothstep(past / _GLIDE + 1)
        return total


def _turns(start: Pose, end: Pose, stops: Sequence[Pose]) -> tuple[np.ndarray, np.ndarray]:
    """Shares of the way, and rotations: each the nearest to the last that shows the same thing."""
    shares, angles = [0.0], [start.rotate]
    for stop in stops:
        share = (stop.depth - start.depth) / (end.depth - start.depth)
        if shares[-1] < share < 1:
            shares.append(share)
            angles.append(angles[-1] + math.remainder(stop.rotate - angles[-1], 180))
    return np.array([*shares, 1]), np.array([*angles, angles[-1] + math.remainder(end.rotate - angles[-1], 360)])


def _clock(depths: np.ndarray, stops: Sequence[float], options: FilmOptions) -> tuple[np.ndarray, float, float]:
    """The time at each depth if there were no easing; and the seconds of easing, and of rest, at each end."""
    duration, hold = options.duration, options.hold
    if hold is None:
        hold = 1.0 if duration is None else min(1.0, duration / 10)
    added = pacing.lingering(depths, stops, options.linger)
    if options.is_directed and stops:
        passing = pacing.directed(depths, stops)
    else:
        passing = np.linspace(
            0, max(abs(depths[-1] - depths[0]) / (options.speed or pacing.DEFAULT_SPEED), 0.25), len(depths)
        )
    if duration is None:
        return passing + added, min(_EASE_SECONDS, passing[-1] / 2), hold
    if (moving := duration - 2 * hold - added[-1]) <= 0:
        raise InputError(f"the holds and lingering take {duration - moving:g} s, so the duration must be longer")
    ease = min(_EASE_SECONDS, moving / 3)
    return passing * ((moving - ease) / passing[-1]) + added, ease, hold


def flight(start: Pose, end: Pose, stops: Sequence[Pose], options: FilmOptions) -> Camera:
    """Eased and held at both ends. It slows and turns at each stop, unless its pace is even and it does not linger."""
    is_watching = options.linger or options.is_directed
    stops = [stop for stop in stops if start.depth < stop.depth < end.depth] if is_watching else []
    shares = np.linspace(0, 1, int(abs(end.depth - start.depth) * _STEPS_PER_OCTAVE) + 2)
    depths = start.depth + shares * (end.depth - start.depth)
    clock, ease, hold = _clock(depths, [stop.depth for stop in stops], options)
    ramp = np.linspace(0, 1, 24)
    eased = ease * (ramp**3 - ramp**4 / 2)  # the distance covered while speed rises by a smoothstep
    middle = np.linspace(ease / 2, clock[-1] - ease / 2, len(shares) + 8)[1:-1]
    readings = np.concatenate([eased, middle, clock[-1] - eased[::-1]])
    times = hold + np.concatenate([ease * ramp, middle + ease / 2, clock[-1] + ease * ramp])
    reached = np.interp(readings, clock, shares)
    if hold:
        times = np.concatenate([[0], times, [times[-1] + hold]])
        reached = np.pad(reached, 1, "edge")
    depths = start.depth + reached * (end.depth - start.depth)
    return Camera(times, np.stack([depths, smooth_curve(*_turns(start, end, stops), reached), 0 * reached], axis=1))


def _opening(view: View, size: tuple[int, int]) -> tuple[float, complex]:
    """The depth at which the whole set fills the frame, and the way from the destination to its middle."""
    across = 2 * 2 ** (1 / (view.power - 1))
    middle, width, height = _WHOLE_SET if view.power == 2 else (0.0, across, across)
    way = middle - complex(float(view.re), float(view.im))
    transform = Transform.of(view.replace(rotate=0))
    corners = [transform.inverse(point) for point in (complex(width, height), complex(width, -height), 2 * way)]
    frame = _MARGIN * max(max(abs(corner.imag), abs(corner.real) * size[1] / size[0]) for corner in corners)
    return math.log2(4 / frame), way / (frame / 2)


def _flown(location: Location, end: Pose, options: FilmOptions) -> Camera:
    if options.linger and not location.stops:
        raise InputError("`linger` needs the stops of a dive, and this destination has none")
    depth, way = _opening(location.view, options.size)
    factor, turn = stop_framing(options.size)
    closer = math.log2(factor)
    stops = [Pose(log2_of(zoom) + closer, rotate + turn) for zoom, rotate in location.stops]
    camera = flight(Pose(min(depth, end.depth), 0.0), end, stops, options)
    aims = [(depth, way)]
    if options.linger or options.is_directed:
        aims += [(stop.depth, centre * 2**closer) for stop, centre in zip(stops, location.centres, strict=False)]
    table = [(at, place.real, place.imag) for at, place in aims if depth <= at < end.depth]
    return replace(camera, aims=np.array(table).reshape(-1, 3))


def _scripted(path: PathLike, view: View, end: Pose, size: tuple[int, int]) -> Camera:
    """It is centred on its destination throughout, so by default it starts with room for the set on the far side."""
    reach = abs(complex(float(view.re), float(view.im))) + (1.3 if view.power == 2 else 1.2)
    start = Pose(min(math.log2(2 * min(size[0] / size[1], 1) / max(reach, 2)), end.depth), 0.0)
    frames = load_script(path, Keyframe(0, *start), Keyframe(0, *end))
    held = [frames[0]._replace(time=0.0)] if frames[0].time > 0 else []
    table = np.array(held + frames)
    return Camera(table[:, 0].copy(), table[:, 1:].copy())


def camera_for(location: Location, options: FilmOptions) -> Camera:
    """The way from the whole set to a location."""
    view, script = location.view, options.script
    end = Pose(log2_of(view.zoom), view.rotate)
    camera = _flown(location, end, options) if script is None else _scripted(script, view, end, options.size)
    if camera.duration * options.fps > MOST_FRAMES:
        raise InputError(f"the film would have {camera.duration * options.fps:,.0f} frames, more than {MOST_FRAMES:,}")
    return camera.reversed() if options.reverse else camera
