"""The nuclei of lowest period in a view."""

import contextlib
import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import gmpy2

from deepzoom import progress
from deepzoom.dynamics._numbers import Complex, Float, log2
from deepzoom.dynamics._orbit import compute_orbit, follow, nearest_return, nucleus_offset
from deepzoom.dynamics._size import Scales, scales_from
from deepzoom.engine.scene import LONGEST_AUTOMATIC_ORBIT
from deepzoom.errors import InputError, NotFoundError
from deepzoom.explore.minibrot import Minibrot, centre_and_radius, locate
from deepzoom.kernels.orbit import CLOSED
from deepzoom.view import View, check_view

_MOST_DISCS = 2000
_MOST_STEPS = 4 * LONGEST_AUTOMATIC_ORBIT


@dataclass(frozen=True)
class Sighting:
    """A nucleus known to about ten digits of the disc that it was seen in. Far cheaper than a Minibrot."""

    guess: Complex
    period: int
    scales: Scales


def _moved(centre: Complex, offset: Complex) -> Complex:
    with gmpy2.context(precision=centre.precision[0]):
        return centre + offset


def sight(centre: Complex, radius: Float, power: int, longest: int) -> tuple[int, Sighting | None]:
    """The first n at which a disc's image covers 0 (else minus the steps taken), and the nucleus if there is one."""
    # Twice the radius, since the test is only right to first order.
    orbit = compute_orbit(centre, power, log2(radius) - 8, log2(radius) + 1, longest)
    period = len(orbit.points) - 1
    if orbit.ending != CLOSED:
        return -period, None
    with gmpy2.context(precision=64):
        offset = nucleus_offset(orbit.points, power, 1.5 * radius, radius * 2.0**-24)
        if offset is None:
            return period, None
        _, by_c, by_z = follow(orbit.points, power, offset, replace=True)
        nearest = nearest_return(orbit.points)
        if by_z == 0:
            return period, None
        return period, Sighting(_moved(centre, offset), period, scales_from(by_c, by_z, nearest, power))


def sightings(centre: Complex, radius: Float, power: int, longest: int, smallest: float) -> Iterator[Sighting]:
    """Nuclei within `radius`, lowest period first, by splitting the square around it down to `smallest` of it."""
    order, steps = itertools.count(), 0
    squares: list[tuple[int, int, complex, float, Sighting | None]] = []
    seen: list[tuple[int, complex]] = []

    def examine(middle: complex, half: float) -> None:
        nonlocal steps
        with gmpy2.context(precision=64):
            offset, reach = middle * radius, half * math.sqrt(2) * radius
        period, found = sight(_moved(centre, offset), reach, power, longest)
        steps += abs(period)
        if period > 0:
            heapq.heappush(squares, (period, next(order), middle, half, found))

    examine(0j, 1.0)
    with progress.stage("Search", None) as advance:
        for count in range(_MOST_DISCS):
            if not squares or steps > _MOST_STEPS:
                return
            period, _, middle, half, found = heapq.heappop(squares)
            if found is not None:
                with gmpy2.context(precision=64):
                    place = complex((found.guess - centre) / radius)
                if abs(place) <= 1 and not any(p == period and abs(z - place) < 1e-6 for p, z in seen):
                    seen.append((period, place))
                    yield found
            for corner in (1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j) if half > smallest else ():
                if abs(middle + corner * half / 2) < 1 + half / math.sqrt(2):
                    examine(middle + corner * half / 2, half / 2)
            advance(count)


def find_minibrot(view: View) -> Minibrot:
    """The component of lowest period whose nucleus is in the view's central disc, of radius 2/zoom.

    `view.iterations` bounds the period. Raises NotFoundError if there is none.
    """
    centre, radius = centre_and_radius(check_view(view))
    for found in sightings(centre, radius, view.power, view.iterations or LONGEST_AUTOMATIC_ORBIT, 2.0**-8):
        with contextlib.suppress(NotFoundError, InputError):
            return locate(found.guess, found.period, view.power)
    bound = f" with a period up to {view.iterations:,}" if view.iterations else ""
    raise NotFoundError(f"there is no nucleus in this view{bound}; zoom out, or move to the edge of the set")
