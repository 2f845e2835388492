"""Walk: one attempt at a dive, leg by leg and preview by preview."""

import contextlib
import dataclasses
import math

import gmpy2
import numpy as np

from deepzoom.errors import InputError, NotFoundError
from deepzoom.search.diving import judge, propose, sculpt
from deepzoom.search.diving.plan import OPENINGS, SLOWEST_SKIRTING, Cut, Kind, Leg
from deepzoom.search.diving.preview import Place, Preview, Stop, depth_of
from deepzoom.search.nuclei import RoughNucleus
from deepzoom.support import progress

# Zooming, in digits.
_STRIDE = 1.3  # from one preview to the next
_FIRST_STRIDE_SHARE, _LEAST_FIRST_STRIDE = 6, 0.3  # a shallow leg's first is a sixth of its depth
_CUT_DIGITS = 1.7  # from a pattern to the first preview of a sculpted leg
_SETTLING_DIGITS = 2.6  # further, among its hubs, so that the middle of its shape is solid
_CAUTION, _LEAST_ADVANCE = 0.9, 0.35  # of the way that seems left, go this share before looking again
_PAST_THE_LAST = 0.3  # by which a minibrot must be deeper than the one before
_SLACK = 0.97  # of its planned depth, which is enough for any leg but the last
_MOST_ADVANCES = 100
_OFF_CENTRE, _SWERVE_EVERY = 0.25, 4  # every few steps a turn must leave the centre by this many radii

# Effort, by the typical escape time where the walk is.
_LEAST_TIME = 100.0
_LIMIT_TIMES = 30  # a preview's iteration limit
_PERIOD_TIMES = 8  # the longest period that is looked for
_SLOWING, _LEAST_SLOWING = 2.5, 150  # by how much one turn may raise that time
_TIME_IN_PERIODS = 3.0  # near a minibrot
_CHEAP = 2e6  # time × digits, under which comparing several candidates costs little
_CANDIDATES = 3

# The way out of the crowd around a deep minibrot passes no other until nearly three times its depth.
_CROWD_DEPTHS = 2.6
_CROWD_SCORE = 0.01


class Walk:
    def __init__(
        self, origin: Place, power: int, goal: float, ceiling: float, typical_time: float, rng: np.random.Generator
    ) -> None:
        """It is to end on a minibrot between the depths `goal` and `ceiling`."""
        self._origin = origin
        self._power = power
        self._goal = goal
        self._ceiling = ceiling
        self._rng = rng
        self._time = max(typical_time, _LEAST_TIME)
        self._pattern: tuple[Stop, sculpt.Pattern] | None = None  # the latest
        self._leaves_crowds = typical_time > SLOWEST_SKIRTING and goal > _CROWD_DEPTHS * max(origin.depth, 0)

    def _preview(self, place: Place, outer: Preview | None = None) -> Preview:
        return Preview(place, self._power, int(_LIMIT_TIMES * self._time), outer)

    def _is_cheap(self, place: Place) -> bool:
        return self._time * place.depth < _CHEAP

    def _candidates(self, place: Place) -> int:
        return _CANDIDATES if self._is_cheap(place) else 1

    def _turn(self, here: Preview, digits: float, off_centre: bool, filaments: bool) -> Preview:
        """Zoom in on the best-looking of a few hubs."""
        slowest = _SLOWING * here.typical_time + _LEAST_SLOWING
        filaments = filaments or (self._leaves_crowds and judge.score(here) < _CROWD_SCORE)
        count = self._candidates(here.place)
        nearest = _OFF_CENTRE if off_centre else 0
        if not (targets := propose.targets(here, self._rng, count, nearest, slowest, filaments)):
            raise NotFoundError("there is no edge of the set in this view to dive into")
        best = max([self._preview(here.place.within(target, 10**digits), here) for target in targets], key=judge.score)
        self._time = max(best.typical_time, _LEAST_TIME)
        return best

    def _zoom(self, here: Preview, digits: float, filaments: bool) -> Preview:
        steps = math.ceil(digits / _STRIDE)
        for step in range(1, steps + 1):
            here = self._turn(here, digits / steps, step % _SWERVE_EVERY == 0, filaments)
        return here

    def _best_stop(self, found: list[RoughNucleus], kind: Kind, here: Place, last: Stop | None) -> Stop | None:
        scored = []
        for rough in found:
            with contextlib.suppress(NotFoundError, InputError), gmpy2.context(precision=64):
                if stop := propose.stop_at(rough, kind, here, last, self._power):
                    scored.append((judge.landmark_score(stop) if self._is_cheap(stop.landmark) else 1.0, stop))
        return judge.best_stop(scored, self._rng)

    def _new_minibrots(self, place: Place, last: Stop | None, kind: Kind) -> list[RoughNucleus]:
        longest = int(_PERIOD_TIMES * self._time)
        # In a valley a filament passes few minibrots, so the one in the middle of a view is often far too deep.
        found = propose.minibrots_in(place, self._power, longest, self._is_cheap(place) or kind is Kind.FAR_VALLEY)
        if last is None:
            return found
        # A multiple of its period is within the last minibrot's own copy of the set, and adds nothing.
        return [each for each in found if each.period > last.minibrot.period and each.period % last.minibrot.period]

    def _set_out(self, leg: Leg, start: Place, last: Stop | None) -> Preview:
        """The first preview of a leg, off the way to the last minibrot."""
        self._time = max(self._time, _TIME_IN_PERIODS * last.minibrot.period if last else 0)
        if leg.kind is Kind.FAR_VALLEY:
            self._time = max(self._time, Preview(start, self._power, None).typical_time)
        here = self._preview(
            start, self._pattern[1].preview if self._pattern and start is self._pattern[0].landmark else None
        )
        self._time = max(here.typical_time, self._time / _LIMIT_TIMES, _LEAST_TIME)
        if last is None and start.depth > 1 and leg.kind not in OPENINGS:  # the user has chosen it
            return here
        digits = min(_STRIDE, max(leg.depth / _FIRST_STRIDE_SHARE, _LEAST_FIRST_STRIDE))
        return self._turn(here, digits, off_centre=True, filaments=leg.kind in (Kind.JULIA, *OPENINGS))

    def _pattern_of(self, stop: Stop) -> sculpt.Pattern:
        if self._pattern is None or self._pattern[0].minibrot is not stop.minibrot:
            self._time = max(self._time, _TIME_IN_PERIODS * stop.minibrot.period)
            self._pattern = stop, sculpt.Pattern(stop, int(_LIMIT_TIMES * self._time))
        return self._pattern[1]

    def _cut(self, cut: Cut, last: Stop) -> tuple[Preview, Stop] | None:
        """The first preview of a sculpted leg; and the last stop, with how far its pattern reaches from there."""
        pattern = self._pattern_of(last)
        if not (turn := sculpt.best_turn(pattern, cut, last.first_copy, self._rng)):
            return None
        here = self._preview(pattern.preview.place.within(turn[0], 10**_CUT_DIGITS), pattern.preview)
        self._time = max(here.typical_time, _LEAST_TIME)
        return here, dataclasses.replace(last, pattern=turn[1])

    def _framed(self, stop: Stop, kind: Kind, last: Stop | None) -> Stop:
        if last is None or kind not in (Kind.JULIA, Kind.MORPH):
            return stop
        return dataclasses.replace(
            stop, framing=self._pattern_of(stop).framing(), first_copy=sculpt.first_copy(last.landmark, stop)
        )

    def _follow(self, leg: Leg, start: Place, last: Stop | None) -> Stop | None:
        """Zoom from `start` until there is a minibrot as deep as the leg's. None if all are past the ceiling."""
        if leg.kind in OPENINGS and not leg.depth:
            return self._best_stop(propose.openings(start, self._power, self._rng), leg.kind, start, None)
        if last and leg.cut and (turn := self._cut(leg.cut, last)):
            here, last = turn
        else:
            here = self._set_out(leg, start, last)
        wanted = max(leg.depth, depth_of(last.minibrot.size) + _PAST_THE_LAST) if last else leg.depth
        growth = self._power / (self._power - 1)  # a minibrot is this many times as deep as its view
        for advances in range(_MOST_ADVANCES):
            found = [(depth_of(each.scales.size), each) for each in self._new_minibrots(here.place, last, leg.kind)]
            fitting = [each for depth, each in found if wanted <= depth <= self._ceiling]
            if stop := self._best_stop(fitting[: self._candidates(here.place)], leg.kind, here.place, last):
                return stop
            within = [depth for depth, _ in found if depth <= self._ceiling]
            if found and not within:
                break
            digits = max(_CAUTION * (wanted - max(within, default=growth * here.place.depth)) / growth, _LEAST_ADVANCE)
            # Only the period would gain from a long way into a sculpture's hubs: its shape is already settled.
            digits = min(digits, _SETTLING_DIGITS) if leg.cut and not advances else digits
            is_far = leg.cut is not None and digits > _SETTLING_DIGITS
            filaments = leg.kind in (*OPENINGS, Kind.FAR_VALLEY) or is_far or (leg.kind is Kind.JULIA and not found)
            here = self._zoom(here, digits if found else min(digits, _STRIDE), filaments)
        return None

    def run(self, legs: list[Leg], advance: progress.Advance) -> list[Stop]:
        """The stops, which may fall short of the goal."""
        stops: list[Stop] = []
        for number, leg in enumerate(legs, 1):
            last = stops[-1] if stops else None
            start = propose.start_of(leg, self._origin, last, self._goal, self._power, self._rng)
            depth = self._goal if number == len(legs) else _SLACK * leg.depth
            if stop := self._follow(leg._replace(depth=depth), start, last):
                stops.append(self._framed(stop, leg.kind, last))
                advance(min(depth_of(stop.minibrot.size), self._goal))
            elif last:  # even the shortest such leg is too long, so lengthen the one before
                before = stops[-2] if len(stops) > 1 else None
                stops[-1] = self._follow(Leg(Kind.SPIRAL, self._goal), last.found_in, before) or last
            if not stop or depth_of(stop.minibrot.size) >= self._goal:
                break
        return stops
