"""Retry: attempts, each with its own luck and with less ambition, until one is deep enough."""

import math

import numpy as np

from deepzoom.errors import InputError, NotFoundError
from deepzoom.search.diving.plan import DEFAULT_ROUTE, ROUTES, plan_legs
from deepzoom.search.diving.preview import DIGITS_A_BIT, Place, Preview, depth_of
from deepzoom.search.diving.walk import Walk
from deepzoom.search.minibrot import Minibrot, as_stop, centre_and_radius
from deepzoom.support import checks, progress
from deepzoom.support.watching import watched
from deepzoom.view import HasView, Real, View, check_view, log2_of

_ATTEMPTS = 12
_ON_ROUTE = 4  # after so many, keep to spirals, which can end at any depth
_WITH_CEILING = 10  # after so many, take any minibrot that is deep enough
_OVERSHOOT = 1.15  # the ceiling, as a multiple of the depth
_AIM = 1.04  # what the plan aims at, since a leg may end short
_SHALLOWEST_MINIBROT = 1.7  # the one of period 3
_ROUNDING = 1e-9  # so that rounding cannot leave the last minibrot just too large


def check_depth(name: str, depth: object) -> str:
    zoom = checks.zoom(name, depth)
    if not 0 < log2_of(zoom) * DIGITS_A_BIT <= checks.MAX_DIVE_DIGITS:
        raise InputError(f"{name} must be above 1 and at most 1e{checks.MAX_DIVE_DIGITS}, not {checks.brief(depth)}")
    return zoom


@watched
def dive(
    depth: Real,
    start: View | HasView | None = None,
    *,
    seed: int = 0,
    style: str = DEFAULT_ROUTE,
    route: str | None = None,
) -> list[Minibrot]:
    """A list of ever deeper minibrots. The same arguments give the same dive.

    Each is a true minibrot, never a disc, and has the `landmark` that the way to the last passes through.

    Args:
        depth: The last is smaller than 1/depth, with an exponent within 15% of that unless `start` is too deep.
        start: A view or a location; by default, the whole set. Their views keep its mirror and stretch.
        seed: Chooses among dives.
        route: mix (the default), tree, cross, evolution, spiral, valley, julia or morph.
        style: Another name for the route.

    >>> abs(dz.dive("1e6", seed=1)[-1].size) < 1e-6
    True
    """
    goal = log2_of(check_depth("depth", depth)) * DIGITS_A_BIT
    if route is not None and style not in (route, DEFAULT_ROUTE):
        raise InputError("`style` is another name for `route`, so give only one")
    chosen = ROUTES[checks.choice("route", style if route is None else route, ROUTES)]
    start = check_view(View() if start is None else start)
    seed = checks.integer("seed", seed, 0, 2**63)
    origin = Place(*centre_and_radius(start))
    begin = max(origin.depth, 0)
    has_room = goal * _OVERSHOOT > max(begin + 1, _SHALLOWEST_MINIBROT)
    with progress.stage("Dive", goal) as advance, progress.only_notes():
        typical_time = Preview(origin, start.power, None).typical_time
        for attempt in range(_ATTEMPTS):
            followed = chosen if attempt < _ON_ROUTE else ROUTES["spiral"]
            ceiling = goal * _OVERSHOOT if has_room and attempt < _WITH_CEILING else math.inf
            rng = np.random.default_rng([seed, attempt])
            walk = Walk(origin, start.power, goal + _ROUNDING, ceiling, typical_time, rng)
            try:
                stops = walk.run(plan_legs(followed, begin, _AIM * goal, start.power, typical_time, seed), advance)
            except NotFoundError:
                if attempt == _ATTEMPTS - 1:
                    raise
                continue
            if stops and depth_of(stops[-1].minibrot.size) >= goal:
                return [as_stop(stop.minibrot, start, *(stop.framing or (stop.landmark.radius,))) for stop in stops]
    raise NotFoundError(
        f"no minibrot of depth {checks.brief(depth)} was found from this view; try another seed or start"
    )
