"""Choose the reference: the nucleus of lowest period in a view, or else the view's centre."""

import math
from dataclasses import dataclass
from typing import Any

import gmpy2
import numpy as np

from deepzoom.engine.grid import Grid
from deepzoom.engine.orbit import compute_orbit, from_stored, orbit_bits, to_stored
from deepzoom.engine.stats import Stats
from deepzoom.kernels import shift, wide
from deepzoom.kernels.orbit import CLOSED, RUNNING
from deepzoom.view import View

_NEWTON_PASSES = 8
_PIECE = 4_000_000


@dataclass(frozen=True)
class Reference:
    orbit: np.ndarray  # Z₀ to Zₙ as wide doubles
    power: int
    centre: complex  # C to double precision
    offset: tuple[complex, int]  # of C from the view's centre, as a mantissa and an exponent
    is_cut_short: bool  # by the limit on its length, rather than by an end of its own

    def offset_in(self, grid: Grid) -> complex:
        mantissa, exponent = self.offset
        return mantissa * math.ldexp(1.0, max(exponent - grid.exponent, -2000))


def _follow(orbit: np.ndarray, power: int, offset: Any, replace: bool) -> tuple[Any, Any]:
    """The last point of the orbit of C + offset, and its derivative by c."""
    state = np.array([to_stored(offset), to_stored(0), to_stored(0)], wide.STORED)
    period = len(orbit) - 1
    for start in range(0, period, _PIECE):
        shift.follow(orbit, power, state, start, min(start + _PIECE, period), replace)
    last = from_stored(orbit[period]) + from_stored(state[shift.CHANGE])
    if replace:
        orbit[period] = to_stored(last)
    return last, from_stored(state[shift.BY_C])


def _nucleus_offset(orbit: np.ndarray, power: int, radius: Any, spacing: Any) -> Any:
    """Newton's method by perturbation against the centre's orbit. None if it leaves the view."""
    offset = gmpy2.mpc(0)
    for _ in range(_NEWTON_PASSES):
        last, by_c = _follow(orbit, power, offset, replace=False)
        step = last / by_c
        offset -= step
        if not abs(offset) <= radius:
            break
        if abs(step) < spacing:  # convergence is quadratic, so what is left is far less
            return offset
    return None


def make_reference(view: View, grid: Grid, longest: int, stats: Stats) -> Reference:
    """One orbit that serves every sample of `grid`, at most `longest` steps long."""
    stats.bits = orbit_bits(grid.log2_spacing)
    with stats.timing("orbit"), gmpy2.context(precision=stats.bits + 192):
        centre = gmpy2.mpc(gmpy2.mpfr(view.re), gmpy2.mpfr(view.im))
        # Closing at four radii keeps each earlier point far enough from 0 to be shifted without cancellation.
        log2_reach = math.log2(4 * grid.radius()) + grid.exponent
        orbit, ending = compute_orbit(centre, view.power, grid.log2_spacing, log2_reach, longest)
    stats.orbit_length = len(orbit) - 1
    with stats.timing("newton"), gmpy2.context(precision=64):
        unit, offset = gmpy2.exp2(grid.exponent), None
        if ending == CLOSED and len(orbit) > 2:
            offset = _nucleus_offset(orbit, view.power, grid.radius() * unit, grid.spacing * unit)
        if offset is not None:
            stats.period = len(orbit) - 1
            _follow(orbit, view.power, offset, replace=True)
            centre += offset
        return Reference(orbit, view.power, complex(centre), to_stored(0 if offset is None else offset), ending == RUNNING)
