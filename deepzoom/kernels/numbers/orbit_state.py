"""What is known of an orbit as it grows, whichever kernel takes its steps."""

import numpy as np

from deepzoom.kernels.numbers.floatexps import (
    FloatExp,
    StoredFloatExp,
    floatexp,
    load_floatexp,
    log2_abs,
    power_derivative,
    squared_modulus,
    store_floatexp,
    to_complex,
)
from deepzoom.kernels.simd import Record, inline, kernel

RUNNING, CLOSED, ESCAPED, ATTRACTED, NEAR = range(5)  # the last is only a pause

# An error of 2^−GUARD_BITS pixels at every step adds up to nothing that shows.
GUARD_BITS = 56
_LEAST_BITS = 64
# Exterior orbits keep |dZₙ/dZ₁|·n² above about 1/e, even while they crawl past a parabolic point.
ATTRACTED_LOG2 = -6.0


class OrbitState(Record):
    """What is known of an orbit so far, and when it is to end."""

    power: int
    log2_spacing: float  # the finest detail that the orbit must resolve
    log2_reach: float  # the orbit closes once a disc this large covers 0
    bailout: float  # on |Z|²
    log2_attracted: float  # of |dZₙ/dZ₁|·n²
    log2_near: float  # it pauses under this |Z|, where a jump may be taken
    centre: complex  # of a gate
    centre_norm: float  # it also pauses under this |Z − centre|², if that is not 0
    log2_least_gain: float  # of |dZₙ/dZ₁| so far, which dips while it crawls past a neutral cycle
    least_gain_index: int
    n: int
    index: int  # of Zₙ in the points. It is n, unless there are jumps or the orbit comes in pieces
    d_dc: StoredFloatExp  # dZₙ₊₁/dC
    d_dz: StoredFloatExp  # dZₙ₊₁/dZ₁
    last_d_dc: StoredFloatExp  # dZₙ/dC
    last_d_dz: StoredFloatExp  # dZₙ/dZ₁
    bits: int  # after the point, for the next step
    digits: int  # held by the rows now
    ending: int


@inline
def record_point(state: OrbitState, Z: FloatExp) -> None:
    """Note the next point: decide whether the orbit ends there, and how exact the next must be."""
    state.n += 1
    state.index += 1
    d_dc = load_floatexp(state.d_dc)
    size = log2_abs(Z)
    slope = power_derivative(Z, state.power)
    d_dz = load_floatexp(state.d_dz)
    store_floatexp(state.last_d_dc, d_dc)
    store_floatexp(state.last_d_dz, d_dz)
    if log2_abs(d_dz) < state.log2_least_gain:
        state.log2_least_gain = log2_abs(d_dz)
        state.least_gain_index = state.index
    d_dz = d_dz * slope
    if size < state.log2_reach + log2_abs(d_dc):
        state.ending = CLOSED
    elif squared_modulus(to_complex(Z, 0)) > state.bailout:
        state.ending = ESCAPED
    elif log2_abs(d_dz) + 2 * log2_abs(floatexp(state.n, 0)) < state.log2_attracted:
        state.ending = ATTRACTED
    elif size < state.log2_near or squared_modulus(to_complex(Z, 0) - state.centre) < state.centre_norm:
        state.ending = NEAR
    d_dc = d_dc * slope + floatexp(1, 0)
    store_floatexp(state.d_dc, d_dc)
    store_floatexp(state.d_dz, d_dz)
    # An error here is as bad as moving C by that error over dZ/dC, so precision tapers off.
    state.bits = max(int(GUARD_BITS - state.log2_spacing - max(log2_abs(d_dc), 0.0)), _LEAST_BITS)


@kernel
def record_stored_point(one_state: np.ndarray, orbit: np.ndarray) -> None:
    """Note a point that the caller has computed and stored."""
    record_point(one_state[0], load_floatexp(orbit[one_state[0].index + 1]))
