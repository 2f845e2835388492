"""Pass a gate: all the turns of a crawl past a nearly neutral cycle, as one operation.

`orbit/gates/gate.py` has the mathematics. In the Fatou coordinate t an orbit moves along a level line, 1 a turn. The
way out is a hole round t = 0, and each time that the orbit goes round the cycle instead, the hole is further on by Θ.
"""

import math
from typing import NamedTuple

import numpy as np

from deepzoom.kernels.numbers import (
    complex_exp,
    complex_expm1,
    complex_log,
    complex_log1p,
    complex_sqrt,
    polynomial,
    raised_lanes,
    reciprocal,
    rounded,
)
from deepzoom.kernels.pixels.params import GateParams, GateTerms, LoopParams
from deepzoom.kernels.pixels.state import LARGEST_EXPANSION, Pixels
from deepzoom.kernels.simd import (
    ComplexLanes,
    Lanes,
    Mask,
    broadcast,
    from_parts,
    inline,
    maximum,
    minimum,
    muladd,
    norm,
    power_of_two,
    rough_log2_root,
    sqrt,
    where,
)

SHIFT, INDEX, FIRST_TERM = range(3)  # the columns of a gate's tables
_NEWTON_STEPS = 3
_MOST_ROUNDS = 2.0**50
_ERROR_AS_ROUNDING_LOG2 = 47.0  # 53 would make a glitch of 2⁻¹⁵ pixel. The error is a bound, so it is allowed 2⁻⁹
_INSIDE_MARGIN = 16.0  # errors of t
_ATTRACTED = 2.0**-24  # as in `stopping.py`, with passages for steps, and with more caution


class _Parameter(NamedTuple):
    """What depends on c alone. Derivatives are for one pixel."""

    a: ComplexLanes
    da: ComplexLanes
    alpha: ComplexLanes
    per_alpha: ComplexLanes
    b: ComplexLanes
    shift: ComplexLanes
    dshift_da: ComplexLanes
    theta: ComplexLanes  # less the gate's whole turns
    dtheta: ComplexLanes


class _Time(NamedTuple):
    """t at some W, by principal values, with what its derivatives need."""

    t: ComplexLanes
    log_w: ComplexLanes  # log(−W)
    speed: ComplexLanes  # dW/dt
    d_dalpha: ComplexLanes


@inline
def may_pass(gate: GateParams, c: ComplexLanes) -> Mask:
    return norm(muladd(c, gate.gain, gate.base)) < 1.0


@inline
def is_at_gate(gate: GateParams, pixels: Pixels) -> Mask:
    z = pixels.z * power_of_two(minimum(pixels.scale - gate.exponent, 64.0))
    return (norm(z - gate.entry_centre) < gate.entry_norm) & may_pass(gate, pixels.c)


@inline
def _parameter(params: LoopParams, terms: GateTerms, c: ComplexLanes) -> _Parameter:
    gate = params.gate
    v_change = c * gate.gain
    v = v_change + gate.base
    dv = broadcast(gate.gain * params.spacing)
    if gate.is_cusp:
        v = complex_sqrt(v)
        v = where((v * gate.reference_v.conjugate()).real < 0.0, v * -1.0, v)
        v_change = v_change * reciprocal(v + gate.reference_v)
        dv = dv * reciprocal(v + v)
    per_v = reciprocal(v)
    s, ds_dv = polynomial(terms.s, 0, 1, len(terms.s), v)
    pole = v_change * per_v * (-1 / gate.reference_v) if gate.is_anchored else per_v
    theta_scale = 1j * math.tau / gate.largest_alpha

    per_a = per_v + s
    dper_a = (ds_dv - per_v * per_v) * dv
    a = reciprocal(per_a)
    width = terms.entry.shape[1]
    shift, dshift_da = polynomial(terms.entry[0], SHIFT, width, gate.rows, a)
    return _Parameter(
        a,
        a * a * dper_a * -1.0,
        a * gate.largest_alpha,
        per_a * (1 / gate.largest_alpha),
        polynomial(terms.entry[0], INDEX, width, gate.rows, a)[0],
        shift,
        dshift_da,
        muladd(pole + s, theta_scale, gate.theta_rest),
        dper_a * theta_scale,
    )


@inline
def _moebius(x: ComplexLanes, kappa: complex) -> tuple[ComplexLanes, ComplexLanes]:
    """x/(1 + κx), and its derivative."""
    factor = reciprocal(muladd(x, kappa, 1 + 0j))
    return x * factor, factor * factor


@inline
def _convert(
    table: np.ndarray, rows: int, a: ComplexLanes, x: ComplexLanes
) -> tuple[ComplexLanes, ComplexLanes, ComplexLanes]:
    """y from ξ, or the reverse; and its derivatives in x and in a."""
    value = d_dx = d_da = broadcast(0j)
    for row in range(rows - 1, -1, -1):
        term, dterm_dx = polynomial(table[row], FIRST_TERM, 1, table.shape[1] - FIRST_TERM, x)
        d_da = muladd(d_da, a, value)
        value = muladd(value, a, term)
        d_dx = muladd(d_dx, a, dterm_dx)
    return value * x, muladd(d_dx, x, value), d_da * x


@inline
def _time(at: _Parameter, W: ComplexLanes) -> _Time:
    Y = at.alpha * W
    round_cycle = complex_log1p(Y)
    log_w = complex_log(W * -1.0)
    A = at.per_alpha - at.b
    speed = (Y + 1.0) * W * reciprocal(W + at.b)
    d_dalpha = A * W * reciprocal(Y + 1.0) - round_cycle * at.per_alpha * at.per_alpha
    return _Time(muladd(A, round_cycle, at.b * log_w), log_w, speed, d_dalpha)


@inline
def _leave_at(at: _Parameter, t: ComplexLanes) -> tuple[ComplexLanes, _Time]:
    """The W that has this t, near the hole."""
    W = complex_expm1((t - at.b * complex_log(t * -1.0)) * reciprocal(at.per_alpha - at.b)) * at.per_alpha
    time = _Time(t, t, t, t)
    for _ in range(_NEWTON_STEPS):
        time = _time(at, W)
        change = (t - time.t) * time.speed
        W = W + change
        time = _Time(t, muladd(change, reciprocal(W), time.log_w), time.speed, time.d_dalpha)
    return W, time


class _Way(NamedTuple):
    """From the entry to the exit."""

    t: ComplexLanes  # at the exit
    turns: Lanes
    thetas: Lanes  # how many times Θ was taken from t
    log_w: ComplexLanes  # that of the entry, on the branch that joins the exit's
    error: Lanes  # of t


@inline
def _find_way(gate: GateParams, at: _Parameter, W: ComplexLanes, time: _Time) -> _Way:
    sense = where(at.theta.real + gate.whole_turns > 0.0, 1.0, -1.0)  # in which orbits go round
    two_pi_b = at.b * (1j * math.tau)

    # Both logarithms are cut along the line from the hole to the cycle. Beyond it, the next hole is one round on.
    is_beyond = sense * (at.alpha * W).imag > 0.0
    first_round = where(is_beyond, sense, 0.0)
    unwound = where(is_beyond & (sense * time.log_w.imag > 0.0), sense, 0.0)
    t = time.t - (at.theta - two_pi_b) * first_round - two_pi_b * unwound

    # An orbit that passes too high or too low goes round the cycle, or round the hole too, and drifts towards it.
    is_outer = sense * t.imag < 0.0
    one_round = where(is_outer, at.theta, at.theta - two_pi_b)
    miss = maximum(t.imag, -t.imag) - gate.exit_time
    rounds = rounded(minimum(miss / maximum(one_round.imag, -one_round.imag), _MOST_ROUNDS) + 0.5)
    rounds = where(miss > 0.0, rounds * sense, 0.0)
    t = t - one_round * rounds
    petals_passed = where(is_outer, rounds - rounded(rounds * (1 / gate.petals)) * gate.petals, 0.0)

    before_hole = sqrt(maximum(gate.exit_time**2 - norm(t.imag), gate.exit_time**2 / 4))
    turns = rounded(-before_hole - t.real)
    thetas = first_round + rounds
    log_w = time.log_w - from_parts(0.0, (unwound + petals_passed) * math.tau)
    error = gate.error + sqrt(norm(t) + norm(time.t)) * 2.0**-50
    return _Way(t + turns, muladd(thetas, gate.whole_turns, turns), thetas, log_w, error)


@inline
def _has_attractor(gate: GateParams, at: _Parameter) -> Mask:
    """On one bank of a valley the fixed point attracts, and on the other the cycle. The parabolic point gives NaN."""
    margin = _INSIDE_MARGIN * gate.error
    return ~((at.theta.imag < margin) & (at.theta.imag > muladd(at.b.real, math.tau, -margin)))


@inline
def pass_gate(params: LoopParams, terms: GateTerms, power: int, pixels: Pixels) -> None:
    gate = params.gate
    at = _parameter(params, terms, pixels.c)
    dalpha = at.da * gate.largest_alpha
    factor = power_of_two(pixels.scale - gate.exponent)
    z = pixels.z * factor
    dz = pixels.dz * factor

    xi, dxi_dx = _moebius((z - gate.centre) * (1 / gate.unit) - at.shift, gate.kappa)
    y, dy_dxi, dy_da = _convert(terms.entry, gate.rows, at.a, xi)
    dy_dx = dy_dxi * dxi_dx
    W = reciprocal(raised_lanes(y, int(gate.petals))) * gate.w_scale
    time = _time(at, W)
    way = _find_way(gate, at, W, time)
    exit_W, exit_time = _leave_at(at, way.t)
    exit_y = y * complex_exp((way.log_w - exit_time.log_w) * (1 / gate.petals))
    xi, dxi_dy, dxi_da = _convert(terms.exit, gate.rows, at.a, exit_y)
    x, dx_dxi = _moebius(xi, -gate.kappa)
    exit_z = muladd(x + at.shift, gate.unit + 0j, gate.centre)

    dt_dy = W * reciprocal(y * time.speed) * -gate.petals
    dt_dx = dt_dy * dy_dx
    dt_for_c = dt_dy * (dy_da - dy_dx * at.dshift_da) * at.da + (time.d_dalpha - exit_time.d_dalpha) * dalpha
    dt_for_z = dt_dx * dz * (1 / gate.unit)
    dt = dt_for_z + dt_for_c - at.dtheta * way.thetas
    dx_dt = dx_dxi * dxi_dy * exit_y * exit_time.speed * reciprocal(exit_W) * (-1 / gate.petals)

    # The passage's own growth of dz makes earlier rounding count for less. Its error counts as rounding.
    log2_dt = rough_log2_root(norm(dt))
    earlier = pixels.log2_rounding + minimum(rough_log2_root(norm(dt_for_z)) - log2_dt, 0.0)
    pixels.log2_rounding = maximum(earlier, rough_log2_root(norm(way.error)) - log2_dt + _ERROR_AS_ROUNDING_LOG2)

    # In a small disc it is t that contracts, from one passage to the next.
    passages = pixels.n * sqrt(norm(at.alpha)) * (1 / (math.tau * gate.turn)) + 1.0
    t_expansion = pixels.expansion * norm(dt_dx * (gate.centre / gate.unit))
    is_inside = _has_attractor(gate, at) | (t_expansion * norm(norm(passages)) < _ATTRACTED)

    growth = norm(dx_dt * dt_dx) * raised_lanes(norm(exit_z) / norm(z), power - 1)
    pixels.expansion = where(is_inside, 0.0, minimum(pixels.expansion * growth, LARGEST_EXPANSION))
    pixels.z = where(is_inside, z, exit_z)
    pixels.dz = muladd(dx_dt, dt, muladd(dx_dxi, dxi_da, at.dshift_da) * at.da) * gate.unit
    pixels.scale = broadcast(gate.exponent)
    pixels.n = where(is_inside, pixels.n, muladd(way.turns, gate.turn, pixels.n))
