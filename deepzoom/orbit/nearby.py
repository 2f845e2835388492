"""The orbits of points near the one that was computed, by perturbation."""

import gmpy2
import numpy as np

from deepzoom.bignum import Complex, Float
from deepzoom.kernels.numbers import Shift, shift_orbit
from deepzoom.orbit.compute import Orbit
from deepzoom.orbit.stored import from_stored, to_stored

_NEWTON_PASSES = 12
_PERTURBED_PIECE = 4_000_000


def follow(points: np.ndarray, power: int, offset: Complex, replace: bool = False) -> tuple[Complex, Complex, Complex]:
    """zₙ, dzₙ/dc and dzₙ/dz₁ for C + offset, by perturbation. With `replace`, that orbit takes C's place."""
    states = np.array([(to_stored(offset), to_stored(0), to_stored(0), (1, 0))], Shift.dtype())
    state, length = states[0], len(points) - 1
    for start in range(0, length, _PERTURBED_PIECE):
        shift_orbit(points, power, states, start, min(start + _PERTURBED_PIECE, length), replace)
    last = from_stored(points[length]) + from_stored(state["change"])
    if replace:
        points[length] = to_stored(last)
    return last, from_stored(state["by_c"]), from_stored(state["by_z"])


def nucleus_offset(orbit: Orbit, power: int, radius: Float, tolerance: Float) -> Complex | None:
    """Newton's method by perturbation, for the period that is the orbit's length. None if it leaves the radius."""
    offset, last, by_c = gmpy2.mpc(0), from_stored(orbit.points[-1]), orbit.by_c
    for _ in range(_NEWTON_PASSES):
        step = last / by_c
        offset -= step
        if not abs(offset) <= radius:
            break
        if abs(step) < tolerance:  # convergence is quadratic, so what is left is far less
            return offset
        last, by_c, _ = follow(orbit.points, power, offset)
    return None
