"""Plan: the kind of each leg, and how deep its minibrot is to be. A new route is a row of ROUTES."""

import enum
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class Kind(enum.Enum):
    """Where a leg leaves the last minibrot's path, which decides what the viewer sees on the way to the next."""

    APPROACH = enum.auto()
    """Straight to a minibrot of low period."""
    SPARSE = enum.auto()
    """The same, by way of the filaments of another, so that little else is near it."""
    VALLEY = enum.auto()
    """Straight to one in a valley of spirals."""
    FAR_VALLEY = enum.auto()
    """Far down a valley, among discs of very long period, and then to one beside them."""
    SPIRAL = enum.auto()
    """It carries on from where it was. Depth comes slowly, and the period hardly grows."""
    JULIA = enum.auto()
    """It skirts the minibrot, whose Julia set then appears around the new one. The period grows tens of times."""
    MORPH = enum.auto()
    """It turns off at the last landmark, whose pattern comes back doubled. So does the period; depth grows by 1/k."""


OPENINGS = Kind.APPROACH, Kind.SPARSE, Kind.VALLEY  # given a depth, they go there along filaments


class Cut(enum.Enum):
    """Where in the pattern a sculpted morph turns off."""

    TIP = enum.auto()
    """At an end, which makes a line twice as long."""
    CROSS = enum.auto()
    """Midway along an arm, which makes an X."""
    FORK = enum.auto()
    """On an inner arm, which makes branches that fork."""
    APART = enum.auto()
    """Just outside, which makes two separate copies."""
    STAGE = enum.auto()
    """On an arm of one such copy, which makes its next stage, with the last on either side."""


class Leg(NamedTuple):
    kind: Kind
    depth: float = 0.0  # 0 takes the first good minibrot
    cut: Cut | None = None  # for a morph; None leaves its shape to chance
    is_long: bool = False  # for a Julia set: whether it is to be long and in one piece, as cuts need


# The cuts of each sculpture, by how many there is room for.
Sculpture = tuple[tuple[Cut, ...], ...]
_T, _X, _F, _A, _S = Cut
_TREE = (_X,), (_X, _F), (_T, _X, _F), (_T, _X, _F, _F), (_T, _X, _F, _F, _F)
_CROSS = (_X,), (_T, _X), (_T, _T, _X), (_T, _X, _T, _X), (_T, _T, _X, _T, _X)
_EVOLUTION = (_A,), (_A, _S), (_X, _A, _S), (_A, _S, _A, _S), (_X, _A, _S, _A, _S)


@dataclass(frozen=True)
class Route:
    """A prelude that makes a first shape, and then morphs of it."""

    opening: Kind | None  # the way to the minibrot that is skirted; None keeps to spirals
    shaping: Kind = Kind.MORPH  # the prelude's last leg
    has_spiral: bool = False  # in the prelude, if there is room
    prelude_digits: float = 0  # the least depth that the prelude needs
    most_morphs: int = 0  # for power 2; each doubles the period, and so the cost
    sculptures: tuple[Sculpture, ...] = ()  # the seed takes one of these, in place of morphs left to chance
    least_host: float = 3  # before a sculpture: how deep its opening must go to leave the crowd behind
    finale: Kind | None = None  # a last leg, after the morphs


_ANY_SCULPTURE = _TREE, _CROSS, _EVOLUTION
# The seed takes one of a name's routes.
ROUTES = {
    "mix": (
        Route(Kind.VALLEY, has_spiral=True, least_host=5, sculptures=_ANY_SCULPTURE),
        Route(None, prelude_digits=10, most_morphs=1),
        Route(Kind.SPARSE, sculptures=_ANY_SCULPTURE, finale=Kind.SPIRAL),
        Route(None, prelude_digits=8, most_morphs=1, finale=Kind.JULIA),
        Route(Kind.APPROACH, Kind.JULIA, prelude_digits=17, most_morphs=3),
        Route(Kind.VALLEY, has_spiral=True, prelude_digits=23, most_morphs=3),
    ),
    "tree": (Route(Kind.SPARSE, sculptures=(_TREE,)),),
    "cross": (Route(Kind.SPARSE, sculptures=(_CROSS,)),),
    "evolution": (Route(Kind.SPARSE, sculptures=(_EVOLUTION,)),),
    "spiral": (Route(None),),
    "valley": (Route(Kind.FAR_VALLEY),),
    "julia": (Route(Kind.APPROACH, Kind.JULIA, prelude_digits=17, most_morphs=8),),
    "morph": (Route(Kind.APPROACH, prelude_digits=10, most_morphs=9),),
}
DEFAULT_ROUTE = "mix"

SLOWEST_SKIRTING = 1000  # the typical escape time at the start, past which skirting makes the period run away
_MORPH_GROWTH = 1.02  # a morph multiplies depth by this + 1/k: a little over 1, since it zooms in before it turns
# Each morph halves the digits of clear space round a pattern, and the first has half those of the minibrot skirted.
_CLEAR_DIGITS, _SKIRTING_DIGITS = 0.75, 5  # for that minibrot, doubled for each morph; and what skirting it adds
_TURN_DIGITS = 3.5  # that a sculpted one adds, since it must turn at just the right point
_ROOM_TO_SKIRT, _ROOM_TO_SHAPE, _ROOM_TO_SPIRAL = 9, 17, 22  # digits that a prelude of two, three and four legs needs
_LEFT_AFTER_SPIRAL = 0.3  # of the prelude's room
_LEAST_BEFORE_FINALE, _BEFORE_LAST_SPIRAL = 4, 0.8  # digits; and a share of the goal
_SPIRAL_DIGITS, _MOST_SPIRALS = 10, 8  # from one stop to the next, and how many of them


def _spirals(goal: float, room: float) -> list[Leg]:
    count = int(np.clip(room / _SPIRAL_DIGITS, 1, _MOST_SPIRALS))
    return [Leg(Kind.SPIRAL, depth) for depth in np.linspace(goal - max(room, 0), goal, count + 1)[1:]]


def _prelude(route: Route, goal: float, room: float, typical_time: float) -> list[Leg]:
    if route.opening is Kind.FAR_VALLEY:
        return [Leg(Kind.FAR_VALLEY), Leg(Kind.FAR_VALLEY, goal)]
    if route.opening is None or room < _ROOM_TO_SKIRT or typical_time > SLOWEST_SKIRTING:
        return _spirals(goal, room)
    # Skirting multiplies the period, so it starts from a minibrot of low period.
    if room < _ROOM_TO_SHAPE:
        return [Leg(route.opening), Leg(Kind.JULIA, goal)]
    has_spiral = route.has_spiral and room > _ROOM_TO_SPIRAL
    middle = [Leg(Kind.SPIRAL, goal - _LEFT_AFTER_SPIRAL * room)] if has_spiral else []
    return [Leg(route.opening), Leg(Kind.JULIA), *middle, Leg(route.shaping, goal)]


def _least_depths(route: Route, morphs: int, shallowest: float, power: int) -> list[float]:
    """Of the minibrot that is skirted, of the one with its Julia set, and of each morph's."""
    host = shallowest + max(_CLEAR_DIGITS * 2**morphs, route.least_host)
    depths = [host, host * power / (power - 1) + _SKIRTING_DIGITS]
    for _ in range(morphs):
        depths.append((_MORPH_GROWTH + 1 / power) * depths[-1] + _TURN_DIGITS)
    return depths


def _sculpted(route: Route, sculpture: Sculpture, shallowest: float, goal: float, power: int) -> list[Leg]:
    """With as many cuts as there is room for, among which any depth that is left is shared."""
    for cuts in reversed(sculpture):
        host, _, *least = _least_depths(route, len(cuts), shallowest, power)
        if route.opening and least[-1] <= goal:
            depths = np.array(least) * (goal / least[-1]) ** (np.arange(1, len(cuts) + 1) / len(cuts))
            morphs = [Leg(Kind.MORPH, depth, cut) for depth, cut in zip(depths, cuts, strict=True)]
            return [
                Leg(route.opening, host),
                Leg(Kind.JULIA, is_long=cuts[0] is not Cut.APART),
                *morphs,
            ]
    return []


def _legs(route: Route, start: float, goal: float, power: int, typical_time: float, seed: int) -> list[Leg]:
    shallowest = 2 * start  # a view's first minibrot is about twice as deep as it
    if route.sculptures:
        sculpture = route.sculptures[seed % len(route.sculptures)]
        legs = _sculpted(route, sculpture, shallowest, goal, power)
        if legs and typical_time > SLOWEST_SKIRTING:  # a spiral must do for a first shape
            return [Leg(Kind.SPIRAL, shallowest + _SPIRAL_DIGITS), *legs[2:]]
        return legs or _prelude(route, goal, goal - shallowest, typical_time)
    most = math.ceil(route.most_morphs * 2 / power)  # a high power gets less depth for each doubling
    morphs: list[Leg] = []
    while len(morphs) < most and goal / (1 + 1 / power) > shallowest + route.prelude_digits:
        morphs.insert(0, Leg(Kind.MORPH, goal))
        goal /= _MORPH_GROWTH + 1 / power
    return _prelude(route, goal, goal - shallowest, typical_time) + morphs


def plan_legs(
    routes: tuple[Route, ...], start: float, goal: float, power: int, typical_time: float, seed: int
) -> list[Leg]:
    """Worked back from the goal."""
    seed, choice = divmod(seed, len(routes))
    route = routes[choice]
    is_skirting = route.finale is Kind.JULIA
    before = (goal - _SKIRTING_DIGITS) * (power - 1) / power if is_skirting else _BEFORE_LAST_SPIRAL * goal
    if not route.finale or before < 2 * start + _LEAST_BEFORE_FINALE or typical_time > SLOWEST_SKIRTING:
        return _legs(route, start, goal, power, typical_time, seed)
    return [*_legs(route, start, before, power, typical_time, seed), Leg(route.finale, goal)]
