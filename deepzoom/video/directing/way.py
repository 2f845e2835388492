"""The camera's path, without its timing. Distance along it is counted in doublings, or what looks as much movement."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import gmpy2
import numpy as np

from deepzoom.engine import Transform
from deepzoom.search import centre_and_radius
from deepzoom.video.directing.curves import smoothstep, track
from deepzoom.video.directing.legs import APPROACH, Leg

_LN2 = math.log(2)
_APART = 0.35  # at the widest point between two places, how far each is from the middle, in the frame's shorter halves
_LEAVING = 2.0  # doublings in which the frame lets go of what it was aimed at
_SAME_CENTRE = 1e-6  # of the smaller frame


class Waypoint(NamedTuple):
    leg: int
    depth: float
    rotate: float | None = None  # that shows it best, if any does
    symmetry: float = 360  # degrees by which it may be turned and look as well


class Poses(NamedTuple):
    """Where the camera is: an array of each."""

    leg: np.ndarray
    depth: np.ndarray  # log₂ of the zoom
    rotate: np.ndarray  # degrees, as in a View
    offset: np.ndarray  # from the leg's centre to the middle of the frame, in the plane and in half heights


Placed = tuple[np.ndarray, np.ndarray, np.ndarray]  # leg, depth and offset


@dataclass(frozen=True)
class _Descent:
    """Straight in or out, within one leg."""

    number: int
    leg: Leg
    start: float
    end: float

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    def at(self, along: np.ndarray) -> Placed:
        depth = np.where(along < self.length, self.start + np.copysign(along, self.end - self.start), self.end)
        return np.full(len(along), self.number), depth, self.leg.offset(depth)

    def stops(self) -> list[tuple[float, float]]:
        """How far along each is that it passes on the way in, and its rotation."""
        passed = [stop for stop in self.leg.stops if self.start < stop.depth < self.end and self.leg.is_watchful]
        return [(stop.depth - self.start, stop.rotate) for stop in passed]


def _log_cosh(x: np.ndarray | float) -> np.ndarray:
    return np.logaddexp(x, -x) - _LN2


def _sinh_over_cosh(x: np.ndarray, y: float) -> np.ndarray:
    """For those that are too large to be worked out apart."""
    return (np.exp(np.minimum(x - _log_cosh(y), 9)) - np.exp(np.minimum(-x - _log_cosh(y), 9))) / 2


class _Crossing:
    """Out, across and in, by the path of even apparent speed of van Wijk and Nuij (2003).

    With the frame's size as height above the plane, that is a semicircle, and s is the hyperbolic distance from its
    top. The map changes half way between the centres.
    """

    def __init__(self, start: Waypoint, end: Waypoint, legs: Sequence[Leg], shorter_half: float) -> None:
        self._ends = start, end
        self._legs = legs[start.leg], legs[end.leg]
        first, second = (centre_and_radius(leg.view)[0] for leg in self._legs)
        with gmpy2.context(precision=64):
            way = second - first
            self._heading = complex(way / abs(way)) if way != 0 else 1 + 0j
            self._heading *= _APART * shorter_half / abs(Transform.of(self._legs[0].view).inverse(self._heading))
            units = [abs(self._heading) * gmpy2.exp2(1 - each.depth) for each in self._ends]
            distance = max(abs(way), _SAME_CENTRE * min(units))
            before, after = (unit / distance for unit in units)
            squares = after**2 - before**2
            self._first = float(gmpy2.asinh(-(1 + squares) / 2 / before))
            self._last = float(gmpy2.asinh((1 - squares) / 2 / after))
            self._middle = float(gmpy2.asinh(-squares / gmpy2.sqrt(1 + 2 * (before**2 + after**2))))
        self.length = (self._last - self._first) / _LN2
        self.change = (self._middle - self._first) / _LN2  # how far along the map changes

    def at(self, along: np.ndarray) -> Placed:
        (start, end), (leaving, arriving) = self._ends, self._legs
        s = self._first + along * _LN2
        is_past = along >= self.change
        outward = start.depth + (_log_cosh(s) - _log_cosh(self._first)) / _LN2
        inward = np.where(along < self.length, end.depth + (_log_cosh(s) - _log_cosh(self._last)) / _LN2, end.depth)
        letting_go = 1 - smoothstep(along / min(_LEAVING, self.change))
        taking_up = smoothstep((along - self.change) / min(-APPROACH[0], self.length - self.change))
        away = self._heading * _sinh_over_cosh(s - self._first, self._first)
        away += leaving.offset(np.array([start.depth])) * letting_go
        short = self._heading * _sinh_over_cosh(s - self._last, self._last) * (along < self.length)
        short += arriving.offset(inward, has_opening=end.depth < arriving.depth) * taking_up
        return np.where(is_past, end.leg, start.leg), np.where(is_past, inward, outward), np.where(is_past, short, away)

    def stops(self) -> list[tuple[float, float]]:
        end, leg = self._ends[1], self._legs[1]
        ahead = [(self.length - (end.depth - stop.depth), stop.rotate) for stop in leg.stops if leg.is_watchful]
        return [stop for stop in ahead if self.change - APPROACH[0] < stop[0] < self.length and self._last > 0]


class Way:
    def __init__(self, waypoints: Sequence[Waypoint], legs: Sequence[Leg], size: tuple[int, int]) -> None:
        self._moves: list[_Descent | _Crossing] = [
            _Descent(start.leg, legs[start.leg], start.depth, end.depth)
            if start.leg == end.leg
            else _Crossing(start, end, legs, min(size) / size[1])
            for start, end in itertools.pairwise(waypoints)
        ]
        self.alongs = np.append(0, np.cumsum([move.length for move in self._moves]))  # of the waypoints
        starts = list(zip(self.alongs, self._moves, strict=False))
        passed = [(start + along, rotate) for start, move in starts for along, rotate in move.stops()]
        self.stops = [along for along, _ in passed]  # that lie between the waypoints
        self.changes = [start + move.change for start, move in starts if isinstance(move, _Crossing)]

        # Each rotation is the nearest to the last that shows the same thing.
        wanted = [(along, each.rotate, each.symmetry) for along, each in zip(self.alongs, waypoints, strict=True)]
        wanted += [(along, rotate, 180) for along, rotate in passed]
        turns = {0.0: waypoints[0].rotate or 0.0}
        for along, rotate, symmetry in sorted(wanted, key=lambda each: each[0]):
            if rotate is not None:
                last = turns[max(turns)]
                turns[along] = last + math.remainder(rotate - last, symmetry)
        self._rotation = track(turns)

    def __call__(self, along: np.ndarray) -> Poses:
        poses = Poses(
            np.zeros(len(along), int), np.zeros(len(along)), self._rotation(along), np.zeros(len(along), complex)
        )
        numbers = np.clip(np.searchsorted(self.alongs, along) - 1, 0, len(self._moves) - 1)
        for number in np.unique(numbers):
            move, here = self._moves[number], numbers == number
            within = np.where(along[here] < self.alongs[number + 1], along[here] - self.alongs[number], move.length)
            poses.leg[here], poses.depth[here], poses.offset[here] = move.at(within)
        return poses
