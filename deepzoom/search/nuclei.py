"""The nuclei of lowest period in a view."""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import gmpy2

from deepzoom.dynamics.core import Scales, scales_from
from deepzoom.orbit import PATIENT_STEPS, Goal, WalkedOrbit, compute_orbit
from deepzoom.support import progress
from deepzoom.support.bignum import Complex, Float, log2

_MOST_DISCS = 2000
_MOST_STEPS = 4 * PATIENT_STEPS


@dataclass(frozen=True)
class RoughNucleus:
    """A nucleus known to about ten digits of the disc that it was seen in. Far cheaper than a Minibrot."""

    guess: Complex
    period: int
    scales: Scales


def _moved(centre: Complex, offset: Complex) -> Complex:
    with gmpy2.context(precision=centre.precision[0]):
        return centre + offset


class InDisc(NamedTuple):
    period: int | None  # the first n at which the disc's image covers 0
    nucleus: RoughNucleus | None
    steps_walked: float


def nucleus_in_disc(centre: Complex, radius: Float, power: int, longest: int | None) -> InDisc:
    # Twice the radius, since the test is only right to first order.
    orbit = compute_orbit(Goal(centre, power, log2(radius) - 8, log2(radius) + 1, longest))
    if not orbit.has_closed:
        return InDisc(None, None, orbit.steps_walked)
    found = None
    with gmpy2.context(precision=64):
        offset = orbit.nucleus_offset(1.5 * radius, radius * 2.0**-24)
        if offset is not None:
            _, d_dc, d_dz = orbit.move(offset) if isinstance(orbit, WalkedOrbit) else orbit.nearby(offset)
            if d_dz != 0:
                scales = scales_from(d_dc, d_dz, orbit.nearest_return(), power)
                found = RoughNucleus(_moved(centre, offset), orbit.length, scales)
    return InDisc(orbit.length, found, orbit.steps_walked)


def nuclei_in(
    centre: Complex, radius: Float, power: int, longest: int | None, smallest: float
) -> Iterator[RoughNucleus]:
    """Nuclei within `radius`, lowest period first, by splitting the square around it down to `smallest` of it."""
    order = itertools.count()
    steps = 0.0
    squares: list[tuple[int, int, complex, float, RoughNucleus | None]] = []
    seen: list[tuple[int, complex]] = []

    def examine(middle: complex, half: float) -> None:
        nonlocal steps
        with gmpy2.context(precision=64):
            offset, reach = middle * radius, half * math.sqrt(2) * radius
        period, found, steps_walked = nucleus_in_disc(_moved(centre, offset), reach, power, longest)
        steps += steps_walked
        if period:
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
