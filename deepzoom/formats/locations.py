"""Read and write locations and palettes, whatever their format."""

import dataclasses
import importlib
import os
import re
import warnings
from pathlib import Path

from deepzoom import color
from deepzoom.errors import DeepZoomWarning, InputError, naming
from deepzoom.formats import kalles, links, native
from deepzoom.formats.location import ONLY_A_PALETTE, Content, Location, NoLocation
from deepzoom.formats.table import CARRIERS, READABLE, check_output, read_pasted, read_toml, text_format
from deepzoom.formats.text import checked_text, read_text, unfenced
from deepzoom.support import checks, files
from deepzoom.support.files import PathLike
from deepzoom.support.keywords import with_checked_keywords
from deepzoom.view import Real, View, check_view


def _from_embedded(text: str) -> Content:
    if re.search(r"^[ \t]*+Re:", text, re.MULTILINE | re.IGNORECASE):  # in a picture, that is Kalles Fraktaler
        return kalles.read(text)
    if links.KNOWN_LINK.match(text) or re.search(r"\(view [-+.0-9]", text):
        return read_pasted(text)
    if "=" not in text:
        raise InputError("the picture carries no location")
    return read_toml(text)


def _from_file(path: Path, zoom: str | None) -> Content:
    name, _, entry = path.name.rpartition("#")
    kind = text_format(name)
    if entry and kind and kind.has_entries and not text_format(entry):
        path = path.with_name(name)
    else:
        kind = text_format(path.name)
        entry = ""
    if kind and kind.read is read_pasted:
        return read_pasted(read_text(path), entry or None, zoom)
    if kind:
        return kind.read(unfenced(read_text(path)), *filter(None, [entry]))
    for carrier in CARRIERS:
        if path.suffix.lower() in carrier.suffixes:
            return _from_embedded(importlib.import_module(f".{carrier.module}", __package__).read_text(path))
    raise InputError(f"unknown suffix {path.suffix or '(none)'}; deepzoom reads {' '.join(READABLE)}")


def _load(path: PathLike, zoom: str | None = None) -> Content:
    if isinstance(path, str) and links.ANY_LINK.match(path) and not os.path.exists(path):  # noqa: PTH110
        return links.read(path)
    with naming(path):
        content = _from_file(files.as_path(path), zoom)
    return dataclasses.replace(content, source=str(path)) if isinstance(content, Location) else content


def _zoomed(location: Location, zoom: str | None) -> Location:
    return location if zoom in (None, location.view.zoom) else location.with_view(zoom=zoom)


@with_checked_keywords
def load_location(path: PathLike, *, zoom: Real | None = None) -> Location:
    """All that a file says of its view.

    Args:
        path: A location file; a picture, field or film of ours; or a link.
        zoom: For pasted text that has a centre and no zoom.

    >>> stats = dz.render_file(dz.View(), "whole.png", (64, 36))
    >>> dz.load_location("whole.png").size
    (64, 36)
    """
    zoom = None if zoom is None else checks.zoom("zoom", zoom)
    content = _load(path, zoom)
    if isinstance(content, NoLocation):
        raise InputError(f"{path}: {content.refusal}")
    return _zoomed(content, zoom)


@with_checked_keywords
def parse_location(text: str | bytes, *, zoom: Real | None = None) -> Location:
    """A place as it was pasted. What it cannot read exactly, it refuses.

    Args:
        text: Labelled numbers among prose, a link, or the content of any location file.
        zoom: For text that has a centre and no zoom.

    >>> dz.parse_location("Re: -0.75, Im: 0.1, Zoom: 2×10^3").view.zoom
    '2000'
    """
    if not isinstance(text, str | bytes):
        raise InputError(f"text is needed, not {type(text).__name__}")
    zoom = None if zoom is None else checks.zoom("zoom", zoom)
    with naming("the pasted text"):
        content = read_pasted(checked_text(text.encode(errors="replace") if isinstance(text, str) else text), zoom=zoom)
        if isinstance(content, NoLocation):
            raise InputError(content.refusal)
    return _zoomed(content, zoom)


@with_checked_keywords
def load_view(path: PathLike) -> View:
    """The view in the location file, picture or field at a `path`. No digit is lost.

    >>> dz.save_view(dz.View(re=0, im=1, zoom="1e400"), "deep.kfr")
    >>> dz.load_view("deep.kfr").zoom
    '1e400'
    """
    return load_location(path).view


@with_checked_keywords
def load_style(path: PathLike) -> "color.Style":
    """The style that our file at a `path` was stored with; the default for a file that has none.

    >>> stats = dz.render_file(dz.View(), "gold.png", (64, 36), style=dz.Style(palette="gold"))
    >>> dz.load_style("gold.png").palette
    'gold'
    """
    return load_location(path).style()


@with_checked_keywords
def load_palette(path: PathLike) -> tuple[str, ...]:
    """The colours in the palette file, location file or picture of ours at a `path`, for `Style(palette=...)`.

    >>> with open("flag.map", "w") as file:
    ...     print("255 0 0", "0 0 255", sep="\\n", file=file)
    >>> dz.load_palette("flag.map")
    ('#ff0000', '#0000ff')
    """
    content = _load(path)
    if not content.colors and isinstance(content, Location) and content.style_settings:
        return color.palette_colors(content.style().palette)
    with naming(path):
        if not content.colors:
            raise InputError("it holds no colours that can be read")
        return color.palette_colors(content.colors)


def is_palette(path: PathLike) -> bool:
    """Whether the file at a `path` is nothing but a palette.

    >>> dz.save_view(dz.View(), "whole.toml")
    >>> dz.is_palette("whole.toml")
    False
    """
    with warnings.catch_warnings(action="ignore", category=DeepZoomWarning):
        content = _load(path, zoom="1")  # a centre alone is no palette either
    return isinstance(content, NoLocation) and content.refusal == ONLY_A_PALETTE


def location_text(location: Location) -> str:
    """As our `.toml` has it."""
    return native.write(location)


def write_location(location: Location, path: PathLike) -> None:
    path = check_output(path, "location")
    kind = text_format(path.name)
    assert kind
    assert kind.write
    with naming(f"cannot write {path}"):
        text = kind.write(location)
    with files.atomic(path) as temporary:
        temporary.write_bytes(text.encode())


@with_checked_keywords
def save_view(view: View | Location, path: PathLike) -> None:
    """Write a location file.

    Args:
        view: What to store.
        path: deepzoom's `.toml`, Kalles Fraktaler's `.kfr` or Fraktaler 3's `.f3.toml`, as the name says.

    >>> dz.save_view(dz.View(re="-0.75", im="0.1", zoom=50), "valley.f3.toml")
    """
    write_location(Location(check_view(view)), path)


def names_a_palette_file(text: str, folder: Path) -> bool:
    """Rather than being a palette's name, or a list of colours."""
    return Path(text).suffix[1:2].isalpha() and ("," not in text or os.path.isfile(folder / text))  # noqa: PTH113
