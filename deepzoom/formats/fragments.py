"""A view and its style in the fragment of a link, as the explorer keeps them: `re=…&im=…&zoom=…`."""

import dataclasses
import urllib.parse

from deepzoom import color
from deepzoom.errors import InputError
from deepzoom.formats.compatibility import stored_style
from deepzoom.formats.location import Location
from deepzoom.support import checks
from deepzoom.view import View

VERSION = 1  # like every key, it is left out at its default
_ALWAYS = ("re", "im", "zoom")
_VIEW_KEYS = [each.name for each in dataclasses.fields(View)]
_MOST_KEYS = 100


def _text(value: object) -> str:
    if isinstance(value, tuple) and isinstance(value[0], float):
        return ",".join(map(_text, value))
    if isinstance(value, tuple):  # of colours
        return "-".join(each.removeprefix("#") for each in value)
    return str(value).lower() if isinstance(value, bool) else str(value).removeprefix("#").removesuffix(".0")


def view_settings(view: View) -> dict[str, object]:
    """Its place, and whatever else is not at its default."""
    plain = View()
    return {key: value for key, value in vars(view).items() if key in _ALWAYS or value != getattr(plain, key)}


def style_settings(style: "color.Style") -> dict[str, object]:
    """As few as can be: perhaps a `look`, and what differs from it."""

    def from_look(name: str) -> dict[str, object]:
        look = color.Style.preset(name)
        changes = {key: value for key, value in vars(style).items() if value != getattr(look, key)}
        return changes if name == "default" else {"look": name} | changes

    return min(map(from_look, color.LOOKS), key=len)


def as_texts(settings: dict[str, object]) -> dict[str, str]:
    return {key: _text(value) for key, value in settings.items()}


def write_fragment(view: View, style: "color.Style") -> str:
    return urllib.parse.urlencode(as_texts(view_settings(view) | style_settings(style)), safe=",")


def read_fragment(fragment: str) -> Location:
    try:
        # A plus is a sign here, as in 1e+20, and never a blank.
        texts = dict(urllib.parse.parse_qsl(fragment.replace("+", "%2B"), max_num_fields=_MOST_KEYS))
    except ValueError:
        raise InputError("the link has too many keys") from None
    if (version := checks.integer("version", texts.pop("version", VERSION), 1, 10**6)) > VERSION:
        raise InputError(f"the link has format version {version}, and this deepzoom reads up to {VERSION}: upgrade")
    if missing := [key for key in _ALWAYS if key not in texts]:
        raise InputError(f"the link has no {missing[0]}")
    reflect = checks.choice("reflect", texts.pop("reflect", "false").lower(), ("true", "false", "1", "0"))
    view = View(**{key: texts.pop(key) for key in _VIEW_KEYS if key in texts}, reflect=reflect in ("true", "1"))
    if not texts:
        return Location(view)
    look = stored_style(color.Style.preset(texts.pop("look", "default")))
    return Location(view).with_style(Location(view, style_settings=look | texts, source="the link").style())
