"""Points of a hyperbolic component, by Newton's method in two variables.

The unknowns are a periodic point w and c; the equations are fᵖ(w) = w and (fᵖ)′(w) = multiplier.
"""

import contextlib
import functools
import math
from fractions import Fraction
from typing import NamedTuple

import gmpy2

from deepzoom.bignum import Complex, Float, log2, raised, unit
from deepzoom.dynamics.core.jets import Derivatives, derivatives
from deepzoom.dynamics.core.newton import converge
from deepzoom.dynamics.core.size import scales
from deepzoom.errors import NotFoundError

_MOST_STEPS = 40
_ROUGH_BITS = 24
_ISOLATED = 1e4  # a component this much smaller than its atom domain is a true copy of the main one
_NEAR_ROOT = 2.0**-20


class Cycle(NamedTuple):
    w: Complex
    c: Complex
    jet: Derivatives


def solve(w: Complex, c: Complex, multiplier: Complex, period: int, power: int, tolerance: Float) -> Cycle:
    """Newton's method until c moves by less than `tolerance` and the multiplier is close."""
    for _ in range(_MOST_STEPS):
        jet = derivatives(w, c, period, power)
        miss, multiplier_miss = jet.value - w, jet.by_z - multiplier
        determinant = (jet.by_z - 1) * jet.by_cz - jet.by_c * jet.by_zz
        step_w = (miss * jet.by_cz - jet.by_c * multiplier_miss) / determinant
        step_c = ((jet.by_z - 1) * multiplier_miss - jet.by_zz * miss) / determinant
        if not (gmpy2.is_finite(step_w) and gmpy2.is_finite(step_c)):
            break
        w, c = w - step_w, c - step_c
        if abs(step_c) < tolerance and abs(step_w) < tolerance * abs(jet.by_c):
            return Cycle(w, c, jet)
    raise NotFoundError(f"Newton's method found no cycle of period {period} with that multiplier")


class Component:
    """A component, with the precision that resolves it. Use its methods inside `context`."""

    def __init__(self, guess: Complex, period: int, power: int, least_bits: int, inner_bits: int) -> None:
        self.period, self.power = period, power
        self.nucleus, _ = converge(guess, period, power, least_bits, inner_bits)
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
        w, c, direction = gmpy2.mpc(0), self.nucleus, unit(angle)
        last_w = last_c = gmpy2.mpc(0)
        rough = abs(self.size) * gmpy2.exp2(-_ROUGH_BITS)
        for step in self._path(modulus):
            model_w, model_c = self._model(step, angle)
            found = solve(w + model_w - last_w, c + model_c - last_c, step * direction, self.period, self.power, rough)
            w, c, last_w, last_c = found.w, found.c, model_w, model_c
        return solve(w, c, modulus * direction, self.period, self.power, gmpy2.exp2(-self.bits)) if exact else found

    def _near_root(self, branch: int) -> Cycle | None:
        """A cycle just inside angle 0, unless a cusp lies there: at a cusp, c stops moving with the multiplier."""
        near = self.cycle(1 - _NEAR_ROOT, Fraction(branch), exact=False)
        jet = derivatives(near.w, near.c, self.period, self.power)
        return near if log2(jet.multiplier_by_c() * self.size * _NEAR_ROOT / (self.power - 1)) < -8 else None

    def branch_beside(self, c: Complex) -> int:
        """The branch whose point of multiplier 1 is nearest, by halving steps round the boundary."""

        @functools.cache
        def distance(branch: int) -> Float:
            return abs(self.cycle(1 - _NEAR_ROOT, Fraction(branch), exact=False).c - c)

        count, best = self.power - 1, 0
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
            petals, points = self.period // parent, [near.w]
            for _ in range(petals - 1):
                points.append(derivatives(points[-1], near.c, parent, self.power).value)
            with contextlib.suppress(NotFoundError):
                w = sum(points) / petals  # the petals meet at a periodic point of the parent
                for _ in range(_MOST_STEPS):
                    jet = derivatives(w, near.c, parent, self.power)
                    w -= (jet.value - w) / (jet.by_z - 1)
                angle = Fraction(round(float(gmpy2.phase(jet.by_z)) / math.tau * petals), petals)
                root = solve(w, near.c, unit(angle), parent, self.power, gmpy2.exp2(-self.bits)).c
                if abs(root - near.c) < abs(self.size) * 2.0**-12:
                    return root
        raise NotFoundError(f"the root of this disc of period {self.period} was not found")
