"""Plain perturbation with rebasing, one pixel and one step at a time, in floatexp.

Slow, and sound at any depth. It takes the rare pixel that the loop reports as GLITCHED. Capitals are the reference's.
"""

import cmath
import math

import numpy as np

from deepzoom.kernels.numbers import (
    ZERO_EXPONENT,
    FloatExp,
    StoredFloatExp,
    floatexp,
    in_range,
    load_floatexp,
    log2_abs,
    power_change,
    power_derivative,
    squared_modulus,
    store_floatexp,
    to_complex,
)
from deepzoom.kernels.pixels.params import LAST_TURN, PHASE_RADIUS, LoopParams, Output
from deepzoom.kernels.pixels.state import Status
from deepzoom.kernels.simd import Record, inline, kernel


class Perturbation(Record):
    """Where the iteration of a list of points has got to."""

    point: int
    n: int
    orbit_index: int  # of the Z that z is measured from
    z: StoredFloatExp
    dz: StoredFloatExp
    has_phase: int  # yet
    phase: float


@inline
def _write_result(params: LoopParams, state: Perturbation, whole: FloatExp, dz: FloatExp, output: Output) -> None:
    z_norm = squared_modulus(to_complex(whole, 0))
    log_modulus = 0.5 * math.log(z_norm)
    time = state.n - math.log(log_modulus) / math.log(params.power)
    has_escaped = z_norm > params.bailout and time <= params.limit
    outward = whole / dz
    output.status[state.point] = Status.ESCAPED if has_escaped else Status.UNDECIDED
    output.escape_time[state.point] = time if has_escaped else np.inf
    output.distance[state.point] = log_modulus * abs(to_complex(outward, 0)) if has_escaped else 0.0
    output.direction[state.point] = cmath.phase(outward.mantissa * params.turn) if has_escaped else 0.0
    if len(output.phase):
        output.phase[state.point] = min(state.phase % 1, LAST_TURN) if has_escaped else 0.0


@kernel
def advance_perturbation(
    one_params: np.ndarray, orbit: np.ndarray, points: np.ndarray, one_state: np.ndarray, output: Output, budget: int
) -> int:
    """Take up to `budget` more steps. Returns how many it took."""
    params: LoopParams = one_params[0]
    state: Perturbation = one_state[0]
    dc = floatexp(params.spacing, params.unit_exponent)
    taken = 0
    while state.point < len(points) and taken < budget:
        c = in_range(points[state.point], params.unit_exponent)
        z, dz = load_floatexp(state.z), load_floatexp(state.dz)
        if state.n == 0:
            z = dz = floatexp(0, ZERO_EXPONENT)

        Z = load_floatexp(orbit[state.orbit_index])
        dz = power_derivative(Z + z, params.power) * dz + dc
        z = power_change(Z, z, params.power) + c
        state.n += 1
        state.orbit_index += 1
        taken += 1
        whole = load_floatexp(orbit[state.orbit_index]) + z
        if state.orbit_index == len(orbit) - 1 or log2_abs(whole) < log2_abs(z):  # rebase
            z = whole
            state.orbit_index = 0
        store_floatexp(state.z, z)
        store_floatexp(state.dz, dz)

        z_norm = squared_modulus(to_complex(whole, 0))
        if len(output.phase) and not state.has_phase and z_norm > min(params.bailout, PHASE_RADIUS**2):
            # A high power escapes inside the phase's radius, and then it is the next z that counts.
            state.phase = cmath.phase(whole.mantissa) / math.tau * (1 if z_norm > PHASE_RADIUS**2 else params.power)
            state.has_phase = True
        if z_norm > params.bailout or state.n >= params.last_step:
            _write_result(params, state, whole, dz, output)
            state.point += 1
            state.n = state.orbit_index = state.has_phase = 0
    return taken
