"""The orbit of a nearby point, by perturbation: the passes of Newton's method for the reference."""

import numpy as np

from deepzoom.kernels.jit import kernel
from deepzoom.kernels.wide import keep, power_change, recall, slope, wide

OFFSET, CHANGE, BY_C = range(3)  # the state: c − C, zₙ − Zₙ and dzₙ/dc


@kernel
def follow(orbit: np.ndarray, power: int, state: np.ndarray, start: int, stop: int, replace: bool) -> None:
    """Advance the state from index `start` to `stop`, and if asked write the new orbit over the old."""
    c, z, by_c = recall(state[OFFSET]), recall(state[CHANGE]), recall(state[BY_C])
    for n in range(start, stop):
        Z = recall(orbit[n])
        if replace:
            keep(orbit[n], Z + z)
        by_c = slope(Z + z, power) * by_c + wide(1, 0)
        z = power_change(Z, z, power) + c
    keep(state[CHANGE], z)
    keep(state[BY_C], by_c)
