"""Take a skip: many steps of the map as one polynomial, with an exponent in every lane.

With w = z^k, a skip is z ← w·gain(u, t) + base(t), where u and t are w and c over its scales ρ and σ.
`kernels/series/` builds it. Each stage runs over the whole batch, since short loops keep the processor fuller.
"""

import numpy as np

from deepzoom.kernels.numbers import polynomial, raised_floatexp, rescaled
from deepzoom.kernels.pixels.params import Counts, LoopParams
from deepzoom.kernels.pixels.state import LARGEST_EXPANSION, Pixels, pixels_at, scratch_view
from deepzoom.kernels.pixels.table import Table, inline_order
from deepzoom.kernels.series import Skip
from deepzoom.kernels.simd import (
    WIDTH,
    ComplexLanes,
    Lanes,
    Mask,
    any_lane,
    broadcast,
    inline,
    maximum,
    minimum,
    muladd,
    norm,
    power_of_two,
    rough_log2_root,
    where,
)

_LINEAR_LOG2 = -52.0  # this far inside its radius, a series is its first term
_LARGEST_GROWTH_LOG2 = 1000.0


class _Gains:
    u: ComplexLanes
    gain: ComplexLanes
    d_du: ComplexLanes  # of the gain
    d_dt: ComplexLanes


_gains_at = scratch_view(_Gains)


@inline
def _raised(pixels: Pixels, power: int) -> tuple[ComplexLanes, ComplexLanes, Lanes]:
    """w = z^k, dw/k, and their scale."""
    z, scale = pixels.z, pixels.scale
    if power == 2:
        return z * z, z * pixels.dz, scale + scale
    lower, lower_scale = raised_floatexp(z, scale, power - 1)
    return lower * z, lower * pixels.dz, lower_scale + scale


@inline
def _find_u(skip: Skip, pixels: Pixels, gains: _Gains, power: int) -> Mask:
    """Returns the lanes that feel more than the first term in u. The rest get u = 0."""
    w, _, w_scale = _raised(pixels, power)
    # |z| is near 1, so for power 2 the scale alone bounds |w|.
    log2_w = w_scale + 1.0 if power == 2 else w_scale + rough_log2_root(norm(w))
    is_curved = log2_w > skip.log2_radius + _LINEAR_LOG2
    gains.u = w * where(is_curved, power_of_two(w_scale + skip.u_exponent), 0.0)
    return is_curved


@inline
def _add_terms_in_t(skip: Skip, terms: np.ndarray, order: int, pixels: Pixels, gains: _Gains, is_linear: bool) -> None:
    u = gains.u
    t = pixels.c * skip.t_scale
    gain = d_du = d_dt = broadcast(0j)
    for row in range(skip.rows - 1, 0, -1):
        length = 1 if is_linear else max(order - int(row * skip.shortening), 1)
        term, dterm_du = polynomial(terms, row * (order + 1) + 1, 1, length, u)
        gain = muladd(gain, t, term)
        d_du = muladd(d_du, t, dterm_du)
        d_dt = muladd(d_dt, t, term * row)
    gains.gain = muladd(gain, t, gains.gain)
    gains.d_du = muladd(d_du, t, gains.d_du)
    gains.d_dt = d_dt


@inline
def _move(
    params: LoopParams, skip: Skip, terms: np.ndarray, width: int, pixels: Pixels, gains: _Gains, power: int
) -> None:
    """z ← w·gain + base, and its derivative. The two parts have their own exponents until they are added."""
    c, gain = pixels.c, gains.gain
    w, dw, w_scale = _raised(pixels, power)
    slope = muladd(gains.d_du, gains.u, gain) * power  # k·d(w·gain)/dw, since `dw` lacks its k
    d_product = slope * dw
    c_gain = broadcast(terms[width])  # row 1, column 0. The base is terms[0] + c·c_gain
    d_base = broadcast(terms[width] * params.spacing)
    if skip.rows > 1:
        t = c * skip.t_scale
        c_gain, dc_gain_dt = polynomial(terms, width, width, skip.rows, t)
        d_base = muladd(dc_gain_dt, t, c_gain) * params.spacing
        d_product = muladd(skip.t_scale * params.spacing, gains.d_dt * w, d_product)

    product_scale = w_scale + skip.gain_exponent
    scale = maximum(product_scale, skip.base_exponent)
    product_factor = power_of_two(product_scale - scale)
    base_factor = power_of_two(skip.base_exponent - scale)
    pixels.z = muladd(product_factor, w * gain, muladd(c, c_gain, terms[0]) * base_factor)
    pixels.dz = muladd(product_factor, d_product, d_base * base_factor)
    pixels.scale = scale
    pixels.expansion = pixels.expansion * norm(slope)


@inline
def _complete_expansion(skip: Skip, pixels: Pixels, power: int) -> None:
    """Give it the gain's exponent, and the factor of the z that the skip ended on. `_move` gave it the k²."""
    if power == 2:
        slope, slope_scale = norm(pixels.z), pixels.scale + pixels.scale
    else:
        z, scale, _ = rescaled(pixels.z, pixels.scale)
        slope, slope_scale = raised_floatexp(norm(z), scale + scale, power - 1)
    growth = power_of_two(minimum(slope_scale + 2 * skip.gain_exponent, _LARGEST_GROWTH_LOG2))
    pixels.expansion = minimum(pixels.expansion * slope * growth, LARGEST_EXPANSION)


@inline
def take_skip(
    params: LoopParams, table: Table, index: int, counts: Counts, power: int, batch: np.ndarray, count: int
) -> None:
    """Take the whole batch through this skip of the table."""
    skip: Skip = table.skips[index]
    order = inline_order(table)
    terms = table.flat_coefficients[skip.first_row * (order + 1) :]

    is_curved = broadcast(0.0) > 0.0
    for at in range(0, count, WIDTH):
        is_curved = is_curved | _find_u(skip, pixels_at(batch, at), _gains_at(batch, at), power)
    is_linear = not any_lane(is_curved)

    for at in range(0, count, WIDTH):
        gains = _gains_at(batch, at)
        if is_linear:
            gains.gain, gains.d_du = broadcast(terms[1]), broadcast(0j)
        else:
            gains.gain, gains.d_du = polynomial(terms, 1, 1, order, gains.u)
    if skip.rows > 1:
        for at in range(0, count, WIDTH):
            _add_terms_in_t(skip, terms, order, pixels_at(batch, at), _gains_at(batch, at), is_linear)

    for at in range(0, count, WIDTH):
        _move(params, skip, terms, order + 1, pixels_at(batch, at), _gains_at(batch, at), power)
    for at in range(0, count, WIDTH):
        pixels = pixels_at(batch, at)
        _complete_expansion(skip, pixels, power)
        pixels.n = pixels.n + skip.steps

    counts.skips += count
    counts.skip_lanes += count + -count % WIDTH
