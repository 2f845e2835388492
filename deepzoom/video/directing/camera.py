"""Where the camera is at each moment."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from deepzoom.errors import InputError
from deepzoom.formats import FINAL, Keyframe
from deepzoom.video.directing import pacing
from deepzoom.video.directing.clock import EASE_SECONDS, INSTANT, Clock, Mark, all_timed, on_beats
from deepzoom.video.directing.curves import NO_CHANGE, Track, eased, track
from deepzoom.video.directing.timeline import reading_time
from deepzoom.video.directing.way import Poses, Way
from deepzoom.video.directing.waypoints import Itinerary
from deepzoom.video.options import FilmOptions
from deepzoom.view import View, log2_of

_STEPS_PER_OCTAVE = 16
_EASE_KNOTS = 33  # through which a turn follows an ease of its own
_USUAL_HOLD = 1.0  # seconds
_HOLDS_SHARE = 0.2  # of a short film, for all its automatic holds together


def _centred(depths: np.ndarray) -> Poses:
    return Poses(np.zeros(len(depths), int), depths, np.zeros(len(depths)), np.zeros(len(depths), complex))


@dataclass(frozen=True)
class Camera:
    duration: float
    clock: Callable[[np.ndarray], np.ndarray]  # from seconds to the distance along the way
    turn: Track = NO_CHANGE  # degrees beyond the way's own rotation, by time
    way: Callable[[np.ndarray], Poses] = _centred  # by default, that distance is the depth

    def at(self, times: np.ndarray) -> Poses:
        poses = self.way(self.clock(times))
        return poses._replace(rotate=poses.rotate + self.turn(times))


def keyed_camera(keyframes: Sequence[Keyframe], view: View, size: tuple[int, int]) -> tuple[Camera, Track]:
    """That of a script of version 1, and the offset of its palette. A key that is left out keeps the value before.

    It is centred on its destination throughout, so by default it starts with room for the set on the far side.
    """
    reach = abs(complex(float(view.re), float(view.im))) + (1.3 if view.power == 2 else 1.2)
    final = log2_of(view.zoom)
    row = [0.0, min(math.log2(2 * min(size[0] / size[1], 1) / max(reach, 2)), final), 0.0, 0.0]
    rows = []
    for frame in keyframes:
        depth = final if frame.depth == FINAL else frame.depth
        rotate = view.rotate if frame.rotate == FINAL else frame.rotate
        given = frame.time, depth, rotate, frame.style.get("offset")
        rows.append(row := [old if new is None else float(new) for old, new in zip(row, given, strict=True)])
    times, *columns = np.array([[0.0, *rows[0][1:]]] * (rows[0][0] > 0) + rows).T
    depths, rotations, offsets = (Track(times, column) for column in columns)
    return Camera(float(times[-1]), depths, rotations), offsets


def _usual_pace(way: Way, stops: list[float], marks: Sequence[Mark], options: FilmOptions) -> Track:
    """The time at each point of the way, with no easing and no holds."""
    length = max(float(way.alongs[-1]), 1e-9)
    alongs = np.linspace(0, length, int(length * _STEPS_PER_OCTAVE) + 2)
    if options.linger and not stops:
        raise InputError("`linger` needs the stops of a dive, and this destination has none")
    added = pacing.lingering(alongs, stops, options.linger)
    if options.is_directed and (stops or way.changes):
        passing = pacing.directed(alongs, stops, [*way.changes, *(mark.along for mark in marks if mark.turns)])
    else:
        passing = np.linspace(0, max(length / (options.speed or pacing.DEFAULT_SPEED), 0.25), len(alongs))
    if (duration := options.seconds) is not None and not any(mark.is_fixed for mark in marks):
        if (moving := duration - sum(mark.hold for mark in marks) - added[-1]) <= 0:
            raise InputError(f"the holds and lingering take {duration - moving:g} s, so the duration must be longer")
        passing *= (moving - min(EASE_SECONDS, moving / 3)) / passing[-1]
    return Track(alongs, passing + added, rests=False)


def _marks(itinerary: Itinerary, way: Way, options: FilmOptions) -> list[Mark]:
    visits = itinerary.visits
    automatic = sum(not visit.keyframe for visit in visits)
    ends = [visit.keyframe.time for visit in visits if visit.keyframe and visit.keyframe.time] + [options.seconds]
    hold = options.hold
    if hold is None:
        hold = min(_USUAL_HOLD, _HOLDS_SHARE * (ends[0] or math.inf) / max(automatic, 2))
    depths = np.pad([visit.waypoint.depth for visit in visits], 1, "reflect")
    legs = np.pad([visit.waypoint.leg for visit in visits], 1, "edge")
    marks = []
    for at, (visit, along) in enumerate(zip(visits, way.alongs, strict=True)):
        before, here, after = depths[at : at + 3]
        turns = bool((here - before) * (after - here) <= 0 or len(set(legs[at : at + 3])) > 1)
        if not (frame := visit.keyframe):
            marks.append(Mark(float(along), hold=hold, turns=turns))
            continue
        own_hold = hold * (frame.time is None and visit.kind == "place") if frame.hold is None else frame.hold
        marks.append(
            Mark(float(along), frame.time, own_hold, frame.ease, turns, frame.time is not None, frame.hold is not None)
        )
    return marks


def _with_pauses(marks: list[Mark], usual: Track, keyframes: Sequence[Keyframe], duration: float | None) -> list[Mark]:
    """A hold that names no position is wherever the camera has got to."""
    marks = list(marks)
    for frame in keyframes:
        if frame.hold is None or frame.has_position:
            continue
        assert frame.time is not None
        timed = all_timed(marks, usual, duration)
        at = max(number for number, mark in enumerate(timed) if mark.arrival <= frame.time)
        if frame.time <= timed[at].departure or at == len(marks) - 1:
            hold = frame.time + frame.hold - timed[at].arrival
            marks[at] = dataclasses.replace(timed[at], hold=hold, has_fixed_hold=True)
        else:
            along = float(Clock(timed, usual)(np.array([frame.time]))[0])
            marks.insert(at + 1, Mark(along, frame.time, frame.hold, frame.ease, is_fixed=True, has_fixed_hold=True))
    return marks


def _lasting(marks: list[Mark], seconds: float) -> list[Mark]:
    return [*marks[:-1], dataclasses.replace(marks[-1], hold=max(seconds - marks[-1].arrival, marks[-1].hold))]


def _with_stops(clock: Clock, way: Way) -> list[Mark]:
    """Its marks, and one for each stop that it passes smoothly."""
    marks = list(clock.marks)
    for along in way.stops:
        at = next(number for number, mark in enumerate(marks) if mark.along >= along)
        if marks[at].ease == "smooth" and marks[at].along > along:
            marks.insert(at, Mark(along, clock.time_at(along)))
    return marks


def _turn(
    keyframes: Sequence[Keyframe], times: dict[int, float], clock: Clock, way: Way, legs: Sequence[View]
) -> Track:
    """What gives the script's rotations. Where it gives none, a stop or a place keeps its own."""
    turns = {0.0: 0.0}
    for frame in keyframes:
        time = times[frame.number]
        pose = way(clock(np.array([time])))
        if frame.rotate is not None:
            turn = (legs[pose.leg[0]].rotate if frame.rotate == FINAL else float(frame.rotate)) - pose.rotate[0]
        elif frame.has_position and not isinstance(frame.depth, float):
            turn = 360 * round(turns[max(turns)] / 360)
        else:
            continue
        start = max(turns)
        if frame.ease != "smooth" and time - start > 2 * INSTANT:
            moments = np.linspace(start, time - 2 * INSTANT, _EASE_KNOTS)
            shares = eased((moments - start) / (time - start), frame.ease)
            turns |= dict(zip(moments, turns[start] + shares * (turn - turns[start]), strict=True))
            turns[time - INSTANT] = turn
        turns |= {time: turn, time + (frame.hold or 0): turn}
    if not any(frame.has_position for frame in keyframes) and max(turns) < clock.marks[-1].arrival:
        turns[clock.marks[-1].arrival] = 360 * round(turns[max(turns)] / 360)
    return track(turns)


@dataclass(frozen=True)
class Flight:
    camera: Camera
    keyframes: list[Keyframe]  # one that had no time has the hold that it was given
    times: dict[int, float]  # of those, by number
    arrivals: list[Mark]  # of the visits
    changes: list[tuple[float, float]]  # the spans of time in which it is between two places


def _between_places(clock: Clock, way: Way) -> list[tuple[float, float]]:
    spans = []
    for change in way.changes:
        at = int(np.searchsorted(way.alongs, change))
        reach = min(pacing.SIGHT_OCTAVES, change - way.alongs[at - 1], way.alongs[at] - change)
        spans.append((clock.time_at(change - 0.99 * reach), clock.time_at(change + 0.99 * reach)))
    return spans


def flight(
    itinerary: Itinerary, keyframes: Sequence[Keyframe], beats: np.ndarray | None, options: FilmOptions
) -> Flight:
    """Eased and held at each place. It slows and turns at each stop, unless its pace is even and it does not linger."""
    visits = itinerary.visits
    way = Way([visit.waypoint for visit in visits], itinerary.legs, options.size)
    marks = _marks(itinerary, way, options)
    named = [float(along) for visit, along in zip(visits, way.alongs, strict=True) if visit.kind == "stop"]
    usual = _usual_pace(way, [*way.stops, *named], marks, options)

    duration = options.seconds
    scripted = max([0.0, *((frame.time or 0) + (frame.hold or 0) for frame in keyframes)])
    if duration is not None and scripted > duration + 1e-9:
        raise InputError(f"it runs to {scripted:g} s, which is past the duration of {duration:g} s")
    marks = _with_pauses(marks, usual, keyframes, duration)
    captioned = [frame.time + reading_time(frame.text) for frame in keyframes if frame.text and frame.time is not None]
    shortest = max([scripted, *captioned])
    if duration is None and all_timed(marks, usual, None)[-1].departure < shortest:
        duration = shortest
    if duration is None and beats is not None and marks[-1].time is None:
        duration = float(
            beats[np.searchsorted(beats, all_timed(marks, usual, None)[-1].departure).clip(max=len(beats) - 1)]
        )
    clock = Clock(_lasting(all_timed(marks, usual, duration), duration or 0), usual)
    if beats is not None:
        beats = clock.duration - beats[::-1] if options.reverse else beats
        clock = Clock(on_beats(_with_stops(clock, way), beats), usual)

    times = {frame.number: frame.time for frame in keyframes if frame.time is not None}
    remaining = iter(clock.marks)
    arrivals = [next(mark for mark in remaining if mark.along >= along) for along in way.alongs]
    reached = {visit.keyframe.number: mark for visit, mark in zip(visits, arrivals, strict=True) if visit.keyframe}
    times |= {number: mark.arrival for number, mark in reached.items()}
    keyframes = [
        frame if frame.time is not None else dataclasses.replace(frame, hold=reached[frame.number].hold)
        for frame in keyframes
    ]
    turn = _turn(keyframes, times, clock, way, [leg.view for leg in itinerary.legs])
    return Flight(Camera(clock.duration, clock, turn, way), keyframes, times, arrivals, _between_places(clock, way))
