"""All that a film shows, and when."""

import contextlib
import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from deepzoom.color import Fit
from deepzoom.errors import InputError, naming
from deepzoom.formats import Keyframe, Location, Script
from deepzoom.kernels.picture import TINT_SLOWNESS
from deepzoom.support import progress
from deepzoom.video.directing.beats import Beats
from deepzoom.video.directing.camera import Camera, flight, keyed_camera
from deepzoom.video.directing.curves import track
from deepzoom.video.directing.looping import looping
from deepzoom.video.directing.styling import styles_of
from deepzoom.video.directing.timeline import Caption, Styles, keyed_captions, title_caption
from deepzoom.video.directing.waypoints import Itinerary
from deepzoom.video.options import FilmOptions
from deepzoom.view import View

MOST_FRAMES = 5_000_000


@dataclass(frozen=True)
class Direction:
    """Its times are those of the film as it would run forwards."""

    views: tuple[View, ...]  # of the legs
    camera: Camera
    styles: Styles
    captions: tuple[Caption, ...] = ()
    changes: tuple[tuple[float, float], ...] = ()  # the spans of time in which it is between two places
    fits: tuple[Fit | None, ...] = ()  # in a tour: of each leg's colours, if they are not to be the automatic ones
    keeps_time: bool = False  # whether frame n is at n/fps, rather than the last one at the very end

    def frame_times(self, options: FilmOptions) -> np.ndarray:
        duration = self.camera.duration
        count = max(1, round(duration * options.fps))
        if count > MOST_FRAMES:
            raise InputError(f"the film would have {count:,} frames, more than {MOST_FRAMES:,}")
        times = np.arange(count) / options.fps if self.keeps_time else np.linspace(duration, 0, count)[::-1]
        return duration - times if options.reverse else times


def _timed(keyframes: Sequence[Keyframe], beats: Beats | None) -> list[Keyframe]:
    """Those that name a beat get its time."""
    timed: list[Keyframe] = []
    latest = -math.inf
    for frame in keyframes:
        with naming(f"keyframe {frame.number}"):
            if frame.beat is not None:
                if beats is None:
                    raise InputError("a beat needs a tempo: give `bpm`")
                frame = dataclasses.replace(frame, time=float(beats.time_of(frame.beat)))
            if frame.time is not None:
                if frame.time < 0 or frame.time <= latest:
                    raise InputError("time must be 0 or more, and later than the keyframe before")
                latest = frame.time
        timed.append(frame)
    return timed


def _first_version(keyframes: Sequence[Keyframe], targets: Sequence[Location], options: FilmOptions) -> Direction:
    if options.linger or {options.duration, options.speed, options.pace, options.hold, options.bpm} != {None}:
        raise InputError(
            "version 1 sets the timing itself: leave out `duration`, `speed`, `pace`, `hold`, `linger` and `bpm`"
        )
    if len(targets) > 1:
        raise InputError("a tour needs a script of version 2")
    camera, offset = keyed_camera(keyframes, targets[0].view, options.size)
    return Direction((targets[0].view,), camera, Styles(options.chosen_style, offset=offset))


def _flown(
    keyframes: Sequence[Keyframe], targets: Sequence[Location], beats: Beats | None, options: FilmOptions
) -> Direction:
    itinerary = Itinerary(targets, keyframes, options)
    flown = flight(itinerary, keyframes, beats.all() if beats else None, options)
    camera = flown.camera
    styles, fits = styles_of(itinerary, flown, options)
    ends = camera.at(np.array([camera.duration - 1 / options.fps, camera.duration]))
    ends_at_rest = all(first == second for first, second in ends)
    return Direction(
        tuple(leg.view for leg in itinerary.legs),
        camera,
        styles,
        tuple(keyed_captions(flown.keyframes, flown.times, options.reverse)),
        tuple(flown.changes),
        tuple(fits) if len(fits) > 1 else (),
        keeps_time=bool(beats or keyframes) and (ends_at_rest or beats is not None),
    )


def _looped(target: Location, beats: Beats | None, options: FilmOptions) -> Direction:
    style = options.chosen_style
    if style.atoms:
        raise InputError("atom domains differ from one round of a loop to the next, so leave out `atoms`")
    loop = looping(target.view, options)
    if beats and not options.seconds:
        seconds = max(round(loop.camera.duration / beats.interval), 1) * beats.interval
        with progress.listening(progress.Listener()):
            loop = looping(target.view, dataclasses.replace(options, duration=seconds, speed=None))
    styles = Styles(style.replace(fit=None), lag=loop.lag, is_lit_from_the_frame=True)
    return Direction((loop.view,), loop.camera, styles, keeps_time=True)


def _flowing(direction: Direction, options: FilmOptions) -> Direction:
    """So that the last frame has the style's own offset; and in a loop, by whole cycles."""
    duration = direction.camera.duration
    cycles = options.flow * duration
    if options.loop:
        whole = TINT_SLOWNESS if direction.styles.first.tint else 1
        cycles = math.copysign(max(round(abs(cycles) / whole), 1) * whole, cycles)
        if not math.isclose(cycles, options.flow * duration, rel_tol=0.01):
            progress.note(f"For the loop to close, it has `flow={cycles / duration:.3g}`.")
    last = 0.0 if options.loop else float(direction.frame_times(options)[-1])
    rate = (-cycles if options.reverse else cycles) / duration
    knots = np.union1d(direction.styles.offset.knots, [0, duration])
    if direction.styles.offset.values.any():  # a script of version 1 has an offset of its own
        knots = np.union1d(knots, direction.frame_times(options))
    offset = track(dict(zip(knots, direction.styles.offset(knots) + rate * (knots - last), strict=True)), rests=False)
    return dataclasses.replace(direction, styles=dataclasses.replace(direction.styles, offset=offset))


def direct(targets: Sequence[Location], script: Script | None, beats: Beats | None, options: FilmOptions) -> Direction:
    with naming(script.name) if script else contextlib.nullcontext():
        keyframes = _timed(script.keyframes, beats) if script else []
        if options.shader and any(frame.has_style for frame in keyframes):
            raise InputError("a shader does all the colouring, so a script cannot change the style")
        if options.loop:
            direction = _looped(targets[0], beats, options)
        elif script and script.version == 1:
            direction = _first_version(keyframes, targets, options)
        else:
            direction = _flown(keyframes, targets, beats, options)
    direction.frame_times(options)  # refuses too many
    if options.flow and direction.camera.duration:
        direction = _flowing(direction, options)
    if options.title and options.title.strip():
        duration = direction.camera.duration
        title = title_caption(options.title, duration, options.loop)
        title = title._replace(start=duration - title.end, end=duration) if options.reverse else title
        direction = dataclasses.replace(direction, captions=(title, *direction.captions))
    return direction
