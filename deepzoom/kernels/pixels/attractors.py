"""Show that points are inside, by finding an attracting cycle with Newton's method.

Near the edge of a component an orbit takes very many steps to contract, but Newton's method needs
only a few periods. The map is that of an `engine.chart.Chart`: a polynomial in w = ζ^k.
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
    broadcast,
    equal,
    from_parts,
    inline,
    kernel,
    load,
    maximum,
    muladd,
    norm,
    sqrt,
    store,
    where,
)

LARGEST_BOUNDED = 5.0  # no bounded orbit has a larger |w|
_NEWTON_STEPS = 32
_ROUNDER = 2.0**52  # adding this rounds to a whole number
_CLEARLY_NEARER = 0.99  # on |z|²; or else rounding would set records
_STEADY = 2.0**-7  # of its distance from the unit circle: a change in the multiplier that cannot matter


class _Map(NamedTuple):
    power: int
    degree: int
    coefficients: np.ndarray  # of each lane
    largest_w: float  # up to which it holds


@inline
def _coefficient(coefficients: np.ndarray, i: int) -> ComplexLanes:
    return from_parts(load(coefficients, 2 * i * WIDTH), load(coefficients, (2 * i + 1) * WIDTH))


@inline
def _step(chart: _Map, z: ComplexLanes) -> tuple[ComplexLanes, ComplexLanes, Mask]:
    """The next point, the map's derivative, and where the polynomial holds."""
    power, degree, coefficients, largest_w = chart
    if degree == 1 and power == 2:  # the plain map, which is by far the commonest
        return muladd(z, z, _coefficient(coefficients, 0)), z + z, norm(z) < largest_w
    lower = z if power == 2 else raised_lanes(z, power - 1)
    w = lower * z
    d_dw = _coefficient(coefficients, degree)
    value = muladd(d_dw, w, _coefficient(coefficients, degree - 1))
    for i in range(degree - 2, -1, -1):
        value, d_dw = muladd(value, w, _coefficient(coefficients, i)), muladd(d_dw, w, value)
    return value, d_dw * lower * power, norm(w) < largest_w * largest_w


@inline
def _closest_returns(chart: _Map, steps: int) -> tuple[Lanes, Lanes, Mask]:
    """The last two steps at which the critical orbit came nearer to 0 than ever, and where it stayed in bounds."""
    z = broadcast(0j)
    least = broadcast(np.inf)
    latest = previous = broadcast(1.0)
    is_bounded = latest > 0.0
    for n in range(1, steps + 1):
        z, _, holds = _step(chart, z)
        is_bounded = is_bounded & holds
        is_nearer = norm(z) < least
        previous = where(is_nearer, latest, previous)
        latest = where(is_nearer, n, latest)
        least = where(is_nearer, _CLEARLY_NEARER * norm(z), least)
    return latest, previous, is_bounded


@inline
def _common_divisor(a: Lanes, b: Lanes) -> Lanes:
    while any_lane(b > 0.0):
        quotient = (a / b + _ROUNDER) - _ROUNDER
        rest = a - quotient * b
        a, b = where(b > 0.0, b, a), where(b > 0.0, maximum(rest, -rest), 0.0)
    return a


@inline
def _one_period(chart: _Map, z: ComplexLanes, period: Lanes, active: Mask) -> tuple[ComplexLanes, ComplexLanes, Mask]:
    """Where each lane's period takes z, the derivative of that, and which lanes stayed in bounds."""
    multiplier = broadcast(1 + 0j)
    running = active
    n = 0
    while any_lane(running):
        next_z, slope, holds = _step(chart, z)
        z = where(running, next_z, z)
        multiplier = where(running, multiplier * slope, multiplier)
        active = active & (holds | ~running)
        n += 1
        running = active & (period > n)
    return z, multiplier, active


@inline
def _has_attracting_cycle(chart: _Map, period: Lanes, active: Mask) -> Mask:
    """Where Newton's method, from 0, settles on a periodic point that attracts."""
    point = broadcast(0j)
    last_multiplier = broadcast(complex(np.inf))
    found = was_steady = active & ~active
    for _ in range(_NEWTON_STEPS):
        z, multiplier, active = _one_period(chart, point, period, active)
        margin = 1.0 - sqrt(norm(multiplier))
        is_steady = norm(multiplier - last_multiplier) < norm(margin * _STEADY)
        has_converged = active & is_steady & was_steady
        found = found | (has_converged & (margin > 0.0))
        active = active & ~has_converged
        if not any_lane(active):
            break
        gap = 1.0 - multiplier
        point = muladd(z - point, from_parts(gap.real, -gap.imag) * (1.0 / norm(gap)), point)
        last_multiplier = multiplier
        was_steady = is_steady
    return found


@inline
def _set_coefficients(chart: _Map, terms: np.ndarray, x: ComplexLanes) -> None:
    """Of the map in w, for each lane's x."""
    for i in range(chart.degree + 1):
        coefficient = broadcast(0j)
        for j in range(len(terms) - 1, -1, -1):
            coefficient = muladd(coefficient, x, terms[j, i])
        store(chart.coefficients, 2 * i * WIDTH, coefficient.real)
        store(chart.coefficients, (2 * i + 1) * WIDTH, coefficient.imag)


@kernel
def find_attractors(
    terms: np.ndarray,
    largest_w: float,
    power: int,
    xs: np.ndarray,
    steps: int,
    scratch: np.ndarray,
    verdicts: np.ndarray,
) -> None:
    """Set the verdict to 1 for each x at which the map Σ terms[j, i]·xʲ·wⁱ has an attracting cycle of up to `steps`.

    `xs` has a row of real and one of imaginary parts, in whole packets.
    """
    align_stack()
    chart = _Map(power, terms.shape[1] - 1, scratch, largest_w)
    for first in range(0, len(verdicts), WIDTH):
        _set_coefficients(chart, terms, from_parts(load(xs[0], first), load(xs[1], first)))
        # Returns that follow the cycle's own are at multiples of its period, which share no other factor.
        # So the common divisor of the last two is tried, and then the last itself.
        latest, previous, untried = _closest_returns(chart, steps)
        period = _common_divisor(latest, previous)
        is_inside = untried & ~untried
        for _ in range(2):
            found = _has_attracting_cycle(chart, period, untried)
            is_inside = is_inside | found
            untried = untried & ~found & ~equal(period, latest)
            period = latest
        store(verdicts, first, where(is_inside, 1.0, 0.0))
