"""Show that points are inside, by finding an attracting cycle with Newton's method.

Near the edge of a component an orbit takes very many steps to contract, but Newton's method needs
only a few periods. The map is that of an `engine.chart.Chart`: a polynomial in Z^k.
"""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.numbers import raised_lanes
from deepzoom.kernels.simd import (
    WIDTH,
    ComplexLanes,
    Lanes,
    Mask,
    align_stack,
    any_lane,
    equal,
    inline,
    join,
    kernel,
    load,
    maximum,
    muladd,
    norm,
    spread,
    sqrt,
    store,
    where,
)

WIDEST = 5.0  # no bounded orbit has a larger |Z^k|
_NEWTON_STEPS = 32
_WHOLE = 2.0**52  # adding this rounds to a whole number
_STEADY = 2.0**-7  # of its distance from the unit circle: a change in the multiplier that cannot matter


class _Map(NamedTuple):
    power: int
    degree: int
    coefficients: np.ndarray  # of each lane
    widest: float  # the |Z^k| up to which it holds


@inline
def _coefficient(coefficients: np.ndarray, i: int) -> ComplexLanes:
    return join(load(coefficients, 2 * i * WIDTH), load(coefficients, (2 * i + 1) * WIDTH))


@inline
def _step(chart: _Map, z: ComplexLanes) -> tuple[ComplexLanes, ComplexLanes, Mask]:
    """The next point, the map's derivative, and where the polynomial holds."""
    power, degree, coefficients, widest = chart
    if degree == 1 and power == 2:  # the plain map, which is by far the commonest
        return muladd(z, z, _coefficient(coefficients, 0)), z + z, norm(z) < widest
    lower = z if power == 2 else raised_lanes(z, power - 1)
    w, by_w = lower * z, _coefficient(coefficients, degree)
    value = muladd(by_w, w, _coefficient(coefficients, degree - 1))
    for i in range(degree - 2, -1, -1):
        value, by_w = muladd(value, w, _coefficient(coefficients, i)), muladd(by_w, w, value)
    return value, by_w * lower * power, norm(w) < widest * widest


@inline
def _nearest_returns(chart: _Map, steps: int) -> tuple[Lanes, Lanes, Mask]:
    """The last two steps at which the critical orbit came nearer to 0 than ever, and where it stayed in bounds."""
    z, latest, before, least = spread(0j), spread(1.0), spread(1.0), spread(np.inf)
    bounded = latest > 0.0
    for n in range(1, steps + 1):
        z, _, holds = _step(chart, z)
        nearer, bounded = norm(z) < least, bounded & holds
        before, latest = where(nearer, latest, before), where(nearer, n, latest)
        least = where(nearer, 0.99 * norm(z), least)  # clearly nearer, or rounding would set records
    return latest, before, bounded


@inline
def _common_divisor(a: Lanes, b: Lanes) -> Lanes:
    while any_lane(b > 0.0):
        quotient = (a / b + _WHOLE) - _WHOLE
        rest = a - quotient * b
        a, b = where(b > 0.0, b, a), where(b > 0.0, maximum(rest, -rest), 0.0)
    return a


@inline
def _round_trip(chart: _Map, z: ComplexLanes, period: Lanes, active: Mask) -> tuple[ComplexLanes, ComplexLanes, Mask]:
    """Where each lane's period takes z, the derivative of that, and which lanes stayed in bounds."""
    multiplier, n, running = spread(1 + 0j), 0, active
    while any_lane(running):
        after, slope, holds = _step(chart, z)
        z, multiplier = where(running, after, z), where(running, multiplier * slope, multiplier)
        active, n = active & (holds | ~running), n + 1
        running = active & (period > n)
    return z, multiplier, active


@inline
def _attracts(chart: _Map, period: Lanes, active: Mask) -> Mask:
    """Where Newton's method, from 0, settles on a periodic point that attracts."""
    point, previous = spread(0j), spread(complex(np.inf))
    found = was_steady = period < 0.0
    for _ in range(_NEWTON_STEPS if any_lane(active) else 0):
        z, multiplier, active = _round_trip(chart, point, period, active)
        margin = 1.0 - sqrt(norm(multiplier))
        is_steady = norm(multiplier - previous) < norm(margin * _STEADY)
        converged = active & is_steady & was_steady
        found, active = found | (converged & (margin > 0.0)), active & ~converged
        if not any_lane(active):
            break
        gap = 1.0 - multiplier
        point = muladd(z - point, join(gap.real, -gap.imag) * (1.0 / norm(gap)), point)
        previous, was_steady = multiplier, is_steady
    return found


@kernel
def attracted(
    terms: np.ndarray,
    widest: float,
    power: int,
    xs: np.ndarray,
    steps: int,
    coefficients: np.ndarray,
    verdicts: np.ndarray,
) -> None:
    """Set the verdict to 1 for each x with a cycle of up to `steps`.

    `xs` has a row of real and one of imaginary parts, in whole packets. `coefficients` is scratch.
    """
    align_stack()
    degree = len(terms) - 1
    chart = _Map(power, degree, coefficients, widest)
    for first in range(0, len(verdicts), WIDTH):
        x = join(load(xs[0], first), load(xs[1], first))
        for i in range(degree + 1):
            coefficient = spread(0j)
            for j in range(degree - i, -1, -1):
                coefficient = muladd(coefficient, x, terms[j, i])
            store(coefficients, 2 * i * WIDTH, coefficient.real)
            store(coefficients, (2 * i + 1) * WIDTH, coefficient.imag)
        # Returns that follow the cycle's own are at multiples of its period, which share no other factor.
        latest, before, untried = _nearest_returns(chart, steps)
        period, inside = _common_divisor(latest, before), latest < 0.0
        for _ in range(2):
            found = _attracts(chart, period, untried)
            period, inside, untried = latest, inside | found, untried & ~found & ~equal(period, latest)
        store(verdicts, first, where(inside, 1.0, 0.0))
