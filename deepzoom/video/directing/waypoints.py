"""Where a film goes, in order: what its script names, and whatever that leaves out."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from deepzoom.errors import InputError, naming, warn
from deepzoom.formats import FINAL, Keyframe, Location
from deepzoom.search import location_of
from deepzoom.video.directing.legs import Leg, leg_to
from deepzoom.video.directing.way import Waypoint
from deepzoom.video.options import FilmOptions
from deepzoom.view import View

_SHARED = ("power", "reflect", "stretch")
_SHARED_IF_STRETCHED = ("stretch_angle", "rotate")  # or the picture would change its shape between two places


def check_tour(places: Sequence[Location]) -> None:
    is_stretched = places[0].view.stretch != 1
    for place, field in itertools.product(places[1:], _SHARED + _SHARED_IF_STRETCHED * is_stretched):
        if (own := getattr(place.view, field)) != (first := getattr(places[0].view, field)):
            which = place.source or "one"
            tour = "a tour" if field in _SHARED else "a stretched tour"
            raise InputError(f"the places of {tour} must have one {field}, but {which} has {own} and the first {first}")


@dataclass(frozen=True)
class Visit:
    waypoint: Waypoint
    kind: str  # opening, place, stop or depth
    keyframe: Keyframe | None = None
    place: Location | None = None  # whose leg it is on


class Itinerary:
    def __init__(self, targets: Sequence[Location], keyframes: Sequence[Keyframe], options: FilmOptions) -> None:
        """Keyframes that have a beat have its time too."""
        self._options = options
        self._targets = targets
        self._unvisited = list(targets)
        self._is_watchful = bool(options.linger or options.is_directed or any(each.stop for each in keyframes))
        self.places: list[Location] = []
        self.legs: list[Leg] = []
        self.visits: list[Visit] = []
        positions = [each for each in keyframes if each.has_position]
        named = {each.number: self._place_of(each) for each in positions if each.place is not None}
        if named:
            self._make_way_for(list(named.values()))
        for keyframe in positions:
            with naming(f"keyframe {keyframe.number}"):
                self._follow(keyframe, named.get(keyframe.number))
        if not positions or self.visits[-1].kind != "depth":
            self._visit_until(None)
        elif self._unvisited:
            warn(f"the script ends on a depth, so {len(self._unvisited)} of the places are never visited")
        if not positions or positions[0].time != 0:
            first = self.visits[0].waypoint.leg
            depth = min(self.legs[first].opening.depth, self.legs[first].depth)
            self.visits.insert(0, Visit(Waypoint(first, depth, 0.0), "opening"))
        if len(self.visits) == 1:
            self.visits.append(Visit(self.visits[0].waypoint, "place"))

    def _make_way_for(self, named: list[Location]) -> None:
        """A named target needs no visit of its own. The whole set stands for none: then those are the stops."""
        view = self._targets[0].view
        wholes = [View(power=view.power), View.whole_set(self._options.size, view.power)]
        if len(self._targets) == 1 and (view.re, view.im) in [(whole.re, whole.im) for whole in wholes]:
            if view not in wholes or view.power not in (2, named[0].view.power):
                raise InputError("it names its own places, so give their zoom, rotation, power or limit there")
            self._targets, self._unvisited = list({place.view: place for place in named}.values()), []
        views = [place.view for place in named]
        self._unvisited = [each for each in self._unvisited if each.view not in views]

    def _place_of(self, keyframe: Keyframe) -> Location:
        with naming(f"keyframe {keyframe.number}"):
            return location_of(keyframe.place).fitted(self._options.size)  # type: ignore[arg-type]

    def _leg_of(self, place: Location) -> int:
        views = [each.view for each in self.places]
        if place.view in views:
            return views.index(place.view)
        check_tour([*self.places, place])
        self.places.append(place)
        self.legs.append(leg_to(place, self._options.size, self._is_watchful))
        return len(views)

    def _arrive(self, place: Location, keyframe: Keyframe | None = None) -> None:
        number = self._leg_of(place)
        self.visits.append(
            Visit(Waypoint(number, self.legs[number].depth, place.view.rotate), "place", keyframe, place)
        )
        if place in self._unvisited:
            self._unvisited.remove(place)

    def _visit_until(self, place: Location | None) -> None:
        """The targets that come before this one."""
        while self._unvisited and self._unvisited[0] is not place:
            self._arrive(self._unvisited[0])

    def _follow(self, keyframe: Keyframe, named: Location | None) -> None:
        if keyframe.stop is not None:
            return self._stop(keyframe)
        if named and keyframe.time != 0:
            self._visit_until(None)
        place = named or (self.places[self.visits[-1].waypoint.leg] if self.visits else self._targets[0])
        if not isinstance(keyframe.depth, float):
            return self._arrive(place, keyframe)
        self.visits.append(Visit(Waypoint(self._leg_of(place), keyframe.depth), "depth", keyframe, place))
        self._unvisited = [each for each in self._unvisited if each is not place]

    def _stop(self, keyframe: Keyframe) -> None:
        """In a tour, the places are the stops. Otherwise a dive's landmarks are, and then its end."""
        first, is_tour = self._targets[0], len(self._targets) > 1
        count = len(self._targets) if is_tour else len(first.stops) + 1
        number = count if keyframe.stop == FINAL else int(keyframe.stop or 0)
        if number > count:
            stops = f"stops 1 to {count}" if count > 1 else "only stop 1, its destination"
            raise InputError(f"there is no stop {number}; this film has {stops}")
        if is_tour or number == count:
            place = self._targets[number - 1] if is_tour else first
            if any(each is place for each in self._unvisited) and keyframe.time != 0:
                self._visit_until(place)
            return self._arrive(place, keyframe)
        leg = self._leg_of(first)
        depth, rotate, _ = self.legs[leg].stops[number - 1]
        self.visits.append(Visit(Waypoint(leg, depth, rotate, 180), "stop", keyframe, first))
