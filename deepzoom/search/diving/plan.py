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
    VALLEY = enum.auto()
    """The same, in a valley of spirals."""
    SPIRAL = enum.auto()
    """It carries on from where it was. Depth comes slowly, and the period hardly grows."""
    JULIA = enum.auto()
    """It skirts the minibrot, whose Julia set then appears around the new one. The period grows tens of times."""
    MORPH = enum.auto()
    """It turns off at the last landmark, whose pattern comes back doubled. So does the period; depth grows by 1/k."""


class Leg(NamedTuple):
    kind: Kind
    depth: float = 0.0  # 0 takes the first good minibrot


@dataclass(frozen=True)
class Route:
    """A prelude that makes a first shape, and then morphs of it."""

    opening: Kind | None  # the way to the minibrot that is skirted; None keeps to spirals
    shaping: Kind = Kind.MORPH  # the prelude's last leg
    has_spiral: bool = False  # in the prelude, if there is room
    prelude_digits: float = 0  # the least depth that the prelude needs
    most_morphs: int = 0  # for power 2; each doubles the period, and so the cost


ROUTES = {
    "mix": Route(Kind.VALLEY, has_spiral=True, prelude_digits=14, most_morphs=8),
    "spiral": Route(None),
    "julia": Route(Kind.APPROACH, Kind.JULIA, prelude_digits=17, most_morphs=8),
    "morph": Route(Kind.APPROACH, prelude_digits=10, most_morphs=9),
}
DEFAULT_ROUTE = "mix"

SLOWEST_SKIRTING = 1000  # the typical escape time at the start, past which skirting makes the period run away
_MORPH_GROWTH = 1.02  # a morph multiplies depth by this + 1/k: a little over 1, since it zooms in before it turns
_ROOM_TO_SKIRT, _ROOM_TO_SHAPE, _ROOM_TO_SPIRAL = 9, 17, 22  # digits that a prelude of two, three and four legs needs
_LEFT_AFTER_SPIRAL = 0.3  # of the prelude's room
_SPIRAL_DIGITS, _MOST_SPIRALS = 10, 8  # from one stop to the next, and how many of them


def _spirals(goal: float, room: float) -> list[Leg]:
    count = int(np.clip(room / _SPIRAL_DIGITS, 1, _MOST_SPIRALS))
    return [Leg(Kind.SPIRAL, depth) for depth in np.linspace(goal - max(room, 0), goal, count + 1)[1:]]


def _prelude(route: Route, goal: float, room: float, typical_time: float) -> list[Leg]:
    if route.opening is None or room < _ROOM_TO_SKIRT or typical_time > SLOWEST_SKIRTING:
        return _spirals(goal, room)
    # Skirting multiplies the period, so it starts from a minibrot of low period.
    if room < _ROOM_TO_SHAPE:
        return [Leg(route.opening), Leg(Kind.JULIA, goal)]
    has_spiral = route.has_spiral and room > _ROOM_TO_SPIRAL
    middle = [Leg(Kind.SPIRAL, goal - _LEFT_AFTER_SPIRAL * room)] if has_spiral else []
    return [Leg(route.opening), Leg(Kind.JULIA), *middle, Leg(route.shaping, goal)]


def plan_legs(route: Route, start: float, goal: float, power: int, typical_time: float) -> list[Leg]:
    """Worked back from the goal."""
    shallowest = 2 * start  # a view's first minibrot is about twice as deep as it
    most = math.ceil(route.most_morphs * 2 / power)  # a high power gets less depth for each doubling
    morphs: list[Leg] = []
    while len(morphs) < most and goal / (1 + 1 / power) > shallowest + route.prelude_digits:
        morphs.insert(0, Leg(Kind.MORPH, goal))
        goal /= _MORPH_GROWTH + 1 / power
    return _prelude(route, goal, goal - shallowest, typical_time) + morphs
