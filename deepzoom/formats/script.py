"""Scripts: keyframes, in TOML or as plain data. Version 1 moves the camera; version 2 is a timeline."""

import contextlib
import dataclasses
import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

from deepzoom import color
from deepzoom.errors import InputError, naming
from deepzoom.formats import toml
from deepzoom.formats.fragments import style_settings, view_settings
from deepzoom.formats.location import Location
from deepzoom.formats.locations import load_location, load_palette, names_a_palette_file
from deepzoom.formats.text import Keys, read_text, unfenced
from deepzoom.support import checks, files
from deepzoom.support.files import PathLike
from deepzoom.view import View, log2_of

VERSION = 2
FINAL = "final"  # as a depth, a stop or a rotation: the destination's
EASES = ("smooth", "linear", "in", "out", "cut")
_OWN_KEYS = ("time", "beat", "stop", "depth", "zoom", "place", "rotate", "hold", "ease", "text", "look")
_LONGEST = 1e9  # seconds

ScriptSource = PathLike | Mapping[str, Any] | Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class Keyframe:
    """Whatever it leaves out is None."""

    number: int
    time: float | None = None
    beat: float | None = None
    stop: int | str | None = None
    depth: float | str | None = None  # log₂ of the zoom
    place: object = None  # a Location or, from Python, any destination
    rotate: float | str | None = None
    hold: float | None = None
    ease: str = EASES[0]
    text: str | None = None
    look: str | None = None
    style: Mapping[str, Any] = dataclasses.field(default_factory=dict)

    @property
    def has_position(self) -> bool:
        return any(each is not None for each in (self.stop, self.depth, self.place))

    @property
    def has_style(self) -> bool:
        return bool(self.look or self.style)

    def styled(self, before: "color.Style") -> "color.Style":
        return (color.Style.preset(self.look) if self.look else before).replace(**self.style)


class Script(NamedTuple):
    version: int
    keyframes: list[Keyframe]
    name: str  # in messages


def _is_final(value: object) -> bool:
    return isinstance(value, str) and value == FINAL


def _first_version(keys: Keys, number: int) -> Keyframe:
    for key in keys.values.keys() - {"time", "depth", "rotate", "offset"}:
        advice = "a script needs version = 2 for that" if key in _all_keys() else "use time, depth, rotate, offset"
        raise InputError(f"unknown key {key[:60]!r}; {advice}")
    keys.get("time")
    frame = Keyframe(number, float(keys.decimal("time")))
    if "depth" in keys:
        frame = dataclasses.replace(frame, depth=FINAL if _is_final(keys.get("depth")) else log2_of(keys.zoom("depth")))
    if "rotate" in keys:
        is_final = _is_final(keys.get("rotate"))
        frame = dataclasses.replace(frame, rotate=FINAL if is_final else float(keys.decimal("rotate")))
    return dataclasses.replace(frame, style={"offset": float(keys.decimal("offset"))} if "offset" in keys else {})


def _all_keys() -> list[str]:
    return [*_OWN_KEYS, *(each.name for each in dataclasses.fields(color.Style))]


def _place(value: object, folder: Path) -> object:
    """A file beside the script, a link, or the fields of a view."""
    if isinstance(value, Mapping):
        toml.refuse_unlisted(value, [each.name for each in dataclasses.fields(View)])
        return Location(View(**value))
    if isinstance(value, str | Path):
        return load_location(value if "://" in str(value) else folder / Path(value).expanduser())
    if isinstance(value, int | float) or (
        isinstance(value, list) and all(isinstance(each, str | int) for each in value)
    ):
        raise InputError('place must be a file, a link, or a view such as { re = "0", im = "1", zoom = "9" }')
    return value


def _style(table: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    style = {key: value for key, value in table.items() if key not in _OWN_KEYS}
    if isinstance(palette := style.get("palette"), str) and names_a_palette_file(palette, folder):
        style["palette"] = load_palette(folder / palette)
    if style.get("cycle") == "auto":
        style["cycle"] = None
    checked = color.Style(**style)
    return {key: getattr(checked, key) for key in style}


def _second_version(table: Mapping[str, Any], number: int, folder: Path) -> Keyframe:
    toml.refuse_unlisted(table, _all_keys())
    for rivals in (("time", "beat"), ("depth", "zoom", "stop"), ("stop", "place")):
        if len(given := [key for key in rivals if key in table]) > 1:
            raise InputError(f"give {given[0]} or {given[1]}, not both")
    if not isinstance(table.get("text", ""), str):
        raise InputError(f"text must be in quotes, not {checks.brief(table['text'])}")
    readers: dict[str, Callable[[Any], Any]] = {
        "time": lambda value: checks.seconds("time", str(value), 0, _LONGEST),
        "hold": lambda value: checks.seconds("hold", str(value), 0, _LONGEST),
        "beat": lambda value: checks.between("beat", value, 0, _LONGEST),
        "stop": lambda value: FINAL if _is_final(value) else checks.integer("stop", value, 1, 10**6),
        "depth": lambda value: FINAL if _is_final(value) else log2_of(checks.zoom("depth", value)),
        "rotate": lambda value: FINAL if _is_final(value) else checks.between("rotate", value, -1e8, 1e8),
        "place": lambda value: _place(value, folder),
        "ease": lambda value: checks.choice("ease", value, EASES),
        "look": lambda value: checks.choice("look", value, color.LOOKS),
        "text": str,
    }
    own = {"depth" if key == "zoom" else key: value for key, value in table.items() if key in _OWN_KEYS}
    frame = Keyframe(number, style=_style(table, folder), **{key: readers[key](value) for key, value in own.items()})
    if frame.time is None and frame.beat is None and not frame.has_position:
        raise InputError("it needs a time or a beat, or else a stop, a depth or a place")
    return frame


def _tables(document: Mapping[str, Any]) -> Sequence[Mapping[str, Any]]:
    tables = document.get("keyframe", [])
    if not isinstance(tables, list | tuple) or not all(isinstance(each, Mapping) for each in tables):
        raise InputError("keyframe must be tables, each headed [[keyframe]]; in Python, a list of dicts")
    return tables


def _parsed(text: str) -> Mapping[str, Any]:
    """The forgiving reader takes the blanks out of a text of digits, so a timeline is read strictly if it can be."""
    with contextlib.suppress(ValueError, RecursionError):
        if (document := tomllib.loads(text, parse_float=str)).get("version") == VERSION:
            return document
    if bare := re.search(r"^\s*+(time|hold)\s*+=\s*+(\d++:[\d.]++)\s*+$", text, re.MULTILINE):
        raise InputError(f'a time in minutes needs quotes: {bare[1]} = "{bare[2]}"')
    return toml.parse(text)


def _script(document: Mapping[str, Any], name: str, folder: Path) -> Script:
    keys = Keys([("version", document.get("version", 1))])
    toml.check_version(keys, VERSION)
    toml.refuse_unlisted(document, ("version", "keyframe"))
    version = keys.integer("version", 1, VERSION)
    frames = []
    for number, table in enumerate(_tables(document), 1):
        with naming(f"keyframe {number}"):
            is_first = version == 1
            frames.append(
                _first_version(toml.keys(dict(table)), number) if is_first else _second_version(table, number, folder)
            )
    if version == 1 and len(frames) < 2:
        raise InputError("a script needs at least two [[keyframe]] tables")
    if not frames:
        raise InputError("a script needs at least one [[keyframe]] table")
    return Script(version, frames, name)


def load_script(source: ScriptSource) -> Script:
    """From a file; or from what such a file holds, or just its keyframes, which are then of the newest version."""
    if isinstance(source, Mapping | list | tuple):
        document = source if isinstance(source, Mapping) else {"keyframe": source}
        with naming("script"):
            return _script({"version": VERSION, **document}, "script", Path())
    path = files.as_path(source, "script")
    with naming(path):
        return _script(_parsed(unfenced(read_text(path))), str(path), path.parent)


def tour_script(places: Sequence[Location]) -> str:
    """One that visits these places in their own styles, and leaves the timing automatic."""
    tables = []
    for place in places:
        settings = {"look": "default"} | style_settings(place.style())
        tables.append({**settings, "place": view_settings(place.view)})
    return f"# deepzoom zoom --script THIS_FILE\nversion = {VERSION}\n" + "".join(
        _keyframe_text(table) for table in tables
    )


def _keyframe_text(table: dict[str, Any]) -> str:
    return "\n[[keyframe]]\n" + tomli_w.dumps(table).replace("\n[place]", "[keyframe.place]")
