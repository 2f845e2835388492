"""Places, and the small renders by which a dive looks at them."""

from dataclasses import dataclass

import gmpy2
import numpy as np

from deepzoom.engine import Reference, Scene, Setup, flat_grid
from deepzoom.search.minibrot import Minibrot, view_at
from deepzoom.support import workers
from deepzoom.support.bignum import Complex, Float, log2

SIDE = 72
_MOST_THREADS = 4  # more have too few pixels to share
_LONG_ORBIT, _DIGITS_AN_ORBIT = 30_000, 6  # its guard bits, and doubles, have that much to spare
_SPARE_BITS = 192
DIGITS_A_BIT = 0.30102999566398


def offsets(side: int) -> np.ndarray:
    """Of each pixel of a preview, in radii."""
    axis = (np.arange(side) + 0.5) / (side / 2) - 1
    return axis - 1j * axis[:, None]


def windows(values: np.ndarray, reach: int) -> np.ndarray:
    side = 2 * reach + 1
    return np.lib.stride_tricks.sliding_window_view(np.pad(values, reach, "edge"), (side, side))


def blurred(values: np.ndarray, reach: int) -> np.ndarray:
    return windows(values.astype(float), reach).mean(axis=(2, 3))


OFFSETS = offsets(SIDE)


@dataclass(frozen=True)
class Place:
    """A square of the plane."""

    centre: Complex
    radius: Float

    @property
    def depth(self) -> float:
        """In decimal digits."""
        return depth_of(self.radius)

    def within(self, offset: complex, shrink: float) -> "Place":
        """A smaller place, `offset` radii from the centre."""
        with gmpy2.context(precision=64):
            shift = offset * self.radius
            radius = self.radius / shrink
        with gmpy2.context(precision=max(int(-log2(radius)), 0) + _SPARE_BITS):
            return Place(self.centre + shift, radius)


def depth_of(size: Complex) -> float:
    return -log2(size) * DIGITS_A_BIT


@dataclass(frozen=True)
class Stop:
    """Where a leg ended."""

    minibrot: Minibrot
    landmark: Place  # worth seeing on the way to it
    found_in: Place
    pattern: Float  # the radius of the last closed shape on the way
    framing: tuple[Float, float] | None = None  # the half height and rotation that lay that shape across a wide frame
    first_copy: Complex | None = None  # where the middle of the pattern before has come to lie in it


class Preview:
    place: Place

    def __init__(
        self, place: Place, power: int, limit: int | None, outer: "Preview | None" = None, side: int = SIDE
    ) -> None:
        """Within an `outer` one that is not much larger, it makes do with that one's long orbit."""
        view = view_at(place.centre, place.radius, power).replace(iterations=limit)
        reference = None
        self._orbit_depth: float = place.depth
        if outer and outer._reference and place.depth < outer._orbit_depth + _DIGITS_AN_ORBIT:
            with gmpy2.context(precision=place.centre.precision[0]):
                reference = outer._reference.seen_from(place.centre - outer.place.centre)
            self._orbit_depth = outer._orbit_depth
        setup = Setup(min(workers.thread_count(None), _MOST_THREADS))
        scene = Scene(view, flat_grid(view, (side, side)), setup, reference)
        field = scene.field()
        reference = scene.plan.reference
        orbit = reference.orbit
        is_worth_keeping = orbit.length >= _LONG_ORBIT and not orbit.is_cut_short and not orbit.gates
        self._reference: Reference | None = reference if is_worth_keeping else None
        self.place = place
        self.time = field.escape_time
        self.distance = field.distance
        self.inside = np.isinf(self.time)
        self.typical_time = float(np.median(self.time[~self.inside])) if not self.inside.all() else 0.0
