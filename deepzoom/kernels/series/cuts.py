"""Carry the series over an orbit, and keep a copy of it, a *cut*, wherever a skip is to end.

That is just before a step whose fold is under ρ or σ, where g stops being useful. The scales then shrink to a few bits
under that fold.
"""

import math

import numpy as np

from deepzoom.kernels.numbers import (
    FloatExp,
    floatexp,
    load_floatexp,
    log2_abs,
    power_derivative,
    squared_modulus,
    store_floatexp,
    to_complex,
)
from deepzoom.kernels.series.jumps import NO_JUMP, JumpTable, apply_jump
from deepzoom.kernels.series.polynomial import (
    NEGLIGIBLE_LOG2,
    ORDER,
    FineScratch,
    FineSeries,
    Scratch,
    Series,
    apply_bend,
    order_of,
    rows_needed,
    shrink_scales,
)
from deepzoom.kernels.simd import Record, inline, kernel

_SPACING_BITS = 3  # the least step in radius from one skip to the next,
_CLOSE_SPACING_BITS = 1  # unless the next is far longer, as at each level of a cascade
_MARGIN_LOG2 = 2.0  # how far past the first fold of the orbit an exact polynomial is trusted
SUMMED_SLACK_LOG2 = 4.5  # the sum must fold so much sooner to count, or skips would not end at close returns

_LARGEST_USEFUL_LOG2 = -4.0  # a radius, over which a few steps are as exact in doubles as their skip would be
_FEW_STEPS = 32


class SeriesPass(Record):
    """Where a pass has got to."""

    power: int
    log2_power_factor: float  # a higher power is linear over a smaller share of Z
    log2_reach: float  # of the largest |c|, which decides how many terms in c are needed
    far_longer: float  # than the last cut, for one that is closely spaced
    index: int  # of the next point
    cuts: int  # how many have been written
    last_cut_n: int
    series: Series
    scratch: Scratch


class FinePass(SeriesPass):
    series: FineSeries
    scratch: FineScratch


@inline
def _log2_convergence(last: complex, before_last: complex, linear: complex, order: int) -> float:
    """Of a series' radius of convergence, by the root test on its last two terms."""
    size = squared_modulus(linear)
    return -0.5 * max(
        math.log2(squared_modulus(last) / size + 1e-300) / (order - 1),
        math.log2(squared_modulus(before_last) / size + 1e-300) / (order - 2),
    )


@inline
def _cut(state: SeriesPass, Z: FloatExp, d_dc: FloatExp, d_dz: FloatExp, cuts: np.ndarray) -> None:
    """Keep the series as it ends at Z, if that is worth having."""
    series = state.series
    g = series.g[:]
    order = order_of(g)
    log2_radius = series.log2_rho + _log2_convergence(g[0, order], g[0, order - 1], 1 + 0j, order)
    series.log2_radius = min(log2_radius, series.log2_fold + _MARGIN_LOG2)
    state.last_cut_n = series.n
    if series.n < _FEW_STEPS and series.log2_radius > _LARGEST_USEFUL_LOG2:
        return
    g[1, 0] = to_complex(d_dc / d_dz, series.log2_sigma - series.log2_rho)
    log2_c_radius = series.log2_sigma + _log2_convergence(g[ORDER, 0], g[ORDER - 1, 0], g[1, 0], ORDER)
    series.log2_c_radius = min(log2_c_radius, min(series.log2_c_fold, series.log2_summed_fold) + _MARGIN_LOG2)
    store_floatexp(series.Z, Z)
    store_floatexp(series.d_dc, d_dc)
    store_floatexp(series.d_dz, d_dz)
    cuts[state.cuts] = series
    state.cuts += 1


@inline
def _note_summed_fold(state: SeriesPass) -> None:
    series = state.series
    series.log2_summed_fold = series.log2_sigma - log2_abs(floatexp(series.bends, 0)) - state.log2_power_factor


@inline
def _cut_if_due(
    state: SeriesPass, Z: FloatExp, d_dc: FloatExp, d_dz: FloatExp, log2_size: float, log2_end: float, cuts: np.ndarray
) -> bool:
    """Before an operation that is nearly linear up to this size. Returns whether its fold in c is under `log2_end`."""
    series = state.series
    log2_fold = log2_size - log2_abs(d_dz)
    log2_c_fold = log2_size - log2_abs(d_dc)
    series.log2_least_gain = min(series.log2_least_gain, log2_abs(d_dz))
    log2_c_bound = min(log2_c_fold, series.log2_summed_fold + SUMMED_SLACK_LOG2)

    is_last = log2_c_bound + state.log2_power_factor < log2_end
    is_folded = log2_fold < series.log2_rho or log2_c_bound < series.log2_sigma
    is_next_level = (
        log2_fold < series.log2_next_fold - _CLOSE_SPACING_BITS and series.n > state.far_longer * state.last_cut_n
    )
    if is_last or is_folded or is_next_level:
        series.log2_next_fold = log2_fold
        _cut(state, Z, d_dc, d_dz, cuts)
        if is_last:
            return True
        log2_rho = min(math.floor(log2_fold) - _SPACING_BITS, series.log2_rho)
        log2_sigma = min(math.floor(log2_c_bound) - _SPACING_BITS, series.log2_sigma)
        shrink_scales(series, log2_rho, log2_sigma)
    return False


@inline
def _raise_to_power(
    state: SeriesPass, Z: FloatExp, d_dc: FloatExp, d_dz: FloatExp, log2_end: float, cuts: np.ndarray
) -> bool:
    """Make g that of Z^k, after a cut if one is due. Returns True, after the cut alone, if that was the last."""
    series = state.series
    log2_size = log2_abs(Z) - state.log2_power_factor
    if _cut_if_due(state, Z, d_dc, d_dz, log2_size, log2_end, cuts):
        return True

    closest = series.closest
    if log2_size + state.log2_power_factor < closest.log2_size:
        closest.n = series.n
        closest.log2_size = log2_abs(Z)
        store_floatexp(closest.Z, Z)
        store_floatexp(closest.d_dc, d_dc)

    log2_fold = log2_size - log2_abs(d_dz)
    log2_c_fold = log2_size - log2_abs(d_dc)
    log2_bend = max(series.log2_rho - log2_fold, series.log2_sigma - log2_c_fold)
    if log2_bend > NEGLIGIBLE_LOG2:
        series.log2_fold = min(series.log2_fold, log2_fold)
        series.log2_c_fold = min(series.log2_c_fold, log2_c_fold)
        series.g[1, 0] = to_complex(d_dc / d_dz, series.log2_sigma - series.log2_rho)
        series.bends += to_complex(d_dc / Z, series.log2_sigma)
        _note_summed_fold(state)
        rows = rows_needed(state.log2_reach - min(series.log2_sigma, series.log2_summed_fold + _MARGIN_LOG2))
        bend = to_complex(d_dz / Z, series.log2_rho)
        apply_bend(series, state.scratch, state.power, bend, log2_bend, rows if rows > 1 else 0)
    return False


@kernel
def pass_over_points(one_state: np.ndarray, points: np.ndarray, until: int, cuts: np.ndarray) -> None:
    """Carry the series on towards index `until` of a whole stored orbit. Returns early when the cuts are full.

    An orbit that was made for a deeper view goes on past the last fold that the reach fits in. The pass ends there.
    """
    state: SeriesPass = one_state[0]
    series = state.series
    d_dc, d_dz = load_floatexp(series.d_dc), load_floatexp(series.d_dz)
    while state.index < until and state.cuts < len(cuts):
        Z = load_floatexp(points[state.index])
        log2_end = math.inf if state.index == len(points) - 1 else state.log2_reach
        if _raise_to_power(state, Z, d_dc, d_dz, log2_end, cuts):
            state.index = len(points)
            break
        slope = power_derivative(Z, state.power)
        d_dc = d_dc * slope + floatexp(1, 0)
        d_dz = d_dz * slope
        series.n += 1
        state.index += 1
    store_floatexp(series.d_dc, d_dc)
    store_floatexp(series.d_dz, d_dz)


@kernel
def pass_over_program(
    one_state: np.ndarray,
    points: np.ndarray,
    operations: np.ndarray,
    arguments: np.ndarray,
    is_last: bool,
    table: JumpTable,
    cuts: np.ndarray,
    log2_sizes: np.ndarray,
) -> None:
    """The same for one piece of a long orbit, with a cut at its end if it `is_last`. It notes each point's size."""
    state: SeriesPass = one_state[0]
    series = state.series
    d_dc, d_dz = load_floatexp(series.d_dc), load_floatexp(series.d_dz)
    while state.index < len(operations) + is_last and state.cuts < len(cuts):
        index = state.index
        state.index += 1
        Z = load_floatexp(points[index])
        jump = operations[index] if index < len(operations) else NO_JUMP
        if series.n == 0:  # it starts as a series of the argument
            pass
        elif jump != NO_JUMP and table.records[jump].has_centre:
            log2_rho = table.records[jump].log2_rho
            _cut_if_due(state, Z, d_dc, d_dz, log2_rho, -math.inf, cuts)
            series.log2_fold = min(series.log2_fold, log2_rho - log2_abs(d_dz))
            series.log2_c_fold = min(series.log2_c_fold, log2_rho - log2_abs(d_dc))
        else:
            if _raise_to_power(state, Z, d_dc, d_dz, math.inf if index == len(operations) else -math.inf, cuts):
                break
            slope = power_derivative(Z, state.power)
            d_dc = d_dc * slope
            d_dz = d_dz * slope
        log2_sizes[index] = log2_abs(Z)

        if jump == NO_JUMP:
            d_dc = d_dc + floatexp(1, 0)
            series.n += 1
        else:
            d_dc, d_dz = apply_jump(series, state.scratch, table, jump, load_floatexp(arguments[index]), d_dc, d_dz)
            series.n += table.records[jump].steps
            series.bends = series.g[1, 1] / (state.power - 1)  # which is how λ changes with c
            _note_summed_fold(state)
    store_floatexp(series.d_dc, d_dc)
    store_floatexp(series.d_dz, d_dz)
