"""The orbits of points near the one that was computed, by perturbation."""

import numpy as np

from deepzoom.kernels.numbers import Shift, shift_orbit
from deepzoom.orbit.ending import Nearby
from deepzoom.orbit.stored import from_stored, to_stored
from deepzoom.support.bignum import Complex

_PERTURBED_PIECE = 4_000_000


def follow(points: np.ndarray, power: int, offset: Complex, replace: bool = False) -> Nearby:
    """zₙ, dzₙ/dc and dzₙ/dz₁ for C + offset, by perturbation. With `replace`, that orbit takes C's place."""
    states = np.array([(to_stored(offset), to_stored(0), to_stored(0), (1, 0))], Shift.dtype())
    state = states[0]
    length = len(points) - 1
    for start in range(0, length, _PERTURBED_PIECE):
        shift_orbit(points, power, states, start, min(start + _PERTURBED_PIECE, length), replace)
    last = from_stored(points[length]) + from_stored(state["change"])
    if replace:
        points[length] = to_stored(last)
    return Nearby(last, from_stored(state["d_dc"]), from_stored(state["d_dz"]))
