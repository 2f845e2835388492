"""Choose the reference, and compute its orbit: the nucleus of lowest period in a view, or else the view's centre."""

import math
from dataclasses import dataclass

import gmpy2

from deepzoom.engine.checkpoints import Store, orbit_with_checkpoints
from deepzoom.engine.grid import Grid
from deepzoom.engine.stats import Stats
from deepzoom.errors import InputError
from deepzoom.kernels.numbers import GUARD_BITS
from deepzoom.orbit import Goal, Orbit, WalkedOrbit, orbit_bits, to_stored, walk_orbit
from deepzoom.support.bignum import Complex
from deepzoom.view import View

STEPS_PAST_LIMIT = 8  # an orbit needs these, after its escape time, to reach the bailout
_SPARE_BITS = 192  # for reading the centre
_CLOSING_RADII = 4  # which keep each earlier point far enough from 0 to be shifted without cancellation
# An orbit has 56 bits to spare, and a pixel's offset from it is a double. Another view may use up so many of each.
_MOST_DEEPER_LOG2, _MOST_AWAY_LOG2 = 18, 28
_MOST_DEEPER_WITH_GATE_LOG2 = 6
_LEAST_EXPONENT = -2000  # any less is 0 as a double


@dataclass(frozen=True, eq=False)
class Reference:
    orbit: Orbit
    centre: complex  # C to double precision
    offset: tuple[complex, int]  # of C from the view's centre, as a mantissa and an exponent
    view: View  # that it was made for,
    log2_spacing: float  # and the size of that picture's pixels

    @property
    def power(self) -> int:
        return self.orbit.power

    @property
    def log2_deepest(self) -> int:
        """By how much smaller pixels may be that it serves. A passage through a gate is less exact than a step."""
        return _MOST_DEEPER_WITH_GATE_LOG2 if self.orbit.gates else _MOST_DEEPER_LOG2

    def offset_in(self, grid: Grid) -> complex:
        mantissa, exponent = self.offset
        return mantissa * math.ldexp(1.0, max(exponent - grid.exponent, _LEAST_EXPONENT))

    def seen_from(self, shift: Complex) -> "Reference":
        """For a view whose centre is moved by this much."""
        mantissa, exponent = self.offset
        with gmpy2.context(precision=64):
            offset = gmpy2.mpc(mantissa) * gmpy2.exp2(exponent if mantissa else 0) - shift
            return Reference(self.orbit, self.centre, to_stored(offset), self.view, self.log2_spacing)

    def fitted_to(self, view: View, grid: Grid) -> "Reference":
        """For another view. It is refused unless that gets pixels as exact as its own reference would give."""
        if view.power != self.power:
            raise InputError(f"the reference is for power {self.power}, and the view has power {view.power}")
        deeper = self.log2_spacing - grid.log2_spacing
        if deeper > self.log2_deepest:
            raise InputError(f"the view is too deep for the reference, whose pixels are 2^{deeper:.0f} times as large")
        limit = view.iterations or (math.inf if self.view.iterations else 0)  # an automatic one may rise to any height
        if self.orbit.is_cut_short and limit + STEPS_PAST_LIMIT > self.orbit.length:
            raise InputError(f"the reference ends at {self.orbit.length - STEPS_PAST_LIMIT:,} iterations")
        with gmpy2.context(precision=orbit_bits(min(self.log2_spacing, grid.log2_spacing)) + _SPARE_BITS):
            moved = self.seen_from(_centre_of(view) - _centre_of(self.view))
        mantissa, exponent = moved.offset
        if mantissa and (away := math.log2(abs(mantissa)) + exponent - grid.log2_spacing) > _MOST_AWAY_LOG2:
            raise InputError(f"the view is too far from the reference: 2^{away:.0f} of its pixels")
        return moved


def _centre_of(view: View) -> Complex:
    return gmpy2.mpc(gmpy2.mpfr(view.re), gmpy2.mpfr(view.im))


def _rounded(c: Complex, bits: int) -> Complex:
    """To so many bits after the point."""
    return gmpy2.mpc(*(gmpy2.rint(part * gmpy2.exp2(bits)) / gmpy2.exp2(bits) for part in (c.real, c.imag)))


def reference_for(
    view: View, grid: Grid, stats: Stats, bits: int | None = None, may_jump: bool = True, store: Store | None = None
) -> Reference:
    """One orbit that serves every sample of `grid`, and of any larger grid. `bits` overrides the precision."""
    stats.bits = bits or orbit_bits(grid.log2_spacing)
    with stats.timing("orbit"), gmpy2.context(precision=stats.bits + _SPARE_BITS):
        centre = _centre_of(view)
        log2_spacing = grid.log2_spacing
        if bits:
            centre = _rounded(centre, bits)
            log2_spacing = GUARD_BITS - bits
        log2_reach = math.log2(_CLOSING_RADII * grid.radius) + grid.exponent
        longest = view.iterations and view.iterations + STEPS_PAST_LIMIT
        goal = Goal(centre, view.power, log2_spacing, log2_reach, longest, is_for_pixels=True)
        orbit = orbit_with_checkpoints(goal, store) if may_jump and not bits else walk_orbit(goal)
        orbit = orbit if isinstance(orbit, WalkedOrbit) else orbit.refined()
    stats.orbit_length = orbit.length

    with stats.timing("newton"), gmpy2.context(precision=64):
        offset = None
        if orbit.has_closed and orbit.length > 1:
            unit = gmpy2.exp2(grid.exponent)
            offset = orbit.nucleus_offset(grid.radius * unit, grid.spacing * unit)
        if offset is not None:
            stats.period = orbit.length
        if offset is None or not isinstance(orbit, WalkedOrbit):  # jumps hold only for their own C
            return Reference(orbit, complex(centre), to_stored(0), view, log2_spacing)
        orbit.move(offset)
        return Reference(orbit, complex(centre + offset), to_stored(offset), view, log2_spacing)


def check_reference(name: str, value: object) -> Reference:
    if not isinstance(value, Reference):
        raise InputError(f"{name} must be what reference() or load_reference() returns, not {type(value).__name__}")
    return value
