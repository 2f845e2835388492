"""Choose the reference: the nucleus of lowest period in a view, or else the view's centre."""

import dataclasses
import math
from dataclasses import dataclass

import gmpy2
import numpy as np

from deepzoom.bignum import Complex
from deepzoom.engine.grid import Grid
from deepzoom.engine.stats import Stats
from deepzoom.kernels.numbers import GUARD_BITS
from deepzoom.orbit import compute_orbit, follow, nucleus_offset, orbit_bits, to_stored
from deepzoom.view import View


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

    def seen_from(self, shift: Complex) -> "Reference":
        """For a view whose centre is moved by this much."""
        mantissa, exponent = self.offset
        with gmpy2.context(precision=64):
            offset = gmpy2.mpc(mantissa) * gmpy2.exp2(exponent if mantissa else 0) - shift
            return dataclasses.replace(self, offset=to_stored(offset))


def make_reference(view: View, grid: Grid, longest: int, stats: Stats, bits: int | None = None) -> Reference:
    """One orbit that serves every sample of `grid`, and of any larger grid, at most `longest` steps long."""
    stats.bits, radius = bits or orbit_bits(grid.log2_spacing), grid.radius
    with stats.timing("orbit"), gmpy2.context(precision=stats.bits + 192):
        centre = gmpy2.mpc(gmpy2.mpfr(view.re), gmpy2.mpfr(view.im))
        log2_spacing = grid.log2_spacing
        if bits:
            log2_spacing = GUARD_BITS - bits
            centre = gmpy2.mpc(
                *(gmpy2.rint(part * gmpy2.exp2(bits)) / gmpy2.exp2(bits) for part in (centre.real, centre.imag))
            )
        # Closing at four radii keeps each earlier point far enough from 0 to be shifted without cancellation.
        orbit = compute_orbit(centre, view.power, log2_spacing, math.log2(4 * radius) + grid.exponent, longest)
    stats.orbit_length = len(orbit.points) - 1
    with stats.timing("newton"), gmpy2.context(precision=64):
        unit, offset = gmpy2.exp2(grid.exponent), None
        if orbit.has_closed and stats.orbit_length > 1:
            offset = nucleus_offset(orbit, view.power, radius * unit, grid.spacing * unit)
        if offset is None:
            offset = 0
        else:
            stats.period = stats.orbit_length
            follow(orbit.points, view.power, offset, replace=True)
        return Reference(orbit.points, view.power, complex(centre + offset), to_stored(offset), orbit.is_cut_short)
