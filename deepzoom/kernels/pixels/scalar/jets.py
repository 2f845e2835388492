"""Carry one point through skips and steps with its first and second derivatives."""

from typing import NamedTuple

from deepzoom.kernels.numbers import ZERO_EXPONENT, FloatExp, floatexp, in_range, log2_abs, raised, to_complex
from deepzoom.kernels.pixels.operations import FIRST_SKIP
from deepzoom.kernels.pixels.params import LoopParams
from deepzoom.kernels.pixels.table import SLOTS_PER_BIT, Table, inline_margins, inline_order
from deepzoom.kernels.series import ORDER, Skip
from deepzoom.kernels.simd import inline

PLAIN_STEP = -1  # in place of a skip's index
_LOG2_ERROR = 0.05  # of `log2_abs`
_NEGLIGIBLE_U = 2.0**-80  # under this, two terms give the derivatives in full


class Jet(NamedTuple):
    """A value, with its derivatives in the starting z and in c. That is in grid units."""

    value: FloatExp
    d_dz: FloatExp
    d2_dz2: FloatExp
    d_dc: FloatExp
    d2_dcdz: FloatExp


@inline
def identity_jet(z: FloatExp) -> Jet:
    zero = floatexp(0, ZERO_EXPONENT)
    return Jet(z, floatexp(1, 0), zero, zero, zero)


@inline
def exact_skip(params: LoopParams, table: Table, z: FloatExp, last_skip: int, most_steps: int) -> int:
    """The index of the longest skip, up to `last_skip` and `most_steps`, that is exact at z; or else PLAIN_STEP."""
    log2_w = params.power * (log2_abs(z) + _LOG2_ERROR)
    slot = (params.log2_widest - log2_w - inline_margins(inline_order(table))[1]) * SLOTS_PER_BIT
    slot = min(max(slot, 0.0), len(table.operation_by_slot) - 2.0)
    index = min(int(table.operation_by_slot[int(slot)]) - FIRST_SKIP, last_skip)
    while index != PLAIN_STEP and table.skips[index].steps > most_steps:
        index -= 1
    return index


@inline
def steps_of(table: Table, index: int) -> int:
    return 1 if index == PLAIN_STEP else int(table.skips[index].steps)


@inline
def apply(params: LoopParams, table: Table, index: int, c: complex, w: FloatExp) -> Jet:
    """One skip or plain step, as a function of w = z^k and c."""
    if index == PLAIN_STEP:
        zero = floatexp(0, ZERO_EXPONENT)
        value = w + in_range(params.centre + c * params.unit, 0)
        return Jet(value, floatexp(1, 0), zero, floatexp(1, params.unit_exponent), zero)

    # It is w·gain(u, t) + terms[0, 0] + c·base(t). By Horner's rule in t; a derivative comes before its function.
    skip: Skip = table.skips[index]
    terms = table.coefficients[skip.first_row :]
    u = to_complex(w, int(skip.u_exponent))
    t = c * skip.t_scale
    order = inline_order(table)
    most_terms = order if abs(u.real) + abs(u.imag) > _NEGLIGIBLE_U else 2
    gain = dgain_dt = d_dw = d2_dwdt = d2_dwdu = base = dbase_dt = 0j
    for j in range(skip.rows - 1, -1, -1):
        row = drow_du = d2row_du2 = 0j
        for i in range(min(order - j * (order // ORDER), most_terms), 0, -1):
            d2row_du2 = d2row_du2 * u + 2 * drow_du
            drow_du = drow_du * u + row
            row = row * u + terms[j, i]
        dgain_dt = dgain_dt * t + gain
        gain = gain * t + row
        d2_dwdt = d2_dwdt * t + d_dw
        d_dw = d_dw * t + row + u * drow_du
        d2_dwdu = d2_dwdu * t + 2 * drow_du + u * d2row_du2
        dbase_dt = dbase_dt * t + base
        base = base * t + terms[j + 1, 0]
    gain_exponent, base_exponent = int(skip.gain_exponent), int(skip.base_exponent)
    return Jet(
        w * in_range(gain, gain_exponent) + in_range(terms[0, 0] + c * base, base_exponent),
        in_range(d_dw, gain_exponent),
        in_range(d2_dwdu, gain_exponent + int(skip.u_exponent)),
        w * in_range(dgain_dt * skip.t_scale, gain_exponent) + in_range(base + t * dbase_dt, base_exponent),
        in_range(d2_dwdt * skip.t_scale, gain_exponent),
    )


@inline
def iterate(params: LoopParams, table: Table, c: complex, last_skip: int, z: FloatExp, steps: int) -> Jet:
    """Exactly `steps` steps from z, by the chain rule."""
    jet = identity_jet(z)
    power = float(params.power)
    while steps > 0:
        index = exact_skip(params, table, jet.value, last_skip, steps)
        steps -= steps_of(table, index)
        lowest = raised(jet.value, params.power - 2)
        dw_dz = lowest * jet.value * power
        d2w_dz2 = lowest * (power * (power - 1))
        outer = apply(params, table, index, c, lowest * jet.value * jet.value)
        slope = outer.d_dz * dw_dz
        dslope_dz = (outer.d2_dz2 * dw_dz * dw_dz + outer.d_dz * d2w_dz2) * jet.d_dz
        jet = Jet(
            outer.value,
            slope * jet.d_dz,
            dslope_dz * jet.d_dz + slope * jet.d2_dz2,
            slope * jet.d_dc + outer.d_dc,
            dslope_dz * jet.d_dc + outer.d2_dcdz * dw_dz * jet.d_dz + slope * jet.d2_dcdz,
        )
    return jet
