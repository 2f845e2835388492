"""Where a ray lands. Newton's method finds a candidate from the ray's end, and the ray itself must then close on it."""

import contextlib
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import gmpy2

from deepzoom.dynamics.core.angles import angle_label, periods_of
from deepzoom.dynamics.core.component import Component
from deepzoom.dynamics.core.jets import critical_orbit
from deepzoom.dynamics.core.preperiodic import solve_misiurewicz
from deepzoom.dynamics.core.rays import RayPoint, inwards
from deepzoom.errors import InputError, NotFoundError
from deepzoom.support import newton, progress
from deepzoom.support.bignum import Complex, Float, raised
from deepzoom.support.newton import Verdict

_FIRST_PERIODS, _USUAL_PERIODS, _MOST_PERIODS, _SPARE_LEVELS = 2, 5, 40, 2000
_GROWTH = 1.25  # in levels, from one attempt to the next
# In sizes of a component. Its root lies within 1 of its nucleus, and that of any other with its period beyond 2.
_AT_ROOT = 1.1
_AT_NECK, _LONGEST_NECK = 0.5, 20
_DRAWING_STEPS, _DRAWN = 12, 0.01
_AT_POINT = 0.02  # of the distance within which a Misiurewicz point is the only one of its kind


@dataclass(frozen=True)
class Landing:
    point: Complex  # the nucleus of the component, or the Misiurewicz point
    preperiod: int  # of the point; 0 for a nucleus
    period: int
    scale: Float  # the component's size, or the distance to the point's first branches
    component: Component | None = None


def _on_component(end: Complex, before: Complex, period: int, power: int, bits: int) -> Landing | None:
    with contextlib.suppress(NotFoundError, InputError):
        component = Component(end if power == 2 else _drawn_in(end, period, power), period, power, bits, 128)
        with component.context:
            size = abs(component.size)
            landing = Landing(component.nucleus, 0, period, abs(component.size), component)
            if abs(end - before) > _AT_ROOT * size or abs(end - component.nucleus) > _LONGEST_NECK * size:
                return None
            # The root of a disc of a high power is at the end of a neck.
            is_near = abs(end - component.nucleus) < _AT_ROOT * size
            return landing if is_near or (power > 2 and abs(end - end_of(landing, end)) < _AT_NECK * size) else None
    return None


def _drawn_in(c: Complex, period: int, power: int) -> Complex:
    """Nearer to a nucleus, by Newton's method on ln(−z^k/c) before the return, which a high power does not steepen."""

    def step(c: Complex) -> tuple[Complex, Verdict]:
        z, d_dc = next(itertools.islice(critical_orbit(c, power), period - 2, None))
        miss = gmpy2.log(-raised(z, power) / c)
        if abs(miss) < _DRAWN:
            return c, Verdict.CONVERGED
        return c - miss / (power * d_dc / z - 1 / c), Verdict.STEPPED

    with gmpy2.context(precision=c.precision[0]):
        return c if period == 1 else newton.iterate(step, c, _DRAWING_STEPS).guess


def _on_point(end: Complex, before: Complex, periods: tuple[int, int], power: int, bits: int) -> Landing | None:
    """The point's orbit is a step behind its angle's, and several of the angle's steps may go round its cycle."""
    preperiod = periods[0] + 1
    longest = periods[1]
    for period in (each for each in range(1, longest + 1) if longest % each == 0):
        with contextlib.suppress(NotFoundError):
            point = solve_misiurewicz(end, preperiod, period, power, bits, 128)
            with gmpy2.context(precision=point.precision[0]):
                scale = min(
                    abs(z / d_dc) for z, d_dc in itertools.islice(critical_orbit(point, power), preperiod + longest)
                )
                if max(abs(end - point), abs(before - point)) < _AT_POINT * scale:
                    return Landing(point, preperiod, period, scale)
    return None


def _until(ray: Iterator[RayPoint], level: float, path: list[RayPoint], advance: progress.Advance) -> Complex:
    while not path or path[-1].time < level:
        path.append(next(ray))
        advance(max(path[-1].time, 0) ** 2)
    return path[-1].c


def land(angle: Fraction, power: int, bits: int) -> tuple[Landing, list[RayPoint], Iterator[RayPoint]]:
    """The landing, to `bits` after the point; the ray as far as it was needed; and the rest of it."""
    preperiod, period = periods = periods_of(angle, power)
    ray = inwards(angle, power)
    level = preperiod + _FIRST_PERIODS * period + 4
    path: list[RayPoint] = []
    with progress.stage("Ray", (preperiod + _USUAL_PERIODS * period) ** 2) as advance, progress.only_notes():
        while level < preperiod + _MOST_PERIODS * period + _SPARE_LEVELS:
            before, end = (_until(ray, each, path, advance) for each in (level, level + period))
            found = (
                _on_point(end, before, periods, power, bits)
                if preperiod
                else _on_component(end, before, period, power, bits)
            )
            if found:
                return found, path, ray
            level = max(level + period, preperiod + math.ceil((level - preperiod) * _GROWTH))
    raise NotFoundError(f"the ray {angle_label(angle)} did not close on any point of its period")


def end_of(landing: Landing, near: Complex) -> Complex:
    """The very point that the ray lands on, given a late point of it."""
    if not (component := landing.component):
        return landing.point
    with component.context:
        return component.boundary_at_zero(component.branch_beside(near))
