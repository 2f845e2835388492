"""Fractint's `.par` parameter files and `.map` palettes."""

import cmath
import decimal
import math
import re
import warnings
from decimal import Decimal

from deepzoom import checks
from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.formats.conventions import refuse_formula
from deepzoom.formats.location import Location, NoLocation, Rgb
from deepzoom.formats.text import Keys, triples
from deepzoom.typed import tidy_number
from deepzoom.view import View

_SIX_BITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz"
_COLOUR = re.compile(r"<([0-9]{1,3})>|#([0-9a-fA-F]{6})|([0-9A-Za-z_`]{3})")
_PLAIN_TYPES = ("mandel", "mandelfp")


def read_map(text: str) -> NoLocation:
    lines = [
        line.replace(",", " ").split()[:3] for line in text.split("\n") if line.strip() and line.strip()[0] not in ";#"
    ]
    if not lines or any(len(line) < 3 for line in lines):
        raise InputError("each line of a palette must start with red, green and blue")
    return NoLocation(triples("a channel", [value for line in lines for value in line]))


def _colours(text: str) -> list[Rgb] | None:
    colours: list[Rgb] = []
    between = 0
    for run, hexadecimal, coded in () if text.startswith("@") else _COLOUR.findall(text[:4096]):
        if run:
            between = int(run)
            continue
        colour = tuple(bytes.fromhex(hexadecimal) or (4 * v + v // 16 for v in map(_SIX_BITS.index, coded)))
        if colours:
            ends = list(zip(colours[-1], colour, strict=True))
            colours += [tuple(a + (b - a) * n // (between + 1) for a, b in ends) for n in range(1, between + 1)]
        colours, between = [*colours, colour][:256], 0
    return colours or None


def _numbers(keys: Keys, key: str, counts: range) -> list[Decimal]:
    parts = keys.get(key).split("/")
    if len(parts) not in counts:
        raise InputError(f"{key} must have {counts[0]} to {counts[-1]} numbers with / between them")
    values = [checks.number(key, tidy_number(key, part, "small")) for part in parts]
    if any(value and abs(value.adjusted()) > checks.MAX_DIGITS for value in values):
        raise InputError(f"{key} is out of range")
    return values


def _framing(right: complex, up: complex) -> tuple[float, View]:
    """The scale, and a view's rotation, mirror and stretch, that take the picture's axes to these."""
    plain, mirrored = (right - 1j * up) / 2, (right + 1j * up) / 2
    reflect = abs(mirrored) > abs(plain)
    even, odd = (mirrored, plain) if reflect else (plain, mirrored)
    longest, shortest = abs(even) + abs(odd), abs(even) - abs(odd)
    if not shortest > 1e-11 * longest:
        raise InputError("the frame has no area")
    stretch = round(math.sqrt(longest / shortest), 12)
    return math.sqrt(longest * shortest), View(
        rotate=round(math.degrees(cmath.phase(even)), 10),
        reflect=reflect,
        stretch=stretch,
        stretch_angle=round(math.degrees(cmath.phase(odd / even)) / 2, 10) if stretch != 1 else 0,
    )


def _frame(keys: Keys) -> tuple[Decimal, Decimal, Decimal, complex, complex]:
    """The centre, the zoom, and where the picture's axes go."""
    if "center-mag" in keys:
        x, y, magnification, *rest = _numbers(keys, "center-mag", range(3, 7))
        widen, rotation, skew = (checks.between("center-mag", v, -1e6, 1e6) for v in [*rest, *(1, 0, 0)[len(rest) :]])
        if abs(widen) < 1e-6:
            raise InputError("center-mag: the frame has no area")
        turn = cmath.rect(1, -math.radians(rotation))
        return x, y, 2 * magnification, turn / widen, turn * complex(math.tan(math.radians(skew)), 1)
    if "corners" not in keys:
        raise InputError("center-mag or corners is missing")
    left, right, bottom, top, *third = _numbers(keys, "corners", range(4, 7, 2))
    corner_x, corner_y = third or (left, bottom)
    sides = (right - corner_x, bottom - corner_y, left - corner_x, top - corner_y)
    with decimal.localcontext(prec=30):
        unit = max(map(abs, sides)) or Decimal(1)
        across_x, across_y, up_x, up_y = (float(side / unit) for side in sides)
        zoom = 4 / unit
    half = Decimal("0.5")
    return (left + right) * half, (bottom + top) * half, zoom, 0.75 * complex(across_x, across_y), complex(up_x, up_y)


def _entry(text: str, wanted: str | None) -> str:
    entries = {}
    for chunk in re.sub(r"\\[ \t]*\n\s*", "", re.sub(r";.*", "", text)).split("}")[:-1]:
        name, brace, body = chunk.partition("{")
        if brace and name.split() and name.split()[-1].lower() != "comment":
            entries[name.split()[-1]] = body
    chosen = [body for name, body in entries.items() if wanted is None or name.lower() == wanted.lower()]
    if not chosen:
        raise InputError(f"it has no entry named {checks.brief(wanted)}" if wanted else "it has no entry: name { … }")
    if len(chosen) > 1:
        message = (
            f"took {next(iter(entries))[:40]}, the first of {len(chosen)} entries; choose another as FILE.par#NAME"
        )
        warnings.warn(message, DeepZoomWarning, stacklevel=2)
    return chosen[0]


def read(text: str, entry: str | None = None) -> Location:
    words = " ".join(_entry(text, entry).split())
    words = re.sub(r" (?=[-+.0-9])", "", re.sub(r" ?([=/]) ?", r"\1", words))  # blanks and wraps within a value
    keys = Keys(word.partition("=")[::2] for word in words.split())
    if (kind := keys.get("type", "mandel").lower()) not in _PLAIN_TYPES:
        raise refuse_formula(f"the type {checks.brief(kind)}")
    if "params" in keys and any(_numbers(keys, "params", range(1, 11))[:2]):
        raise refuse_formula("a non-zero start (params)")
    if "invert" in keys and _numbers(keys, "invert", range(1, 4))[0]:
        raise refuse_formula("an inverted plane (invert)")
    with decimal.localcontext(checks.EXACT):
        x, y, zoom, right, up = _frame(keys)
    scale, framing = _framing(right, up)
    if round(scale, 12) != 1:
        with decimal.localcontext(checks.EXACT, prec=14):
            zoom /= Decimal(scale)
    view = framing.replace(
        re=x, im=y, zoom=checks.zoom("the magnification", zoom), iterations=keys.limit("maxiter", 150)
    )
    return Location(view, _colours(keys.get("colors", "@")))
