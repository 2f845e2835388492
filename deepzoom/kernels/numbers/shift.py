"""The orbit of a nearby point, by perturbation: the passes of Newton's method for the reference."""

import numpy as np

from deepzoom.kernels.numbers.scalars import StoredWide, keep, power_change, recall, slope, wide
from deepzoom.kernels.simd import Record, kernel


class Shift(Record):
    """Where the nearby orbit has got to."""

    offset: StoredWide  # c − C
    change: StoredWide  # zₙ − Zₙ
    by_c: StoredWide  # dzₙ/dc
    by_z: StoredWide  # dzₙ/dz₁


@kernel
def shift_orbit(orbit: np.ndarray, power: int, states: np.ndarray, start: int, stop: int, replace: bool) -> None:
    """Advance the state from index `start` to `stop`, and if asked write the new orbit over the old."""
    state: Shift = states[0]
    c, z = recall(state.offset), recall(state.change)
    by_c, by_z = recall(state.by_c), recall(state.by_z)
    for n in range(start, stop):
        Z = recall(orbit[n])
        if replace:
            keep(orbit[n], Z + z)
        stretch = slope(Z + z, power)
        by_c, by_z = stretch * by_c + wide(1, 0), stretch * by_z if n else by_z
        z = power_change(Z, z, power) + c
    keep(state.change, z)
    keep(state.by_c, by_c)
    keep(state.by_z, by_z)
