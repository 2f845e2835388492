"""Which styles a flight has: the script's, and those that its places were stored with."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from deepzoom.color import Fit
from deepzoom.formats import Keyframe, Location
from deepzoom.video.directing.camera import Flight
from deepzoom.video.directing.timeline import Change, Styles, keyed_styles
from deepzoom.video.directing.waypoints import Itinerary
from deepzoom.video.options import FilmOptions


def _own_styles(places: Sequence[Location], legs: np.ndarray, spans: Sequence[tuple[float, float]]) -> Styles:
    """In a tour with no style of its own, each place is shown in that which it was stored with."""
    styles = [places[leg].style() for leg in legs]
    steps = zip(spans, styles, styles[1:], strict=False)
    return Styles(styles[0], tuple(Change(*span, "smooth", after) for span, before, after in steps if after != before))


def _with_stored_styles(itinerary: Itinerary, flown: Flight) -> tuple[list[Keyframe], dict[int, float]]:
    """Each arrival at a place that has a style of its own keys that style, under whatever its keyframe says."""
    keyframes, times = {frame.number: frame for frame in flown.keyframes}, dict(flown.times)
    last = None
    for at, (visit, mark) in enumerate(zip(itinerary.visits, flown.arrivals, strict=True)):
        if visit.place and visit.place is not last and visit.place.style_settings:
            frame = keyframes[visit.keyframe.number] if visit.keyframe else Keyframe(-at - 1, hold=mark.hold)
            style = frame.style if frame.look else vars(visit.place.style()) | dict(frame.style)
            keyframes[frame.number] = dataclasses.replace(frame, style=style)
            times[frame.number] = mark.arrival
        last = visit.place
    return sorted(keyframes.values(), key=lambda frame: times[frame.number]), times


def styles_of(itinerary: Itinerary, flown: Flight, options: FilmOptions) -> tuple[Styles, list[Fit | None]]:
    """And the fit of each leg."""
    places = [visit.place for visit in itinerary.visits if visit.place]
    is_named = any(frame.place is not None for frame in flown.keyframes)
    has_own = options.style is None and (is_named or any(place is not places[0] for place in places))
    is_keyed = any(frame.has_style for frame in flown.keyframes)
    if has_own and not is_keyed and all(place in itinerary.places for place in places):
        legs = flown.camera.at(np.array([0.0, *(end for _, end in flown.changes)])).leg
        return _own_styles(itinerary.places, legs, flown.changes), [place.style().fit for place in itinerary.places]
    keyframes, times = _with_stored_styles(itinerary, flown) if has_own else (flown.keyframes, flown.times)
    styles = keyed_styles(options.chosen_style, keyframes, times)
    fits: list[Fit | None] = [None] * len(itinerary.legs)
    fits[itinerary.visits[-1].waypoint.leg] = styles.first.fit if not styles.changes else None
    for visit in itinerary.visits:
        stored = visit.place.style().fit if has_own and visit.place else None
        if visit.keyframe and visit.keyframe.has_style:
            fits[visit.waypoint.leg] = visit.keyframe.style.get("fit", None if visit.keyframe.look else stored)
        elif stored:
            fits[visit.waypoint.leg] = stored
    return styles, fits
