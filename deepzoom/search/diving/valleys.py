"""Where the spirals are: beside the small bulbs in the valleys of a component."""

from fractions import Fraction

import gmpy2
import numpy as np

from deepzoom.dynamics.core import Component
from deepzoom.search.diving.preview import Place
from deepzoom.support.bignum import Complex

# The bond angles at the bottom of each valley, and a neighbour on the side from which it is entered:
# elephants at the cusp, seahorses at 1/2, triple spirals at 1/3, and so on.
_Valley = tuple[tuple[int, int], tuple[int, int]]
_VALLEYS: list[_Valley] = [
    ((0, 1), (1, 1)),
    ((1, 2), (0, 1)),
    ((1, 2), (0, 1)),
    ((1, 3), (0, 1)),
    ((1, 3), (1, 2)),
    ((1, 4), (1, 3)),
]
_LONG = slice(1, 5)  # those whose Julia sets are long and in one piece

_BULBS = 14, 26  # how many bulbs down a valley to go, for a depth of 1
_NARROWING = 0.6  # the valley at m/q goes q^this times less deep, since its bulbs are smaller
_FAR_OUT = 3.5
_LONGEST_FAR_PERIOD = 12_000  # on the way a valley is narrower than a pixel, for longer the further down it goes
_VIEW_RADII = 2.2  # of the bulb


def valley(
    nucleus: Complex,
    period: int,
    power: int,
    rng: np.random.Generator,
    winding: float,
    out: float,
    is_long: bool = False,
) -> Place:
    """A place `out` radii from a random bulb of a random valley. A greater `winding` makes the spirals tighter."""
    choices = _VALLEYS[_LONG] if is_long else _VALLEYS
    chosen = choices[rng.integers(len(choices))]
    count = max(2, round(winding * rng.uniform(*_BULBS) / chosen[0][1] ** _NARROWING))
    return _beside_bulb(nucleus, period, power, rng, chosen, count, out)


def far_valley(power: int, rng: np.random.Generator, digits: float) -> Place:
    """A place of the whole set's valleys, where the bulbs are up to so many digits small."""
    chosen = _VALLEYS[rng.integers(len(_VALLEYS))]
    petals = chosen[0][1]
    period = min(10 ** (digits / (3 if petals == 1 else 2)), _LONGEST_FAR_PERIOD)  # they shrink faster at a cusp
    count = max(2, round(period / petals))
    return _beside_bulb(gmpy2.mpc(0), 1, power, rng, chosen, count, _FAR_OUT)


def _beside_bulb(
    nucleus: Complex, period: int, power: int, rng: np.random.Generator, chosen: _Valley, count: int, out: float
) -> Place:
    (top, bottom), (side_top, side_bottom) = chosen
    angle = Fraction(count * top + side_top, count * bottom + side_bottom)
    angle = (1 - angle if rng.integers(2) else angle) + int(rng.integers(power - 1))
    component = Component(nucleus, period, power, 64, 64)
    with component.context:
        bond = component.cycle(1, angle, exact=False)
        outward = bond.jet.d_dz / bond.jet.dmultiplier_dc() / angle.denominator**2  # about the bulb's radius
        centre = bond.c + out * outward
    with gmpy2.context(precision=64):
        return Place(centre, _VIEW_RADII * abs(outward))
