"""The orbits of points near the one that was computed, by perturbation."""

import gmpy2
import numpy as np

from deepzoom.kernels.numbers import Shift, shift_orbit
from deepzoom.orbit.compute import Orbit
from deepzoom.orbit.stored import from_stored, to_stored
from deepzoom.support import newton
from deepzoom.support.bignum import Complex, Float
from deepzoom.support.newton import Verdict, converged_if

_NEWTON_PASSES = 12
_PERTURBED_PIECE = 4_000_000


def follow(points: np.ndarray, power: int, offset: Complex, replace: bool = False) -> tuple[Complex, Complex, Complex]:
    """zₙ, dzₙ/dc and dzₙ/dz₁ for C + offset, by perturbation. With `replace`, that orbit takes C's place."""
    states = np.array([(to_stored(offset), to_stored(0), to_stored(0), (1, 0))], Shift.dtype())
    state = states[0]
    length = len(points) - 1
    for start in range(0, length, _PERTURBED_PIECE):
        shift_orbit(points, power, states, start, min(start + _PERTURBED_PIECE, length), replace)
    last = from_stored(points[length]) + from_stored(state["change"])
    if replace:
        points[length] = to_stored(last)
    return last, from_stored(state["d_dc"]), from_stored(state["d_dz"])


def nucleus_offset(orbit: Orbit, power: int, radius: Float, tolerance: Float) -> Complex | None:
    """Newton's method by perturbation, for the period that is the orbit's length. None if it leaves the radius."""

    def step(offset: Complex) -> tuple[Complex, Verdict]:
        last, d_dc = follow(orbit.points, power, offset)[:2] if offset else (from_stored(orbit.points[-1]), orbit.d_dc)
        change = last / d_dc
        if not abs(offset - change) <= radius:
            return offset, Verdict.FAILED
        return offset - change, converged_if(abs(change) < tolerance)  # it is quadratic, so what is left is far less

    outcome = newton.iterate(step, gmpy2.mpc(0), _NEWTON_PASSES)
    return outcome.guess if outcome.has_converged else None
