"""Dive to a minibrot of any depth, by way of places worth seeing.

A dive is a chain of legs. Each leaves the last minibrot's path, zooms from hub to hub, and ends on
a new minibrot. Where it leaves decides what the viewer sees on the way to the new one:

- spiral: it carries on from where it was. Depth comes slowly, and the period hardly grows.
- julia: it skirts the minibrot itself, whose Julia set then appears around the new one. The period
  grows some tens of times, so an approach to a minibrot of low period comes first.
- morph: it turns off at the last landmark, whose pattern comes back doubled. The period doubles, and
  depth grows by half (by 1/k for power k).
"""

import contextlib
import dataclasses
import itertools
import math
from dataclasses import dataclass

import gmpy2
import numpy as np

from deepzoom import checks, progress
from deepzoom.dynamics._numbers import Float
from deepzoom.dynamics._size import is_clearly_cardioid
from deepzoom.errors import InputError, NotFoundError
from deepzoom.explore.find import Sighting, sight, sightings
from deepzoom.explore.minibrot import Minibrot, centre_and_radius, locate, view_at
from deepzoom.explore.preview import Place, Preview, depth_of
from deepzoom.explore.valleys import valley
from deepzoom.view import Real, View, check_view, log2_of

STYLES = ("mix", "spiral", "julia", "morph")
_MOST_MORPHS = {"mix": 8, "spiral": 0, "julia": 8, "morph": 9}
_DIGITS_BEFORE_MORPHS = {"mix": 14, "julia": 17, "morph": 10}
_OVERSHOOT = 1.15
_STRIDE = 1.3  # decimal digits of zoom from one preview to the next
_CHEAP = 2e6  # period × digits, under which comparing several candidates costs little
_SLOWEST_SKIRTING = 1000  # the typical escape time at the start, past which skirting makes the period run away
_ATTEMPTS = 12


@dataclass(frozen=True)
class _Stop:
    minibrot: Minibrot
    landmark: Place
    found_in: Place
    pattern: Float  # the radius of the last closed shape on the way


def _plan(style: str, start: float, goal: float, power: int, time: float) -> list[tuple[str, float]]:
    """The kind of each leg and the depth of its minibrot, worked back from the goal."""
    legs: list[tuple[str, float]] = []
    most = math.ceil(_MOST_MORPHS[style] * 2 / power)  # each doubles the period, for less depth at a high power
    while len(legs) < most and goal / (1 + 1 / power) > 2 * start + _DIGITS_BEFORE_MORPHS[style]:
        legs.insert(0, ("morph", goal))
        goal /= 1.02 + 1 / power
    room = goal - 2 * start
    if style == "spiral" or room < 9 or time > _SLOWEST_SKIRTING:
        depths = np.linspace(goal - max(room, 0), goal, int(np.clip(room / 10, 1, 8)) + 1)[1:]
        return [*(("spiral", depth) for depth in depths), *legs]
    # Skirting multiplies the period, so it starts from a minibrot of low period.
    opening = [("valley" if style == "mix" else "approach", 0.0), ("julia", 0.0)]
    if room < 17:
        return [opening[0], ("julia", goal), *legs]
    middle = [("spiral", goal - 0.3 * room)] if style == "mix" and room > 22 else []
    return [*opening, *middle, ("julia" if style == "julia" else "morph", goal), *legs]


class _Diver:
    def __init__(self, power: int, begin: float, floor: float, time: float, rng: np.random.Generator) -> None:
        self.power, self.floor, self.rng = power, floor, rng
        self.time = max(time, 100.0)  # the typical escape time where it is
        # The way out of the crowd around a deep minibrot passes no other until nearly three times its depth.
        self.leaves_crowds = time > _SLOWEST_SKIRTING and floor > 2.6 * begin

    def _look(self, place: Place) -> Preview:
        return Preview(place, self.power, int(30 * self.time) + 2000)

    def _tries(self, place: Place, most: int) -> int:
        return most if self.time * max(place.depth, 10) < _CHEAP else 1

    def _step(self, here: Preview, digits: float, nearest: float, hairs: bool = False) -> Preview:
        """Zoom in on the best-looking of a few hubs."""
        slowest, hairs = 2.5 * here.typical_time + 150, hairs or (self.leaves_crowds and here.score < 0.01)
        targets = here.targets(self.rng, self._tries(here.place, 3), nearest, 0.8, slowest, hairs)
        if not targets:
            raise NotFoundError("there is no edge of the set in this view to dive into")
        looks = [self._look(here.place.within(target, 10**digits)) for target in targets]
        best = max(looks, key=lambda look: look.score / (1 + look.typical_time / (4 * slowest)))
        self.time = max(best.typical_time, 100)
        return best

    def _is_minibrot(self, found: Sighting) -> bool:
        with gmpy2.context(precision=64):
            return found.period > 2 and is_clearly_cardioid(1.3 * found.scales.size, found.scales.domain, self.power)

    def _candidates(self, here: Preview) -> list[Sighting]:
        """Minibrots in a preview, with discs left out."""
        place, longest = here.place, int(8 * self.time) + 200
        if self._tries(place, 2) > 1:
            found = list(itertools.islice(sightings(place.centre, place.radius / 2, self.power, longest, 0.2), 4))
        else:
            inner = place.within(0, 3)
            found = [each for each in [sight(inner.centre, inner.radius, self.power, longest)[1]] if each]
        return [each for each in found if self._is_minibrot(each)]

    def _stop(self, kind: str, here: Place, sighting: Sighting, last: _Stop | None) -> tuple[float, _Stop] | None:
        """The stop at a sighted minibrot, and its score."""
        with contextlib.suppress(NotFoundError, InputError), gmpy2.context(precision=64):
            minibrot = locate(sighting.guess, sighting.period, self.power)
            if not minibrot.is_cardioid:
                return None
            size = abs(minibrot.size)
            if kind == "approach":
                radius = pattern = 2.5 * size
            elif kind == "spiral" or last is None:
                radius, pattern = max(here.radius, 8 * size), last.pattern if last else here.radius
            else:  # a shape of radius r on the way to a minibrot comes back, k times over, at ᵏ√(r·size^(k−1))
                shape = 1.5 * abs(last.minibrot.size) if kind == "julia" else last.pattern
                radius = pattern = gmpy2.root(shape * size ** (self.power - 1), self.power) * 1.1
            landmark, score = Place(minibrot.nucleus, radius), 1.0
            if self._tries(landmark, 2) > 1:
                score = Preview(landmark, self.power, 60 * minibrot.period + 2000).score
            return score, _Stop(minibrot, landmark, here, pattern)
        return None

    def _approach(self, start: Place) -> _Stop | None:
        """The best-looking of a few minibrots of low period in a place."""
        found = itertools.islice(sightings(start.centre, start.radius, self.power, 10**6, 2.0**-5), 30)
        isolated = [each for each in found if self._is_minibrot(each)]
        roomy = [each for each in isolated if depth_of(each.scales.size) < start.depth + 4]
        pool = roomy or isolated
        tried = [self._stop("approach", start, pool[index], None) for index in self.rng.permutation(len(pool))[:5]]
        return self._best([scored for scored in tried if scored])

    def _best(self, scored: list[tuple[float, _Stop]]) -> _Stop | None:
        """Chance settles near ties, so that seeds differ."""
        return max(scored, key=lambda each: each[0] + 0.15 * self.rng.random())[1] if scored else None

    def leg(self, kind: str, start: Place, goal: float, deepest: float, previous: _Stop | None) -> _Stop | None:
        """Zoom from `start` until there is a minibrot as deep as `goal`. None if all are past `deepest`."""
        if kind in ("approach", "valley"):
            return self._approach(start)
        last = previous.minibrot if previous else None
        self.time = max(self.time, 3.0 * last.period if last else 0)
        here, beyond = self._look(start), depth_of(last.size) + 0.3 if last else -1
        self.time = max(here.typical_time, self.time / 30, 100)
        if last or not start.depth > 1:
            here = self._step(here, min(_STRIDE, max(goal / 6, 0.3)), 0.25, kind == "julia")
        target, growth = (
            max(goal, beyond),
            self.power / (self.power - 1),
        )  # a minibrot is `growth` times as deep as its view
        for _ in range(100):
            found = [(depth_of(each.scales.size), each) for each in self._candidates(here)]
            if last:  # a multiple of its period is within the last minibrot's own copy of the set, and adds nothing
                found = [
                    (depth, each) for depth, each in found if each.period > last.period and each.period % last.period
                ]
            fitting = [each for depth, each in found if target <= depth <= deepest]
            stops = [
                stop
                for each in fitting[: self._tries(here.place, 3)]
                if (stop := self._stop(kind, here.place, each, previous))
            ]
            if stops:
                return self._best(stops)
            if found and min(depth for depth, _ in found) > deepest:
                break
            short = target - max((depth for depth, _ in found if depth <= deepest), default=growth * here.place.depth)
            digits = max(0.9 * short / growth, 0.35)
            digits = digits if found else min(digits, _STRIDE)
            steps = int(np.ceil(digits / _STRIDE))
            for step in range(steps):
                here = self._step(here, digits / steps, 0.25 if step % 4 == 3 else 0, kind == "julia" and not found)
        return None

    def _start_of(self, kind: str, origin: Place, last: _Stop | None) -> Place:
        if last is None:
            is_whole_set = (
                kind in ("spiral", "valley") and self.floor > 8 and origin.radius >= 1.5 + abs(complex(origin.centre))
            )
            return (
                valley(gmpy2.mpc(0), 1, self.power, self.rng, 0.75 if kind == "spiral" else 0.42, 3.8)
                if is_whole_set
                else origin
            )
        if kind == "julia":
            minibrot = last.minibrot
            return valley(
                minibrot.nucleus, minibrot.period, self.power, self.rng, 0.6 if minibrot.period < 12 else 0.35, 6.5
            )
        return last.landmark

    def run(
        self, origin: Place, legs: list[tuple[str, float]], ceiling: float, advance: progress.Advance
    ) -> list[_Stop]:
        """The stops of one attempt, which may fall short."""
        stops: list[_Stop] = []
        for index, (kind, goal) in enumerate(legs):
            last = stops[-1] if stops else None
            start = self._start_of(kind, origin, last)
            # Only the last leg must reach its goal; the next makes up for any other.
            goal = self.floor if index == len(legs) - 1 else 0.97 * goal
            if stop := self.leg(kind, start, goal, ceiling, last):
                stops.append(stop)
                advance(min(depth_of(stop.minibrot.size), self.floor))
            elif last:  # even the shortest such leg is too long, so lengthen the one before
                longer = self.leg("spiral", last.found_in, self.floor, ceiling, stops[-2] if len(stops) > 1 else None)
                if longer:
                    stops[-1] = longer
            if not stop or depth_of(stop.minibrot.size) >= self.floor:
                break
        return stops


def dive(depth: Real, start: View | None = None, *, seed: int = 0, style: str = "mix") -> list[Minibrot]:
    """Ever deeper minibrots from `start` (default: the whole set), of which the last is smaller than 1/depth.

    Its exponent is within 15% of the depth's, unless `start` is too deep for that. `style` is mix,
    spiral, julia or morph. The same arguments give the same dive. Each is a true minibrot, never a
    disc, and has the `landmark` that the way to the last passes through.
    """
    floor = log2_of(checks.zoom("depth", depth)) * 0.30102999566398
    if floor <= 0 or floor > checks.MAX_DIVE_DIGITS:
        raise InputError(f"depth must be above 1 and at most 1e{checks.MAX_DIVE_DIGITS}, not {checks.brief(depth)}")
    style = checks.choice("dive style", style, STYLES)
    start, seed = check_view(View() if start is None else start), checks.integer("seed", seed, 0, 2**63)
    origin, stops = Place(*centre_and_radius(start)), []
    begin = max(origin.depth, 0)
    with progress.stage("Dive", floor) as advance, progress.listening(progress.only_notes()):
        time = Preview(origin, start.power, None).typical_time
        for attempt in range(_ATTEMPTS):
            diver = _Diver(start.power, begin, floor + 1e-9, time, np.random.default_rng([seed, attempt]))
            is_roomy = attempt < _ATTEMPTS - 2 and floor * _OVERSHOOT > max(begin + 1, 1.7)
            ceiling = floor * _OVERSHOOT if is_roomy else np.inf
            legs = _plan(style if attempt < 4 else "spiral", begin, 1.04 * floor, start.power, time)
            try:
                stops = diver.run(origin, legs, ceiling, advance)
            except NotFoundError:
                if attempt == _ATTEMPTS - 1:
                    raise
            if stops and depth_of(stops[-1].minibrot.size) >= floor:
                return [_with_landmark(stop) for stop in stops]
    raise NotFoundError(
        f"no minibrot of depth {checks.brief(depth)} was found from this view; try another seed or start"
    )


def _with_landmark(stop: _Stop) -> Minibrot:
    minibrot = stop.minibrot
    landmark = view_at(stop.landmark.centre, stop.landmark.radius, minibrot.power, round(minibrot.angle, 9))
    return dataclasses.replace(minibrot, landmark=landmark)
