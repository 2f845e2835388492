"""Every kind of file that deepzoom reads or writes. Reading, writing and their messages all go by this table."""

import contextlib
import dataclasses
import importlib.util
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from deepzoom.errors import InputError
from deepzoom.formats import (
    deepdrill,
    eck,
    fractalshark,
    fractint,
    fraktaler3,
    gimp,
    gnofract,
    imagina,
    kalles,
    mdz,
    native,
    pasted,
    rust_fractal,
    toml,
    ultra_fractal,
    xaos,
)
from deepzoom.formats.location import Content, Location
from deepzoom.formats.text import unfenced
from deepzoom.support import checks, files
from deepzoom.support.files import PathLike


@dataclass(frozen=True)
class TextFormat:
    """A location or a palette as text."""

    program: str
    suffixes: tuple[str, ...]
    read: Callable[..., Content]  # takes the text and, with `has_entries`, the name after FILE#
    write: Callable[[Location], str] | None = None  # to a file with the first suffix
    has_entries: bool = False
    sign: str | None = None  # a pattern, at the start of a line, by which it is known when pasted


@dataclass(frozen=True)
class Carrier:
    """A file with a location's text somewhere inside it."""

    suffixes: tuple[str, ...]
    module: str  # whose `read_text(path)` finds it; named, not imported, since its library is slow to load


def read_toml(text: str) -> Content:
    """Three programs use TOML; their keys tell them apart."""
    keys = toml.keys(toml.parse(text))
    tops = {key.partition(".")[0] for key in keys.values}
    if tops & {"format", "re", "im"}:
        if keys.get("format", native.FORMAT) != native.FORMAT:
            raise InputError("it is not a location: its format key says otherwise")
        return native.read(keys)
    if tops & {"program", "location", "bailout", "transform", "formula"}:
        return fraktaler3.read(keys)
    if tops & {"real", "imag", "palette"}:
        return rust_fractal.read(keys)
    raise InputError("it holds no location: expected the keys re, im and zoom")


def _read_as(kind: TextFormat, text: str, entry: str | None) -> Content:
    centres = re.findall(r"^[ \t]*+(?:re|real) ?[:=](.*)", text, re.MULTILINE | re.IGNORECASE)
    if len({centre.strip() for centre in centres}) > 1:
        raise InputError("it gives Re more than once; paste one place at a time")
    content = kind.read(text, entry) if kind.has_entries else kind.read(text)
    if isinstance(content, Location) and content.view.reflect and not content.reading and "reflect" not in text.lower():
        return dataclasses.replace(content, reading=f"Read it as a file of {kind.program}, with Im downwards.")
    return content


def read_pasted(text: str, entry: str | None = None, zoom: str | None = None) -> Content:
    """A text with no name to go by: the content of any known file, or else prose, which needs no scale if `zoom`."""
    inner = unfenced(text)
    for kind in TEXT_FORMATS:
        if kind.sign and re.search(rf"^(?:[ \t]*+|\A)(?:{kind.sign})", inner, re.MULTILINE | re.IGNORECASE):
            with contextlib.suppress(toml.NotTomlError):  # prose may well have a line that looks like it
                return _read_as(kind, inner, entry)
    if entry is not None:
        raise InputError(f"it is no list of places, so it has no entry {checks.brief(entry)}")
    return pasted.read(text, zoom)


_F3_SIGN = r'program ?= ?"fraktaler|location\.(real|zoom) ?=|\[(bailout|transform)\]|\[location\]\s*+\w++ ?= ?"'
_KALLES_SIGN = "(FractalType|IterDiv|SmoothMethod|ColorMethod|ImagPointsUp|RotateAngle): ?[-0-9]|Colors: ?[0-9]++,"
# Code has such lines too, so all three keys must be there.
_RUST_FRACTAL_KEYS = '(real|re) ?= ?"', "(imag|im) ?=", "zoom ?="
_RUST_FRACTAL_SIGN = r"\A" + "".join(rf"(?=(?s:.*?)^[ \t]*+{key})" for key in _RUST_FRACTAL_KEYS)
TEXT_FORMATS = (
    TextFormat("deepzoom", (".toml",), read_toml, native.write, sign='format ?= ?"deepzoom'),
    TextFormat("Pasted text", (".txt",), read_pasted, has_entries=True),
    TextFormat("Gnofract 4D", (".fct",), gnofract.read, sign=gnofract.HEADING),
    TextFormat("David Eck's viewers", (".xml",), eck.read, sign=f".*?<{eck.ROOT}"),
    TextFormat("FractalShark", (), fractalshark.read, has_entries=True, sign=fractalshark.LINE),
    TextFormat("Kalles Fraktaler", (".kfr", ".kfp"), kalles.read, kalles.write, sign=_KALLES_SIGN),
    TextFormat("Fraktaler 3", (".f3.toml",), read_toml, fraktaler3.write, sign=_F3_SIGN),
    TextFormat("DeepDrill", (".ini", ".loc"), deepdrill.read, sign=r"\[location\]"),
    TextFormat("rust-fractal", (".toml",), read_toml, sign=_RUST_FRACTAL_SIGN),
    TextFormat("Imagina", (".imt",), imagina.read, sign=r"Formula: ?\w++\s*+Location:|Size: ?[0-9a-f.]++@"),
    TextFormat("XaoS", (".xpf",), xaos.read, sign=r".*?\((initstate\)|view [-+.0-9])"),
    TextFormat("Ultra Fractal", (".upr", ".ugr"), ultra_fractal.read, has_entries=True, sign="mapping:|gradient:|::"),
    TextFormat("MDZ", (".mdz",), mdz.read, sign="mdz fractal settings"),
    TextFormat("Fractint", (".par",), fractint.read, has_entries=True, sign=".*?(center-mag|corners)="),
    TextFormat("Fractint", (".map",), fractint.read_map),
    TextFormat("GIMP", (".gpl",), gimp.read_palette, sign="GIMP Palette"),
    TextFormat("GIMP", (".ggr",), gimp.read_gradient, sign="GIMP Gradient"),
)

PICTURES = (".png", ".jpg", ".jpeg", ".webp", ".tif", ".tiff")
FIELDS = (".npz", ".exr")
CARRIERS = (
    Carrier(PICTURES, "embedded"),
    Carrier((".mp4", ".mkv", ".mov", ".webm"), "media"),
    Carrier((".exr",), "exr"),
    Carrier((".npz",), "npz"),
)

READABLE = tuple(dict.fromkeys(suffix for kind in TEXT_FORMATS + CARRIERS for suffix in kind.suffixes))
OUTPUTS = {
    "reference": (".ref",),
    "location": tuple(kind.suffixes[0] for kind in TEXT_FORMATS if kind.write),
    "picture": PICTURES,
    "still": PICTURES + FIELDS,
    "sheet": (".png", ".jpg", ".jpeg"),
    "table": (".csv",),
    "plot": (".png", ".svg", ".pdf"),
}


def text_format(name: str) -> TextFormat | None:
    """That of a file's name. The longest suffix wins, and then the first row."""
    matches = {suffix: kind for kind in TEXT_FORMATS[::-1] for suffix in kind.suffixes if name.lower().endswith(suffix)}
    return matches[max(matches, key=len)] if matches else None


def holds_field(path: PathLike) -> bool:
    return Path(path).suffix.lower() in FIELDS


def check_output(path: PathLike, kind: str) -> Path:
    """Refuse, before long work, a file that could not be written. Returns its path.

    Args:
        path: The file.
        kind: location, picture, still (a picture or a raw field), sheet, table, plot or reference.

    >>> dz.check_output("poster.tif", "picture").name
    'poster.tif'
    """
    suffixes = OUTPUTS[checks.choice("kind of output", kind, OUTPUTS)]
    if kind == "plot" and importlib.util.find_spec("matplotlib") is None:
        raise InputError("a plot needs matplotlib: install deepzoom with its 'plot' extra")
    return files.check_output(path, suffixes)
