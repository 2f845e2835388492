"""The orbit of a nearby point, by perturbation: the passes of Newton's method for the reference."""

import numpy as np

from deepzoom.kernels.numbers.floatexps import (
    StoredFloatExp,
    floatexp,
    load_floatexp,
    power_change,
    power_derivative,
    store_floatexp,
)
from deepzoom.kernels.simd import Record, kernel


class Shift(Record):
    """Where the nearby orbit has got to."""

    offset: StoredFloatExp  # c − C
    change: StoredFloatExp  # zₙ − Zₙ
    d_dc: StoredFloatExp  # dzₙ/dc
    d_dz: StoredFloatExp  # dzₙ/dz₁


@kernel
def shift_orbit(orbit: np.ndarray, power: int, states: np.ndarray, start: int, stop: int, replace: bool) -> None:
    """Advance the state from index `start` to `stop`, and if asked write the new orbit over the old."""
    state: Shift = states[0]
    c, z = load_floatexp(state.offset), load_floatexp(state.change)
    d_dc, d_dz = load_floatexp(state.d_dc), load_floatexp(state.d_dz)
    for n in range(start, stop):
        Z = load_floatexp(orbit[n])
        if replace:
            store_floatexp(orbit[n], Z + z)
        slope = power_derivative(Z + z, power)
        d_dc = slope * d_dc + floatexp(1, 0)
        d_dz = slope * d_dz if n else d_dz
        z = power_change(Z, z, power) + c
    store_floatexp(state.change, z)
    store_floatexp(state.d_dc, d_dc)
    store_floatexp(state.d_dz, d_dz)
