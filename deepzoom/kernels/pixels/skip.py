"""Take a skip: many steps of the map as one polynomial, with wide exponents in every lane."""

import numpy as np

from deepzoom.kernels.numbers import raised_wide, rescaled
from deepzoom.kernels.pixels.job import Job
from deepzoom.kernels.pixels.packet import HUGE, Orbits, Pixels
from deepzoom.kernels.pixels.series import ORDER, Skip
from deepzoom.kernels.simd import (
    ComplexLanes,
    any_lane,
    inline,
    maximum,
    minimum,
    muladd,
    norm,
    power_of_two,
    rough_log2,
    spread,
    where,
)

_LINEAR_LOG2 = -52.0  # this far inside its radius, a series is its first term


@inline
def _in_t(terms: np.ndarray, column: int, first: int, last: int, t: ComplexLanes) -> tuple[ComplexLanes, ComplexLanes]:
    """Σ terms[j, column]·t^(j − first), and its derivative."""
    value, by_t = spread(terms[last, column]), spread(0j)
    for j in range(last - 1, first - 1, -1):
        value, by_t = muladd(value, t, terms[np.uint64(j), column]), muladd(by_t, t, value)
    return value, by_t


@inline
def _in_u(row: np.ndarray, u: ComplexLanes) -> tuple[ComplexLanes, ComplexLanes]:
    """Σ row[i]·u^(i − 1) from i = 1, and its derivative."""
    value, by_u = muladd(u, row[ORDER], row[ORDER - 1]), spread(row[ORDER])
    for i in range(ORDER - 2, 0, -1):
        value, by_u = muladd(value, u, row[i]), muladd(by_u, u, value)
    return value, by_u


@inline
def _in_both(
    terms: np.ndarray, rows: int, highest: int, u: ComplexLanes, t: ComplexLanes
) -> tuple[ComplexLanes, ComplexLanes, ComplexLanes]:
    """`_in_u` where each coefficient is a series in t; with the derivative by t."""
    value = by_u = by_t = spread(0j)
    for i in range(highest, 0, -1):
        term, term_by_t = _in_t(terms, i, 0, min(rows - 1, ORDER - i), t)
        value, by_u, by_t = muladd(value, u, term), muladd(by_u, u, value), muladd(by_t, u, term_by_t)
    return value, by_u, by_t


@inline
def take_skip(job: Job, skip: Skip, coefficients: np.ndarray, pixels: Pixels, orbits: Orbits) -> Orbits:
    """z ← w·gain(w, c) + base(c), where w = z^k."""
    power, terms = job.power, coefficients[skip.first_row :]
    lower, lower_scale = (orbits.z, orbits.scale) if power == 2 else raised_wide(orbits.z, orbits.scale, power - 1)
    w, dw, w_scale = lower * orbits.z, lower * orbits.dz * power, lower_scale + orbits.scale

    curved = w_scale + 0.5 * rough_log2(norm(w)) > skip.log2_radius + _LINEAR_LOG2
    u = w * where(curved, power_of_two(w_scale + skip.u_exponent), 0.0)
    if skip.rows == 1:
        gain = by_w = spread(terms[0, 1])
        if any_lane(curved):
            gain, by_u = _in_u(terms[0], u)
            by_w = muladd(by_u, u, gain)
        d_moved = by_w * dw
        base, d_base = muladd(pixels.c, terms[1, 0], terms[0, 0]), spread(terms[1, 0] * job.spacing)
    else:
        t = pixels.c * skip.t_scale
        gain, by_u, by_t = _in_both(terms, skip.rows, ORDER if any_lane(curved) else 1, u, t)
        by_w = muladd(by_u, u, gain)
        d_moved = muladd(by_w, dw, by_t * w * (skip.t_scale * job.spacing))
        c_gain, c_gain_by_t = _in_t(terms, 0, 1, skip.rows, t)
        base, d_base = muladd(pixels.c, c_gain, terms[0, 0]), muladd(c_gain_by_t, t, c_gain) * job.spacing

    moved_scale = w_scale + skip.gain_exponent
    scale = maximum(moved_scale, skip.base_exponent)
    moved_factor, base_factor = power_of_two(moved_scale - scale), power_of_two(skip.base_exponent - scale)
    z, scale, factor = rescaled(muladd(moved_factor, w * gain, base * base_factor), scale)
    dz = muladd(moved_factor, d_moved, d_base * base_factor) * factor

    size = norm(z)
    slope, slope_scale = (size, scale) if power == 2 else raised_wide(size, scale + scale, power - 1)
    slope_scale = slope_scale + slope_scale if power == 2 else slope_scale
    growth = power_of_two(minimum(slope_scale + 2 * skip.gain_exponent, 1000.0))
    expansion = minimum(orbits.expansion * (norm(by_w) * slope * (power * power)) * growth, HUGE)
    coarseness = maximum(-0.5 * rough_log2(norm(dz)), orbits.coarseness)
    return Orbits(z, dz, scale, expansion, orbits.n + skip.steps, coarseness)
