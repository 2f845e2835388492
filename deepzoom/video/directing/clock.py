"""How far along its way the camera is at each moment."""

import dataclasses
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from deepzoom.errors import InputError
from deepzoom.video.directing.curves import Track, eased, smooth_curve

EASE_SECONDS = 2.0  # from rest to full speed
INSTANT = 1e-6  # seconds: a mark is reached this early, so that a frame at its very time is surely past it
_LEAST_SHARE = 0.3  # of its time that is left to a move or a hold when an end of it goes to a beat


@dataclass(frozen=True)
class Mark:
    """A point of the way that has, or will be given, a time."""

    along: float
    time: float | None = None  # of its arrival
    hold: float = 0.0
    ease: str = "smooth"  # of the way here
    turns: bool = False  # whether the camera must come to rest here, even with no hold
    is_fixed: bool = False  # whether a script gave its time
    has_fixed_hold: bool = False

    @property
    def rests(self) -> bool:
        return self.turns or self.hold > 0

    @property
    def arrival(self) -> float:
        assert self.time is not None
        return self.time

    @property
    def departure(self) -> float:
        return self.arrival + self.hold


def _usual_seconds(start: Mark, end: Mark, usual: Track) -> float:
    passing = float(np.diff(usual(np.array([start.along, end.along])))[0])
    return max(passing, 0.25) + min(EASE_SECONDS, passing / 2) * (start.rests + end.rests) / 2


def all_timed(marks: Sequence[Mark], usual: Track, duration: float | None) -> list[Mark]:
    """Those with no time get one. `usual` is the time at each point of the way at the usual pace, with no easing."""
    timed = [dataclasses.replace(marks[0], time=0.0), *marks[1:]]
    if duration is not None and timed[-1].time is None:
        timed[-1] = dataclasses.replace(timed[-1], time=duration - timed[-1].hold)
    known = sorted({0, len(timed) - 1, *(at for at, mark in enumerate(timed) if mark.time is not None)})
    for first, last in itertools.pairwise(known):
        moves = [_usual_seconds(*pair, usual) for pair in itertools.pairwise(timed[first : last + 1])]
        resting = sum(mark.hold for mark in timed[first:last])
        room = sum(moves) if timed[last].time is None else timed[last].arrival - timed[first].arrival - resting
        if room < 0 or (room == 0 and timed[last].along > timed[first].along and timed[last].ease != "cut"):
            until = timed[first].arrival + resting
            if last == len(timed) - 1 and marks[last].time is None:
                raise InputError(f"it is busy until {until:g} s, and needs a longer duration to reach its end and rest")
            raise InputError(f"the holds last until {until:g} s, which leaves no time to arrive by {until + room:g} s")
        for at, seconds in enumerate(moves, first + 1):
            if timed[at].time is None:
                timed[at] = dataclasses.replace(timed[at], time=timed[at - 1].departure + seconds * room / sum(moves))
    return timed


def on_beats(marks: Sequence[Mark], beats: np.ndarray) -> list[Mark]:
    """Each arrival and departure that no script has fixed goes to the nearest beat that keeps them in order."""
    times = [time for mark in marks for time in (mark.arrival, mark.departure)]
    is_fixed = [
        flag for mark in marks for flag in (mark.is_fixed, mark.is_fixed and (mark.has_fixed_hold or not mark.hold))
    ]
    is_fixed[0] = is_fixed[-1] = True
    is_fixed[-2] |= not marks[-1].hold
    moved = list(times)
    for at, time in enumerate(times):
        if is_fixed[at]:
            continue
        if at % 2 and (marks[at // 2].has_fixed_hold or not marks[at // 2].hold):
            moved[at] = moved[at - 1] + marks[at // 2].hold
            continue
        bound = times[is_fixed.index(True, at)]
        earliest = moved[at - 1] + _LEAST_SHARE * (time - times[at - 1])
        holds = sum(mark.hold for mark in marks[(at + 1) // 2 : is_fixed.index(True, at) // 2] if mark.has_fixed_hold)
        latest = bound - holds - _LEAST_SHARE * (bound - holds - time)
        near = beats[(beats > earliest) & (beats < latest)]
        moved[at] = float(near[abs(near - time).argmin()]) if len(near) else min(max(time, earliest), latest)
    pairs = zip(marks, moved[::2], moved[1::2], strict=True)
    return [dataclasses.replace(mark, time=arrival, hold=departure - arrival) for mark, arrival, departure in pairs]


def _ramped(seconds: np.ndarray, ease: float) -> np.ndarray:
    """What a clock reads that starts at rest, and whose rate rises by a smoothstep for so long."""
    if not ease:
        return seconds
    x = np.minimum(seconds / ease, 1)
    return ease * (x**3 - x**4 / 2) + np.maximum(seconds - ease, 0)


@dataclass(frozen=True)
class Clock:
    marks: Sequence[Mark]
    usual: Track

    @property
    def duration(self) -> float:
        return self.marks[-1].departure

    def _runs(self) -> list[Sequence[Mark]]:
        """From rest to rest, except that a move with an ease of its own is a run by itself."""
        ends = [
            at
            for at, mark in enumerate(self.marks)
            if at in (0, len(self.marks) - 1) or mark.rests or {mark.ease, self.marks[at + 1].ease} != {"smooth"}
        ]
        return [self.marks[first : last + 1] for first, last in itertools.pairwise(ends)]

    def _smooth(self, run: Sequence[Mark], times: np.ndarray) -> np.ndarray:
        start, end = run[0].departure, run[-1].arrival
        ease = min(EASE_SECONDS, (end - start) / 3)
        speeding, slowing = (
            ease * (mark.rests or mark in (self.marks[0], self.marks[-1])) for mark in (run[0], run[-1])
        )

        def reading(at: np.ndarray) -> np.ndarray:
            whole = end - start - (speeding + slowing) / 2
            return np.where(at < (start + end) / 2, _ramped(at - start, speeding), whole - _ramped(end - at, slowing))

        knots = reading(np.array([start, *(mark.arrival for mark in run[1:])]))
        usual = smooth_curve(knots, self.usual(np.array([mark.along for mark in run])), reading(times), rests=False)
        along = smooth_curve(self.usual.values, self.usual.knots, usual, rests=False)
        # The curve and its inverse differ a little, and a mark must be met exactly.
        alongs = np.array([mark.along for mark in run])
        misses = alongs - smooth_curve(self.usual.values, self.usual.knots, self.usual(alongs), rests=False)
        return np.clip(along + np.interp(reading(times), knots, misses), alongs[0], alongs[-1])

    def __call__(self, times: np.ndarray) -> np.ndarray:
        along = np.full(len(times), self.marks[0].along)
        for run in self._runs():
            first, last = run[0], run[-1]
            within = (times > first.departure) & (times < last.arrival)
            if within.any() and last.ease == "smooth":
                along[within] = self._smooth(run, times[within])
            elif within.any():
                share = eased((times[within] - first.departure) / (last.arrival - first.departure), last.ease)
                along[within] = first.along + share * (last.along - first.along)
            along[times >= last.arrival - INSTANT] = last.along
        return along

    def time_at(self, along: float) -> float:
        """When the camera first gets there."""
        early, late = 0.0, self.duration
        for _ in range(7):
            times = np.linspace(early, late, 65)
            at = min(max(int(np.searchsorted(self(times), along)), 1), len(times) - 1)
            early, late = times[at - 1], times[at]
        return float(late)
