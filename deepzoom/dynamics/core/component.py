"""Points of a hyperbolic component, by Newton's method in two variables.

The unknowns are a periodic point w and c; the equations are fᵖ(w) = w and (fᵖ)′(w) = multiplier.
"""

import contextlib
import functools
import math
from fractions import Fraction
from typing import NamedTuple

import gmpy2

from deepzoom.dynamics.core.jets import Derivatives, derivatives
from deepzoom.dynamics.core.nuclei import solve_nucleus
from deepzoom.dynamics.core.size import scales
from deepzoom.errors import NotFoundError
from deepzoom.support import newton
from deepzoom.support.bignum import Complex, Float, log2, raised, unit
from deepzoom.support.newton import Verdict, converged_if

_MOST_STEPS = 40
_ROUGH_BITS = 24
_ISOLATED = 1e4  # a component this much smaller than its atom domain is a true copy of the main one
_NEAR_ROOT = 2.0**-20


class Cycle(NamedTuple):
    w: Complex
    c: Complex
    jet: Derivatives


def solve_cycle(w: Complex, c: Complex, multiplier: Complex, period: int, power: int, tolerance: Float) -> Cycle:
    """Newton's method until c moves by less than `tolerance` and the multiplier is close."""

    def step(guess: Cycle) -> tuple[Cycle, Verdict]:
        jet = derivatives(guess.w, guess.c, period, power)
        miss = jet.value - guess.w
        multiplier_miss = jet.d_dz - multiplier
        determinant = (jet.d_dz - 1) * jet.d2_dcdz - jet.d_dc * jet.d2_dz2
        w_change = (miss * jet.d2_dcdz - jet.d_dc * multiplier_miss) / determinant
        c_change = ((jet.d_dz - 1) * multiplier_miss - jet.d2_dz2 * miss) / determinant
        if not (gmpy2.is_finite(w_change) and gmpy2.is_finite(c_change)):
            return guess, Verdict.FAILED
        is_close = abs(c_change) < tolerance and abs(w_change) < tolerance * abs(jet.d_dc)
        return Cycle(guess.w - w_change, guess.c - c_change, jet), converged_if(is_close)

    outcome = newton.iterate(step, Cycle(w, c, derivatives(w, c, 0, power)), _MOST_STEPS)
    if not outcome.has_converged:
        raise NotFoundError(f"Newton's method found no cycle of period {period} with that multiplier")
    return outcome.guess


def periodic_point(w: Complex, c: Complex, period: int, power: int, most_steps: int) -> newton.Outcome[Cycle]:
    """Newton's method in w alone, to the precision of the context. It fails at a multiplier of exactly 1."""
    bits = gmpy2.get_context().precision

    def step(guess: Cycle) -> tuple[Cycle, Verdict]:
        jet = derivatives(guess.w, c, period, power)
        change = (jet.value - guess.w) / (jet.d_dz - 1)
        if not gmpy2.is_finite(change):
            return Cycle(guess.w, c, jet), Verdict.FAILED
        return Cycle(guess.w - change, c, jet), converged_if(log2(change) < max(log2(jet.d_dc), 0) + 16 - bits)

    return newton.iterate(step, Cycle(w, c, derivatives(w, c, 0, power)), most_steps)


class Component:
    """A component, with the precision that resolves it. Use its methods inside `context`."""

    def __init__(self, guess: Complex, period: int, power: int, least_bits: int, inner_bits: int) -> None:
        self.period = period
        self.power = power
        self.nucleus, _ = solve_nucleus(guess, period, power, least_bits, inner_bits)
        self.bits = self.nucleus.precision[0]
        with self.context:
            self.size, self.stretch, self.domain = scales(self.nucleus, period, power)
            self.is_isolated = self.domain > _ISOLATED * abs(self.size)

    @property
    def context(self) -> gmpy2.context:
        return gmpy2.context(precision=self.bits + 96)

    def _model(self, modulus: Float, angle: Fraction) -> tuple[Complex, Complex]:
        """w and c − nucleus if this were an exact copy of the main component."""
        Z = gmpy2.root(gmpy2.mpfr(modulus) / self.power, self.power - 1) * unit(angle / (self.power - 1))
        return Z / self.stretch, self.size * (Z - raised(Z, self.power))

    def _path(self, modulus: Float) -> list[Float]:
        """Moduli from near 0, spaced evenly in w at first and then in the multiplier, closer towards 1."""
        if self.is_isolated:
            return [modulus]
        early = [gmpy2.mpfr(step / 8) ** (self.power - 1) / 8 for step in range(1, 8)]
        late = [step / 8 for step in range(1, 8)] + [1 - 2.0**-step for step in range(4, 21)]
        return [step for step in early + late if step < modulus] + [modulus]

    def cycle(self, modulus: Float, angle: Fraction, exact: bool = True) -> Cycle:
        """Walk out from the nucleus to the multiplier modulus·e^(2πi·angle). The angle runs to k − 1 turns."""
        w = gmpy2.mpc(0)
        c = self.nucleus
        direction = unit(angle)
        last_w = last_c = gmpy2.mpc(0)
        rough = abs(self.size) * gmpy2.exp2(-_ROUGH_BITS)
        for step in self._path(modulus):
            model_w, model_c = self._model(step, angle)
            found = solve_cycle(
                w + model_w - last_w, c + model_c - last_c, step * direction, self.period, self.power, rough
            )
            w, c, last_w, last_c = found.w, found.c, model_w, model_c
        return (
            solve_cycle(w, c, modulus * direction, self.period, self.power, gmpy2.exp2(-self.bits)) if exact else found
        )

    def _near_root(self, branch: int) -> Cycle | None:
        """A cycle just inside angle 0, unless a cusp lies there: at a cusp, c stops moving with the multiplier."""
        near = self.cycle(1 - _NEAR_ROOT, Fraction(branch), exact=False)
        jet = derivatives(near.w, near.c, self.period, self.power)
        return near if log2(jet.dmultiplier_dc() * self.size * _NEAR_ROOT / (self.power - 1)) < -8 else None

    def branch_beside(self, c: Complex) -> int:
        """The branch whose point of multiplier 1 is nearest, by halving steps round the boundary."""

        @functools.cache
        def distance(branch: int) -> Float:
            return abs(self.cycle(1 - _NEAR_ROOT, Fraction(branch), exact=False).c - c)

        count = self.power - 1
        best = 0
        for step in [count >> halvings for halvings in range(1, count.bit_length())] + [1] * (count > 1):
            best = min(((best + way * step) % count for way in (0, 1, -1)), key=distance)
        return best

    def is_cardioid(self) -> bool:
        return self.is_isolated or not any(self._near_root(branch) for branch in range(self.power - 1))

    def boundary_at_zero(self, branch: int) -> Complex:
        """The cusp or root. At a root the equations are singular, so it is solved as the parent's bond point."""
        near = None if self.is_isolated else self._near_root(branch)
        if near is None:
            return self.cycle(1, Fraction(branch)).c
        for parent in (q for q in range(1, self.period) if self.period % q == 0):
            petals = self.period // parent
            points = [near.w]
            for _ in range(petals - 1):
                points.append(derivatives(points[-1], near.c, parent, self.power).value)
            with contextlib.suppress(NotFoundError):
                # The petals meet at a periodic point of the parent.
                w, _, jet = periodic_point(sum(points) / petals, near.c, parent, self.power, _MOST_STEPS).guess
                angle = Fraction(round(float(gmpy2.phase(jet.d_dz)) / math.tau * petals), petals)
                root = solve_cycle(w, near.c, unit(angle), parent, self.power, gmpy2.exp2(-self.bits)).c
                if abs(root - near.c) < abs(self.size) * 2.0**-12:
                    return root
        raise NotFoundError(f"the root of this disc of period {self.period} was not found")
