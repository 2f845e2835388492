"""Requests that look for something: a minibrot, a dive, a point's facts, and thumbnails."""

import math

import numpy as np

from deepzoom.color import BUILT_IN, LOOKS, Style
from deepzoom.engine import Scene, Setup, flat_grid
from deepzoom.errors import InputError, NotFoundError
from deepzoom.explorer.messages import Message
from deepzoom.explorer.moving import moved, point_of, towards
from deepzoom.explorer.navigation import gesture_of
from deepzoom.explorer.pictures import drafts, point
from deepzoom.explorer.state import State
from deepzoom.formats import Location, write_fragment
from deepzoom.search import Minibrot, dive, fitted_stop, location_of, minibrot_within, names_of
from deepzoom.support import cancellation, checks, progress, workers
from deepzoom.view import View

THUMBNAIL = (192, 108)
_FARTHEST = 1e3  # half heights from the middle of a picture
_LEAST_LIMIT = 10_000


class Finder:
    """It remembers the last minibrot and the last dive."""

    def __init__(self) -> None:
        self._found: tuple[View, Minibrot] | None = None
        self.dived: Location | None = None

    def seek(self, state: State, message: Message) -> dict[str, object]:
        view = state.named(message.whole("base"))
        self._found = None
        disc = moved(view, message.number("radius", 1e-6, 2), message.point("at", _FARTHEST))
        try:
            minibrot = minibrot_within(disc)
        except NotFoundError:
            raise NotFoundError("there is no minibrot near that point; click where there is more detail") from None
        self._found = (view, minibrot)
        facts = location_of(minibrot).facts
        return {
            "period": minibrot.period,
            "size": f"{checks.number('size', facts['size']):.1e}",
            "shape": facts["shape"],
        }

    def _last(self) -> tuple[View, Minibrot]:
        if self._found is None:
            raise InputError("no minibrot has been found yet")
        return self._found

    def leap(self, state: State, message: Message) -> None:
        """With no share, to the atom domain."""
        share = message.number("share", 0, 1) if message.has("share") else None
        state.go(towards(*self._last(), share, state.size), gesture=gesture_of(message))

    def names(self, state: State, message: Message) -> dict[str, object]:
        return dict(names_of(self._last()[1]))

    def dive(self, state: State, message: Message) -> None:
        start = state.view.replace(iterations=None)
        style = state.style.replace(atoms=0, interior=0, fit=None)
        path = dive(message.text("depth"), start, seed=message.whole("seed", 0), style=message.text("route"))
        self.dived = state.trail = location_of(path)
        landmarks = [stop.landmark for stop in path if stop.landmark]
        shown = [*(fitted_stop(landmark, state.size) for landmark in landmarks), path[-1].view(state.size)]
        for view, fitted in zip([*landmarks, self.dived.view], shown, strict=True):
            with progress.only_notes():
                scene = Scene(view, flat_grid(view, THUMBNAIL), Setup(workers.thread_count(None), phase=True))
                rgb = drafts.rough_rgb(scene.field(), style)
            label = f"{checks.number('zoom', view.zoom):.0e}".replace("+", "")
            _send_thumbnail(
                state, "stop", label, drafts.encoded(rgb), write_fragment(fitted, state.style.replace(fit=None))
            )


def present_thumbnail(state: State) -> np.ndarray:
    if not (field := state.viewer.field):
        raise InputError("there is no picture yet")
    return drafts.rough_rgb(drafts.thinned(field, THUMBNAIL[1]), state.style)


def _send_thumbnail(state: State, group: str, label: str, data: bytes, fragment: str = "") -> None:
    cancellation.check()
    state.send({"kind": "thumbnail", "group": group, "label": label, "fragment": fragment}, data)


def inspect(state: State, message: Message) -> None:
    view = state.named(message.whole("base"))
    place = message.point("at", _FARTHEST)
    field = state.viewer.field
    c = point_of(view, place)
    plain = state.style.replace(stripes=0, field_lines=0, cycle=None, fit=None)
    reference = state.viewer.references.serving(view, state.size)
    limit = view.iterations or max(field.iterations if field else 0, _LEAST_LIMIT)
    facts = point.facts_of(view, state.size, reference, place, limit)
    julia = drafts.encoded(drafts.rough_rgb(point.julia_field(complex(c), view.power), plain))
    state.send(
        {"kind": "probe", "facts": facts, "orbit": point.orbit_of(c, view.power), "radius": point.JULIA_RADIUS}, julia
    )


def swatches(state: State, message: Message) -> None:
    """The present picture in every look and palette. Only those with periods in them need any iteration."""
    if not (best := state.viewer.field):
        return
    field = drafts.thinned(best, THUMBNAIL[1])
    looks = {name: Style.preset(name).replace(fit=state.style.fit) for name in LOOKS}
    slow = {name: looks.pop(name) for name, look in list(looks.items()) if look.atoms or look.interior}
    for group, styles in (("look", looks), ("palette", {name: state.style.replace(palette=name) for name in BUILT_IN})):
        for name, style in styles.items():
            _send_thumbnail(state, group, name, drafts.encoded(drafts.rough_rgb(field, style)))
    reference = state.viewer.references.serving(best.view, state.size)
    grid = flat_grid(best.view, drafts.scaled(state.size, math.prod(THUMBNAIL)))
    field = Scene(best.view, grid, Setup(1, atoms=True, interior=True), reference).field(limit=best.iterations)
    for name, style in slow.items():
        _send_thumbnail(state, "look", name, drafts.encoded(drafts.rough_rgb(field, style)))
