"""A jump in doubles. `orbit/jumps.py` has it in full, but only for the reference's own C.

That gives the reference its next point. This gives all that is near that point: the derivatives, the series, and the
change in a perturbed orbit. Its *argument* is w or, in a gate, z less the jump's centre. With x the argument over ρ,
and τ = c/σ, a jump is

    a constant  +  2^gain_exponent·Σ terms[i, 0]·xⁱ  +  2^c_exponent·Σ terms[i, j]·xⁱ·τʲ,        j ≥ 1
"""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.numbers import (
    FloatExp,
    OrbitState,
    StoredFloatExp,
    floatexp,
    in_range,
    load_floatexp,
    log2_abs,
    power_derivative,
    record_point,
    store_floatexp,
    to_complex,
)
from deepzoom.kernels.series.polynomial import ORDER, TERMS, Scratch, Series, order_of, row_length
from deepzoom.kernels.simd import Record, inline, kernel

NO_JUMP = -1  # in a program: a plain step


class JumpRecord(Record):
    """One jump, less its terms."""

    steps: int
    has_centre: int
    log2_rho: float  # it holds for arguments up to ρ
    per_rho: StoredFloatExp  # 1/ρ
    log2_sigma: int
    log2_c_radius: float  # where its series in c stops converging
    log2_least_gain: float  # as in a Series
    gain_exponent: int
    c_exponent: int
    first_term: int
    end_term: int


class JumpTable(NamedTuple):
    records: np.ndarray
    terms: np.ndarray  # rows of TERMS


@inline
def _expand_at(jump: JumpRecord, terms: np.ndarray, x: complex, local: np.ndarray) -> None:
    """The terms about x in place of 0, as many as a series has. Row j is that of τʲ."""
    for j in range(TERMS):
        local[j, :] = 0
        for i in range(jump.end_term - 1, jump.first_term - 1, -1):
            for order in range(row_length(local, j) - 1, 0, -1):
                local[j, order] = local[j, order] * x + local[j, order - 1]
            local[j, 0] = local[j, 0] * x + terms[i, j]


@inline
def jump_change(
    table: JumpTable, index: int, W: FloatExp, w_change: FloatExp, c: FloatExp
) -> tuple[FloatExp, FloatExp, FloatExp]:
    """How far from the reference it takes the argument W + w_change at C + c, and its derivatives in both there."""
    jump: JumpRecord = table.records[index]
    per_rho = load_floatexp(jump.per_rho)
    X = to_complex(W * per_rho, 0)
    x = to_complex((W + w_change) * per_rho, 0)
    tau = to_complex(c, -jump.log2_sigma)

    # By Horner's rule. The quotient is (p(x) − p(X))/(x − X), for the terms p without c, and has no cancellation.
    at_reference = quotient = value = d_dx = 0j
    c_gain = dc_gain_dx = d_dtau = 0j  # the terms with c are τ·c_gain
    for i in range(jump.end_term - 1, jump.first_term - 1, -1):
        row = table.terms[i]
        quotient = quotient * x + at_reference
        at_reference = at_reference * X + row[0]
        d_dx = d_dx * x + value
        value = value * x + row[0]
        term = dterm_dtau = 0j
        for j in range(ORDER, 0, -1):
            term = term * tau + row[j]
            dterm_dtau = dterm_dtau * tau + j * row[j]
        dc_gain_dx = dc_gain_dx * x + c_gain
        c_gain = c_gain * x + term
        d_dtau = d_dtau * x + dterm_dtau

    c_exponent = jump.c_exponent - jump.log2_sigma
    change = w_change * per_rho * in_range(quotient, jump.gain_exponent) + c * in_range(c_gain, c_exponent)
    d_dw = (in_range(d_dx, jump.gain_exponent) + c * in_range(dc_gain_dx, c_exponent)) * per_rho
    return change, d_dw, in_range(d_dtau, c_exponent)


@kernel
def record_jump(one_state: np.ndarray, table: JumpTable, index: int, points: np.ndarray, arguments: np.ndarray) -> None:
    """Note the point that the caller has reached by this jump, and has stored with its argument."""
    state: OrbitState = one_state[0]
    zero = in_range(0j, 0)
    _, slope, d_dc = jump_change(table, index, load_floatexp(arguments[state.index]), zero, zero)
    if table.records[index].has_centre:
        d_dz = slope * load_floatexp(state.last_d_dz)
    else:
        d_dz = slope * load_floatexp(state.d_dz)
        slope = slope * power_derivative(load_floatexp(points[state.index]), state.power)
    store_floatexp(state.d_dc, slope * load_floatexp(state.last_d_dc) + d_dc)
    store_floatexp(state.d_dz, d_dz)
    state.n += table.records[index].steps - 1
    record_point(state, load_floatexp(points[state.index + 1]))


@inline
def _substitute(local: np.ndarray, g: np.ndarray, total: np.ndarray) -> None:
    """g ← Σ local[j, i]·tʲ·gⁱ, by Horner's rule in g."""
    total[:] = 0
    for degree in range(order_of(g), -1, -1):
        for j in range(ORDER, -1, -1):  # downwards, since a term needs the lower ones as they were
            for i in range(row_length(g, j) - degree - 1, -1, -1):
                term = 0j if i else local[j, degree]
                for row in range(j + 1):
                    for column in range(int(row == 0), i + 1):
                        term += g[row, column] * total[j - row, i - column]
                total[j, i] = term
    for j in range(TERMS):
        for i in range(row_length(g, j)):
            g[j, i] = total[j, i]


@inline
def apply_jump(
    series: Series, scratch: Scratch, table: JumpTable, index: int, W: FloatExp, dW_dc: FloatExp, dW_dz: FloatExp
) -> tuple[FloatExp, FloatExp]:
    """Take a series of the argument W on to the end of the jump. Returns the derivatives there, in C and in Z₁."""
    jump: JumpRecord = table.records[index]
    local = scratch.local[:]
    per_rho = load_floatexp(jump.per_rho)
    _expand_at(jump, table.terms, to_complex(W * per_rho, 0), local)
    d_dx = in_range(local[0, 1], jump.gain_exponent)
    d_dc = d_dx * per_rho * dW_dc + in_range(local[1, 0], jump.c_exponent - jump.log2_sigma)

    # In the series' own units: x changes by g times this, and τ is t times a power of two.
    x_gain = dW_dz * per_rho * floatexp(1, series.log2_rho)
    factor = floatexp(1, 0) / (d_dx * x_gain)
    for i in range(order_of(local) + 1):
        for j in range(TERMS):
            exponent = jump.c_exponent + j * (series.log2_sigma - jump.log2_sigma) if j else jump.gain_exponent
            local[j, i] = to_complex(in_range(local[j, i], exponent) * factor, 0)
        factor = factor * x_gain
    local[0, 0] = 0
    series.g[1, 0] = to_complex(dW_dc / dW_dz, series.log2_sigma - series.log2_rho)
    _substitute(local, series.g[:], scratch.total[:])
    series.log2_least_gain = min(series.log2_least_gain, log2_abs(dW_dz) + jump.log2_least_gain)
    return d_dc, d_dx * per_rho * dW_dz
