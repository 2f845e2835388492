"""A leg of a film: the part that is resampled from the exponential map about one place, and how that is framed."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from deepzoom.engine import Transform
from deepzoom.formats import Location
from deepzoom.search import stop_framing
from deepzoom.video.directing.curves import smoothstep
from deepzoom.view import View, log2_of

# Octaves before an aim, over which the frame comes to be centred on it; and after it, over which it glides on.
APPROACH, _GLIDE = (-6.0, -3.0), 2.5
_WHOLE_SET = -0.765, 2.47, 2.24  # for power 2: its middle, width and height
_MARGIN = 1.11  # round it


class Landmark(NamedTuple):
    depth: float  # log₂ of the zoom
    rotate: float  # degrees, as in a View
    middle: complex | None = None  # from the leg's centre, in half heights of its own frame


@dataclass(frozen=True)
class Leg:
    view: View
    opening: Landmark  # the whole set, filling the frame
    stops: tuple[Landmark, ...]
    is_watchful: bool  # whether the camera slows, turns and aims for each of those

    @property
    def depth(self) -> float:
        return log2_of(self.view.zoom)

    def offset(self, depths: np.ndarray, has_opening: bool = True) -> np.ndarray:
        """From its centre to the middle of the frame, in the plane and in half heights of the frame."""
        aims = [self.opening] * has_opening + [stop for stop in self.stops if self.is_watchful]
        total, left = np.zeros(len(depths), complex), np.ones(len(depths))  # the share that later aims have not taken
        for depth, _, middle in reversed(aims):
            if middle is not None and depth < self.depth:
                past = np.minimum(depths - depth, _GLIDE)
                share = smoothstep((past - APPROACH[0]) / (APPROACH[1] - APPROACH[0]))
                total += middle * 2**past * left * share * (1 - smoothstep(past / min(_GLIDE, self.depth - depth))) ** 2
                left *= 1 - smoothstep(past / _GLIDE + 1) * (past < _GLIDE)
        return total


def _opening(view: View, size: tuple[int, int]) -> Landmark:
    across = 2 * 2 ** (1 / (view.power - 1))
    middle, width, height = _WHOLE_SET if view.power == 2 else (0.0, across, across)
    way = middle - complex(float(view.re), float(view.im))
    transform = Transform.of(view.replace(rotate=0))
    corners = [transform.inverse(point) for point in (complex(width, height), complex(width, -height), 2 * way)]
    frame = _MARGIN * max(max(abs(corner.imag), abs(corner.real) * size[1] / size[0]) for corner in corners)
    return Landmark(math.log2(4 / frame), 0.0, way / (frame / 2))


def leg_to(location: Location, size: tuple[int, int], is_watchful: bool) -> Leg:
    opening = _opening(location.view, size)
    factor, turn = stop_framing(size)
    middles = [centre * factor for centre in location.centres] + [None] * len(location.stops)
    stops = [
        Landmark(
            log2_of(zoom) + math.log2(factor),
            rotate + turn,
            middle if log2_of(zoom) + math.log2(factor) >= opening.depth else None,
        )
        for (zoom, rotate), middle in zip(location.stops, middles, strict=False)
    ]
    return Leg(location.view, opening, tuple(stops), is_watchful)
