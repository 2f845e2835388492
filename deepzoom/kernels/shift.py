"""The orbit of a nearby point, by perturbation: the passes of Newton's method for the reference."""

import numpy as np

from deepzoom.kernels.jit import kernel
from deepzoom.kernels.wide import keep, power_change, recall, slope, wide

OFFSET, CHANGE, BY_C, BY_Z = range(4)  # the state: c − C, zₙ − Zₙ, dzₙ/dc and dzₙ/dz₁


@kernel
def follow(orbit: np.ndarray, power: int, state: np.ndarray, start: int, stop: int, replace: bool) -> None:
    """Advance the state from index `start` to `stop`, and if asked write the new orbit over the old."""
    c, z = recall(state[OFFSET]), recall(state[CHANGE])
    by_c, by_z = recall(state[BY_C]), recall(state[BY_Z])
    for n in range(start, stop):
        Z = recall(orbit[n])
        if replace:
            keep(orbit[n], Z + z)
        stretch = slope(Z + z, power)
        by_c, by_z = stretch * by_c + wide(1, 0), stretch * by_z if n else by_z
        z = power_change(Z, z, power) + c
    keep(state[CHANGE], z)
    keep(state[BY_C], by_c)
    keep(state[BY_Z], by_z)
