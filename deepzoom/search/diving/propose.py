"""Propose: where a leg might start, which points it might zoom in on, and which minibrots it might end on."""

import itertools
from collections.abc import Iterable

import gmpy2
import numpy as np

from deepzoom.dynamics.core import is_clearly_cardioid
from deepzoom.search.diving.plan import OPENINGS, Kind, Leg
from deepzoom.search.diving.preview import OFFSETS, Place, Preview, Stop, blurred, depth_of, windows
from deepzoom.search.diving.valleys import far_valley, valley
from deepzoom.search.minibrot import locate
from deepzoom.search.nuclei import RoughNucleus, nuclei_in, nucleus_in_disc

# Starts. In a valley: how deep, and how many bulb radii out.
_LEAST_DEPTH_FOR_VALLEY = 8  # a shallower dive would be over before its valley showed
_WHOLE_SET_RADIUS = 1.5
_TIGHT_VALLEY, _LOOSE_VALLEY = (0.75, 3.8), (0.42, 3.8)  # of the whole set: to stay in, and to find a minibrot in
_OPEN_VALLEY = 0.25, 4.2  # to leave by its filaments, with room for a sculpture
_SKIRT_OF_SHORT, _SKIRT_OF_LONG = (0.6, 6.5), (0.35, 6.5)  # of a minibrot; going deep multiplies its period
_SKIRT_TO_CUT = 0.45, 4.8
_FAR_VALLEY_SHARE = 0.75  # of the way to where the last minibrot is sought
_SHORT_PERIOD = 12
_AMONG_FILAMENTS = 30  # sizes of a minibrot

# Targets. Distances are in pixels of a preview, and windows reach so many pixels each way.
_BESIDE, _ROUGHLY_BESIDE = 0.4, 1.5
_HUB_WINDOW, _SURROUNDINGS, _CROWD_WINDOW, _INSIDE_WINDOW = 1, 5, 4, 2
_FARTHEST, _APART = 0.8, 0.2  # radii: from the centre, and from each other
# What each quality adds to a point's merit, or takes from it.
_HUB, _MOST_DETAIL, _CHANCE = 0.8, 0.6, 0.35
_CROWDED_FILAMENT, _SLOW_FILAMENT = 3, 2.0
_NEAR_INSIDE, _TOO_SLOW, _OUT_OF_RANGE = 8, 3, 6

# Minibrots.
_CARDIOID_MARGIN = 1.3  # on a RoughNucleus's size, which is rough
_NEARBY_COUNT, _NEARBY_SQUARE = 4, 0.2  # how many to look for in a preview, and in squares down to what share of it
_CENTRAL_ZOOM = 3  # where that is too dear, only the middle is searched
_OPENING_COUNT = 30
_OPENING_SQUARE = 2.0**-5
_OPENING_PERIOD = 10**6
_ROOMY_DIGITS = 4  # an opening's minibrot is best no deeper than this below its view
_OPENINGS_TRIED = 5

# Landmarks, in sizes of a minibrot.
_FRAMED, _JULIA_SHAPE = 2.5, 1.5
_MARGIN = 1.1  # around a shape


def start_of(leg: Leg, origin: Place, last: Stop | None, goal: float, power: int, rng: np.random.Generator) -> Place:
    """Where a leg begins. `goal` is the whole dive's."""
    kind = leg.kind
    if last is None:
        is_whole_set = origin.radius >= _WHOLE_SET_RADIUS + abs(complex(origin.centre))
        if kind in (Kind.SPIRAL, Kind.VALLEY) and goal > _LEAST_DEPTH_FOR_VALLEY and is_whole_set:
            winding = _TIGHT_VALLEY if kind is Kind.SPIRAL else _OPEN_VALLEY if leg.depth else _LOOSE_VALLEY
            return valley(gmpy2.mpc(0), 1, power, rng, *winding)
        if kind is Kind.FAR_VALLEY and is_whole_set:
            return far_valley(power, rng, _FAR_VALLEY_SHARE * goal * (power - 1) / power)
        if kind is Kind.SPARSE and (found := openings(origin, power, rng)):
            with gmpy2.context(precision=64):
                return Place(found[0].guess, min(_AMONG_FILAMENTS * abs(found[0].scales.size), origin.radius))
        return origin
    if kind is Kind.JULIA:
        nucleus, period = last.minibrot.nucleus, last.minibrot.period
        skirt = _SKIRT_TO_CUT if leg.is_long else _SKIRT_OF_SHORT if period < _SHORT_PERIOD else _SKIRT_OF_LONG
        return valley(nucleus, period, power, rng, *skirt, leg.is_long)
    return last.landmark


def _as_hubs(here: Preview, usable: np.ndarray) -> np.ndarray:
    """Around the hub of a spiral even the quickest pixels are slow."""
    quickest = windows(np.where(here.inside, here.typical_time, here.time), _HUB_WINDOW).min(axis=(2, 3))
    rise = quickest - blurred(quickest, _SURROUNDINGS)
    detail = blurred(usable, _CROWD_WINDOW).clip(0, _MOST_DETAIL)
    return _HUB * np.tanh(rise / (rise[usable].std() + 1e-9) / 2) + detail


def _as_filaments(here: Preview, usable: np.ndarray) -> np.ndarray:
    """The thin filaments of the open spaces are alone, and quick."""
    return -_CROWDED_FILAMENT * blurred(usable | here.inside, _CROWD_WINDOW) - _SLOW_FILAMENT * (
        here.time > here.typical_time
    )


def targets(
    here: Preview, rng: np.random.Generator, count: int, nearest: float, slowest: float, filaments: bool
) -> list[complex]:
    """Hubs, or else filaments, in radii from the centre: best first, clear of the interior and not too slow."""
    usable = ~here.inside & (here.distance < _BESIDE)
    if not usable.any():  # a straight filament may run between two rows of pixels
        usable = ~here.inside & (here.distance < _ROUGHLY_BESIDE)
    if not usable.any():
        return []
    merit = (_as_filaments if filaments else _as_hubs)(here, usable)
    merit += _CHANCE * rng.random(merit.shape) - _NEAR_INSIDE * blurred(here.inside, _INSIDE_WINDOW)
    merit -= _TOO_SLOW * (here.time > slowest) + _OUT_OF_RANGE * ((abs(OFFSETS) < nearest) | (abs(OFFSETS) > _FARTHEST))
    merit[~usable] = -np.inf
    chosen: list[complex] = []
    while len(chosen) < count and merit.max() > -np.inf:
        chosen.append(complex(OFFSETS.ravel()[merit.argmax()]))
        merit[abs(OFFSETS - chosen[-1]) < _APART] = -np.inf
    return chosen


def _without_discs(found: Iterable[RoughNucleus | None], power: int) -> list[RoughNucleus]:
    def is_minibrot(each: RoughNucleus) -> bool:
        with gmpy2.context(precision=64):
            return each.period > 2 and is_clearly_cardioid(
                _CARDIOID_MARGIN * each.scales.size, each.scales.domain, power
            )

    return [each for each in found if each and is_minibrot(each)]


def minibrots_in(place: Place, power: int, longest: int, thorough: bool) -> list[RoughNucleus]:
    """A few in the place's inner half or, if not `thorough`, the one in its middle."""
    if thorough:
        found = nuclei_in(place.centre, place.radius / 2, power, longest, _NEARBY_SQUARE)
        return _without_discs(itertools.islice(found, _NEARBY_COUNT), power)
    inner = place.within(0, _CENTRAL_ZOOM)
    return _without_discs([nucleus_in_disc(inner.centre, inner.radius, power, longest).nucleus], power)


def openings(place: Place, power: int, rng: np.random.Generator) -> list[RoughNucleus]:
    """A few minibrots of low period, at random."""
    found = nuclei_in(place.centre, place.radius, power, _OPENING_PERIOD, _OPENING_SQUARE)
    isolated = _without_discs(itertools.islice(found, _OPENING_COUNT), power)
    pool = [each for each in isolated if depth_of(each.scales.size) < place.depth + _ROOMY_DIGITS] or isolated
    return [pool[index] for index in rng.permutation(len(pool))[:_OPENINGS_TRIED]]


def stop_at(rough: RoughNucleus, kind: Kind, here: Place, last: Stop | None, power: int) -> Stop | None:
    """With the landmark that this kind of leg makes. None if it turns out to be a disc."""
    minibrot = locate(rough.guess, rough.period, power)
    if not minibrot.is_cardioid:
        return None
    size = abs(minibrot.size)
    if kind in OPENINGS:
        radius = pattern = _FRAMED * size
    elif kind in (Kind.SPIRAL, Kind.FAR_VALLEY) or last is None:
        radius = max(here.radius, _FRAMED * size)
        pattern = last.pattern if last else here.radius
    else:  # a shape of radius r on the way to a minibrot comes back, k times over, at ᵏ√(r·size^(k−1))
        shape = _JULIA_SHAPE * abs(last.minibrot.size) if kind is Kind.JULIA else last.pattern
        radius = pattern = gmpy2.root(shape * size ** (power - 1), power) * _MARGIN
    return Stop(minibrot, Place(minibrot.nucleus, radius), here, pattern)
