"""Requests that change the view or its colours."""

import dataclasses
import functools
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

from deepzoom.color import Style
from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.explorer.famous import FAMOUS
from deepzoom.explorer.messages import Message
from deepzoom.explorer.moving import moved
from deepzoom.explorer.state import State
from deepzoom.formats import (
    READABLE,
    Location,
    NoScaleError,
    is_palette,
    load_location,
    load_palette,
    parse_location,
    read_fragment,
    view_settings,
)
from deepzoom.search import find
from deepzoom.stills import BAND_PIXELS
from deepzoom.support import cancellation, checks
from deepzoom.view import View

_LARGEST_MOVE = 1e9  # in half heights, and as a factor
_STYLE_KEYS = [each.name for each in dataclasses.fields(Style)]


def gesture_of(message: Message) -> int:
    """Changes with one number make one entry of the page's history; 0 makes none."""
    return message.whole("gesture") if message.has("gesture") else 0


def _go_to(state: State, message: Message, read: Callable[[], Location], keeps_style: bool = True) -> None:
    with warnings.catch_warnings(record=True, action="always", category=DeepZoomWarning) as heard:
        location = read().fitted(state.size)
    style = location.style() if location.style_settings or not keeps_style else None
    cancellation.check()
    state.trail = location if location.stops or location.minibrot else state.trail
    state.go(location.view, style, gesture=gesture_of(message))
    if location.reading:
        state.send({"kind": "reading", "text": location.reading})
    for warning in heard or ():
        if issubclass(warning.category, DeepZoomWarning) and keeps_style:
            state.send({"kind": "trouble", "text": str(warning.message)})


def hello(state: State, message: Message) -> None:
    state.size = message.size(BAND_PIXELS)
    state.is_seen = True
    state.viewer.reconnect()
    view = state.view if state.is_placed else View.whole_set(state.size)
    try:
        return follow(state, message) if message.has("fragment") else state.go(view)
    except InputError:
        state.go(view)
        raise


def follow(state: State, message: Message) -> None:
    """A fragment says all, so one without a style has the default."""
    _go_to(state, message, lambda: read_fragment(message.text("fragment")), keeps_style=False)


def resize(state: State, message: Message) -> None:
    state.size = message.size(BAND_PIXELS)
    state.go()


def move(state: State, message: Message) -> None:
    scale, shift = (message.point(key, _LARGEST_MOVE) for key in ("scale", "shift"))
    try:
        view = moved(state.named(message.whole("base")), scale, shift)
    except InputError:
        state.go(state.view)  # the page has moved its picture already, and must put it back
        raise
    state.go(view, state.shown_style, name=message.whole("name", 1), gesture=gesture_of(message))


def home(state: State, message: Message) -> None:
    state.go(View.whole_set(state.size, state.view.power), gesture=gesture_of(message))


def adjust(state: State, message: Message) -> None:
    """The power, whose set is another altogether, or the iteration limit."""
    power = checks.power(message.text("power"))
    limit = message.text("iterations").strip().lower()
    view = state.view if power == state.view.power else View.whole_set(state.size, power)
    state.go(view.replace(iterations=None if limit in ("", "auto") else limit), gesture=gesture_of(message))


def restyle(state: State, message: Message) -> None:
    style = Style.preset(message.text("look")).replace(fit=state.style.fit) if message.has("look") else state.style
    changes = {key: message.text(key) for key in _STYLE_KEYS if message.has(key)}
    state.go(style=style.replace(**changes), gesture=gesture_of(message))


def refit(state: State, message: Message) -> None:
    state.go(style=state.style.replace(fit=None), gesture=gesture_of(message))


def visit(state: State, message: Message) -> None:
    view = FAMOUS[checks.choice("place", message.text("name"), FAMOUS)]
    state.go(view, gesture=gesture_of(message))


def _at_this_zoom(state: State, read: Callable[..., Location]) -> Location:
    """A centre alone is shown as the present view is."""
    try:
        return read()
    except NoScaleError:
        given = read(zoom=state.view.zoom)
        changes = {key: value for key, value in view_settings(given.view).items() if key != "zoom"}
        return dataclasses.replace(
            given, view=state.view.replace(**changes), reading=f"{given.reading} The zoom is kept."
        )


def paste(state: State, message: Message) -> None:
    _go_to(state, message, lambda: _at_this_zoom(state, functools.partial(parse_location, message.text("text"))))


def drop(state: State, message: Message) -> None:
    """Of the file's name only the suffix is used, and that only if it is a known one."""
    name = message.text("name")
    suffix = max((each for each in READABLE if name.lower().endswith(each)), key=len, default=".txt")
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / f"dropped{suffix}").write_bytes(message.data)
        try:
            if is_palette(path):
                return state.go(style=state.style.replace(palette=load_palette(path)), gesture=gesture_of(message))
            return _go_to(state, message, lambda: _at_this_zoom(state, functools.partial(load_location, path)))
        except InputError as error:
            raise InputError(str(error).replace(str(path), checks.brief(name))) from None


def follow_ray(state: State, message: Message) -> dict[str, object]:
    location = find(View(power=state.view.power), angle=message.text("text"))
    _go_to(state, message, lambda: location)
    return {key: location.facts.get(key) for key in ("preperiod", "period")}
