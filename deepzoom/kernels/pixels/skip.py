"""Take a skip: many steps of the map as one polynomial, with wide exponents in every lane."""

import numpy as np

from deepzoom.kernels.numbers import raised_wide, rescaled
from deepzoom.kernels.pixels.job import Job
from deepzoom.kernels.pixels.packet import (
    COUNT_FIELD,
    EXPANSION_FIELD,
    HUGE,
    RECORD,
    ROW,
    Orbits,
    load_orbits,
    load_pixels,
    store_point,
)
from deepzoom.kernels.pixels.series import ORDER, TERMS, Skip
from deepzoom.kernels.simd import (
    WIDTH,
    ComplexLanes,
    Lanes,
    any_lane,
    inline,
    join,
    load,
    maximum,
    minimum,
    muladd,
    norm,
    power_of_two,
    rough_log2_root,
    spread,
    store,
    where,
)

_LINEAR_LOG2 = -52.0  # this far inside its radius, a series is its first term
# A skip is taken in stages, each over the whole batch: short loops keep the processor fuller than one long one.
# They pass on these complex values, in the batch's spare rows.
_U, _GAIN, _BY_U, _BY_T = (ROW * (RECORD + 2 * each) for each in range(4))


@inline
def _get(batch: np.ndarray, at: int) -> ComplexLanes:
    return join(load(batch, at), load(batch, at + ROW))


@inline
def _put(batch: np.ndarray, at: int, value: ComplexLanes) -> None:
    store(batch, at, value.real)
    store(batch, at + ROW, value.imag)


@inline
def _series(
    terms: np.ndarray, first: int, stride: int, count: int, x: ComplexLanes
) -> tuple[ComplexLanes, ComplexLanes]:
    """Σ terms[first + i·stride]·xⁱ over `count` terms, and its derivative."""
    value, slope = spread(terms[np.uint64(first + (count - 1) * stride)]), spread(0j)
    if count > 1:
        value, slope = muladd(value, x, terms[np.uint64(first + (count - 2) * stride)]), value
        for i in range(count - 3, -1, -1):
            value, slope = muladd(value, x, terms[np.uint64(first + i * stride)]), muladd(slope, x, value)
    return value, slope


@inline
def _raised(orbits: Orbits, power: int) -> tuple[ComplexLanes, ComplexLanes, Lanes]:
    """w = z^k, dw/k, and their scale."""
    if power == 2:
        return orbits.z * orbits.z, orbits.z * orbits.dz, orbits.scale + orbits.scale
    lower, lower_scale = raised_wide(orbits.z, orbits.scale, power - 1)
    return lower * orbits.z, lower * orbits.dz, lower_scale + orbits.scale


@inline
def find_gains(skip: Skip, terms: np.ndarray, power: int, batch: np.ndarray, count: int) -> None:
    """gain(u, t), which multiplies w, and its derivatives."""
    curved = spread(0.0) > 0.0
    for at in range(0, count, WIDTH):
        w, _, w_scale = _raised(load_orbits(batch, at), power)
        log2_w = w_scale + 1.0 if power == 2 else w_scale + rough_log2_root(norm(w))
        is_curved = log2_w > skip.log2_radius + _LINEAR_LOG2
        _put(batch, _U + at, w * where(is_curved, power_of_two(w_scale + skip.u_exponent), 0.0))
        curved = curved | is_curved
    is_linear = not any_lane(curved)

    for at in range(0, count, WIDTH):
        gain, by_u = (spread(terms[1]), spread(0j)) if is_linear else _series(terms, 1, 1, ORDER, _get(batch, _U + at))
        _put(batch, _GAIN + at, gain)
        _put(batch, _BY_U + at, by_u)
    for at in range(0, count if skip.rows > 1 else 0, WIDTH):
        u, t = _get(batch, _U + at), load_pixels(batch, at).c * skip.t_scale
        gain = by_u = by_t = spread(0j)
        for row in range(skip.rows - 1, 0, -1):
            length = 1 if is_linear else max(ORDER - int(row * skip.shortening), 1)
            term, term_by_u = _series(terms, row * TERMS + 1, 1, length, u)
            gain, by_u, by_t = muladd(gain, t, term), muladd(by_u, t, term_by_u), muladd(by_t, t, term * row)
        _put(batch, _GAIN + at, muladd(gain, t, _get(batch, _GAIN + at)))
        _put(batch, _BY_U + at, muladd(by_u, t, _get(batch, _BY_U + at)))
        _put(batch, _BY_T + at, by_t)


@inline
def apply_gains(job: Job, skip: Skip, terms: np.ndarray, power: int, batch: np.ndarray, count: int) -> None:
    """z ← w·gain(w, c) + base(c), where w = z^k."""
    for at in range(0, count, WIDTH):
        c, orbits, gain = load_pixels(batch, at).c, load_orbits(batch, at), _get(batch, _GAIN + at)
        w, dw, w_scale = _raised(orbits, power)
        by_w = muladd(_get(batch, _BY_U + at), _get(batch, _U + at), gain) * power
        d_moved, c_gain = by_w * dw, spread(terms[TERMS])
        d_base = spread(terms[TERMS] * job.spacing)
        if skip.rows > 1:
            t = c * skip.t_scale
            c_gain, c_gain_by_t = _series(terms, TERMS, TERMS, skip.rows, t)
            d_base = muladd(c_gain_by_t, t, c_gain) * job.spacing
            d_moved = muladd(skip.t_scale * job.spacing, _get(batch, _BY_T + at) * w, d_moved)

        moved_scale = w_scale + skip.gain_exponent
        scale = maximum(moved_scale, skip.base_exponent)
        moved_factor, base_factor = power_of_two(moved_scale - scale), power_of_two(skip.base_exponent - scale)
        z = muladd(moved_factor, w * gain, muladd(c, c_gain, terms[0]) * base_factor)
        dz = muladd(moved_factor, d_moved, d_base * base_factor)
        store_point(batch, at, z, dz, scale)
        store(batch, EXPANSION_FIELD * ROW + at, orbits.expansion * norm(by_w))

    for at in range(0, count, WIDTH):
        orbits = load_orbits(batch, at)
        slope, slope_scale = norm(orbits.z), orbits.scale + orbits.scale
        if power != 2:
            z, scale, _ = rescaled(orbits.z, orbits.scale)
            slope, slope_scale = raised_wide(norm(z), scale + scale, power - 1)
        growth = power_of_two(minimum(slope_scale + 2 * skip.gain_exponent, 1000.0))
        store(batch, EXPANSION_FIELD * ROW + at, minimum(orbits.expansion * slope * growth, HUGE))
        store(batch, COUNT_FIELD * ROW + at, orbits.n + skip.steps)
