"""The angles of the two rays at a component's root, by walking out from beside it."""

import itertools
from fractions import Fraction

import gmpy2

from deepzoom.dynamics.core.angles import check_period, numerators, periods_of
from deepzoom.dynamics.core.component import Component
from deepzoom.dynamics.core.rays import escape_level, outwards
from deepzoom.errors import NotFoundError
from deepzoom.support import progress
from deepzoom.support.bignum import Complex

# Multipliers past 1, with their internal angles, give points outside the set that are still within the component's
# wake. A decoration may lie on one, so there are several.
_BESIDE = (1.6, Fraction(3, 10)), (1.45, Fraction(7, 25)), (1.3, Fraction(5, 18)), (1.15, Fraction(3, 10))
_PATIENCE = 60  # periods


def _angle_beside(component: Component, branch: int, side: int) -> Fraction:
    """The periodic angle that begins as those do just after (1) or before (−1) one of its points of multiplier 1."""
    period, power = component.period, component.power
    for modulus, turns in _BESIDE:
        with component.context:
            c = component.cycle(gmpy2.mpfr(modulus), branch + side * turns, exact=False).c
            level = escape_level(c, power, _PATIENCE * period + _PATIENCE)
        if level is not None and level > period:
            word = 0
            with progress.stage("Ray", level**2) as advance, progress.only_notes():
                for place, digit in zip(range(level - 1, 0, -1), outwards(c, level, power), strict=True):
                    word += digit * power ** (period - place) if place <= period else 0
                    advance(level**2 - place**2)
            return Fraction(word, power**period - 1)
    raise NotFoundError(f"no way out was found from this component of period {period:,}")


def _are_a_pair(lesser: Fraction, greater: Fraction, period: int, power: int) -> bool:
    """A root's rays have its period, and neither's orbit comes between them."""
    for angle in (lesser, greater):
        orbit = itertools.islice(numerators(angle, power), period)
        low, high = lesser * angle.denominator, greater * angle.denominator
        if periods_of(angle, power) != (0, period) or any(low < top < high for top in orbit):
            return False
    return lesser < greater


def root_angles(guess: Complex, period: int, power: int) -> tuple[Fraction, Fraction]:
    """Of the k rays that land on a component, the least and the greatest."""
    check_period(period)
    component = Component(guess, period, power, 64, 64)
    if period == 1:
        return Fraction(0), Fraction(1)
    lesser, root = min((_angle_beside(component, branch, 1), branch) for branch in range(power - 1))
    greater = _angle_beside(component, root, -1)
    if not _are_a_pair(lesser, greater, period, power):
        raise NotFoundError(f"the rays that were traced out from this component of period {period:,} are not its own")
    return lesser, greater
