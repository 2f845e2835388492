"""Read and write locations and palettes, whatever their format."""

import dataclasses
import importlib
import re
from pathlib import Path

from deepzoom import color, files
from deepzoom.errors import InputError, naming
from deepzoom.files import PathLike
from deepzoom.formats import kalles
from deepzoom.formats.location import ONLY_A_PALETTE, Content, Location, NoLocation
from deepzoom.formats.table import CARRIERS, READABLE, check_output, read_toml, text_format
from deepzoom.formats.text import read_text
from deepzoom.view import View, check_view


def _from_embedded(text: str) -> Content:
    if re.search(r"^[ \t]*+Re:", text, re.MULTILINE | re.IGNORECASE):
        return kalles.read(text)
    if "=" not in text:
        raise InputError("the picture carries no location")
    return read_toml(text)


def _from_file(path: Path) -> Content:
    name, _, entry = path.name.rpartition("#")
    if entry and (kind := text_format(name)) and kind.has_entries:
        return kind.read(read_text(path.with_name(name)), entry)
    if kind := text_format(path.name):
        return kind.read(read_text(path))
    for carrier in CARRIERS:
        if path.suffix.lower() in carrier.suffixes:
            return _from_embedded(importlib.import_module(f".{carrier.module}", __package__).read_text(path))
    raise InputError(f"unknown suffix {path.suffix or '(none)'}; deepzoom reads {' '.join(READABLE)}")


def _load(path: PathLike) -> Content:
    with naming(path):
        content = _from_file(files.as_path(path))
    return dataclasses.replace(content, source=str(path)) if isinstance(content, Location) else content


def load_location(path: PathLike) -> Location:
    """All that a location file, or a picture, field or film, says of its view: a dive's stops too."""
    content = _load(path)
    if isinstance(content, NoLocation):
        raise InputError(f"{path}: {content.refusal}")
    return content


def load_view(path: PathLike) -> View:
    """The view in a location file, or in a picture or field that carries one. No digit is lost."""
    return load_location(path).view


def load_style(path: PathLike) -> "color.Style":
    """The style that one of our files was stored with; the default for a file that has none."""
    return load_location(path).style()


def load_palette(path: PathLike) -> tuple[str, ...]:
    """The colours of a palette file, a location file or one of our pictures, for `Style(palette=...)`."""
    content = _load(path)
    if not content.colors and isinstance(content, Location) and content.style_settings:
        return color.palette_colors(content.style().palette)
    with naming(path):
        if not content.colors:
            raise InputError("it holds no colours that can be read")
        return color.palette_colors(content.colors)


def is_palette(path: PathLike) -> bool:
    """Whether a file is nothing but a palette."""
    content = _load(path)
    return isinstance(content, NoLocation) and content.refusal == ONLY_A_PALETTE


def write_location(location: Location, path: PathLike) -> None:
    path = check_output(path, "location")
    kind = text_format(path.name)
    assert kind
    assert kind.write
    with naming(f"cannot write {path}"):
        text = kind.write(location)
    with files.atomic(path) as temporary:
        temporary.write_bytes(text.encode())


def save_view(view: View, path: PathLike) -> None:
    """Write deepzoom's `.toml`, Kalles Fraktaler's `.kfr` or Fraktaler 3's `.f3.toml`, as the name says."""
    write_location(Location(check_view(view)), path)
