"""Gnofract 4D's `.fct` parameter files."""

import base64
import binascii
import contextlib
import math
import re
import zlib
from fractions import Fraction

from deepzoom.errors import InputError
from deepzoom.formats import gimp
from deepzoom.formats.conventions import between_stops, operand, refuse_formula
from deepzoom.formats.location import Content, Location, NoLocation, Rgb
from deepzoom.formats.text import MAX_TEXT_BYTES, Keys, checked_text, pairs
from deepzoom.support import checks
from deepzoom.view import View

HEADING = "gnofract4d parameter file"
_WIDTH_AT_ZOOM_1 = Fraction(16, 3)  # of its default window, which is 4:3
_FIRST_WITH_IM_UP = 2  # version
_BLOCK = re.compile(r"^[ \t]*+(@?\w++) ?= ?\[[ \t]*+\n([^\[\]]*+)\]", re.MULTILINE)
_SECTION = re.compile(r"^[ \t]*+\[(\w++)\]", re.MULTILINE)


def _expanded(text: str) -> str:
    """With what `compressed` holds in its place."""

    def inflated(block: re.Match[str]) -> str:
        if block[1].lower() != "compressed":
            return block[0]
        try:
            return checked_text(zlib.decompressobj(31).decompress(base64.b64decode(block[2]), MAX_TEXT_BYTES + 1))
        except (binascii.Error, zlib.error, ValueError):
            raise InputError("its compressed part is damaged") from None

    return _BLOCK.sub(inflated, text, count=1)


def _gradient(block: str) -> list[Rgb] | None:
    """GIMP's, but a row that starts with + takes its left position and colour from the row above."""
    rows: list[list[str]] = []
    for row in filter(None, map(str.split, block.replace("+", "+ ").split("\n"))):
        if row[0] == "+" and rows:
            row = [*rows[-1][2:3], *row[1:3], *rows[-1][7:11], *row[3:]]
        rows.append(row)
    return gimp.read_gradient("\n".join(map(" ".join, rows))).colors


def _colors(blocks: dict[str, str], keys: Keys) -> list[Rgb] | None:
    with contextlib.suppress(InputError, ValueError):  # the location is of use without them
        if gradient := blocks.get("@_gradient") or blocks.get("gradient"):
            return _gradient(gradient)
        if stops := re.findall(r"([0-9.]++) ?= ?([0-9a-fA-F]{6})", blocks.get("colorlist", "")):
            return between_stops([(float(place), tuple(bytes.fromhex(color))) for place, color in stops])
        data = bytes.fromhex(keys.get("colordata"))
        return [tuple(data[at : at + 3]) for at in range(0, len(data) - 2, 3)] or None
    return None


def _power(function: Keys) -> int:
    name = function.get("function", "Mandelbrot")
    if name.lower() == "mandelbrot":
        return 2
    if name.lower() != "manzpower":
        raise refuse_formula(f"the function {checks.brief(name)}")
    real, _, imag = function.get("@a").strip("()").partition(",")
    power = operand("@a", real)
    if operand("@a", imag or "0") or power != power.to_integral_value() or power < 2:
        raise refuse_formula("a power that is not a whole number above 1 (@a)")
    return checks.power(power)


def _view(keys: Keys, sections: dict[str, str]) -> View:
    if "transform" in sections:
        raise refuse_formula("a transformed plane ([transform])")
    if keys.decimal("z") or keys.decimal("w"):
        raise refuse_formula("a non-zero start (z, w)")
    if tilted := [key for key in ("xz", "xw", "yz", "yw") if keys.decimal(key)]:
        raise refuse_formula(f"a plane that is tilted towards Julia sets ({tilted[0]})")
    is_old = checks.integer("version", keys.get("version", "2").partition(".")[0], 0, 1000) < _FIRST_WITH_IM_UP
    return View(
        keys.coordinate("x"),
        keys.coordinate("y"),
        checks.zoom_for("size", operand("size", keys.get("size")), _WIDTH_AT_ZOOM_1),
        round(-math.degrees(keys.decimal("xy")), 10),
        _power(Keys(pairs(sections.get("function", ""), "="))),
        keys.limit("maxiter"),
        reflect=keys.flag("yflip") or is_old,
    )


def read(text: str) -> Content:
    if (start := text.lower().find(HEADING)) < 0:
        raise InputError(f"it does not start with {HEADING!r}")
    text = _expanded(text[start:])
    blocks = {name.lower(): body for name, body in _BLOCK.findall(text)}
    top, *parts = _SECTION.split(text := _BLOCK.sub("", text))
    named = list(zip(map(str.lower, parts[::2]), parts[1::2], strict=True))
    keys = Keys(pairs("\n".join([top, *(body for name, body in named if name == "endsection")]), "="))
    colors = _colors(blocks, Keys(pairs(text, "=")))
    try:
        view = _view(keys, dict(named))
    except InputError as error:
        return NoLocation(colors, str(error))
    return Location(view, colors, reading="Read its size as the width of a 4:3 picture.")
