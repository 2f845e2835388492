"""Fractint's `.par` parameter files and `.map` palettes."""

import cmath
import decimal
import math
import re
from decimal import Decimal

from deepzoom.errors import InputError
from deepzoom.formats.conventions import choose_entry, operand, refuse_formula
from deepzoom.formats.location import Location, NoLocation, Rgb
from deepzoom.formats.text import Keys, triples
from deepzoom.support import checks
from deepzoom.view import View

_SIX_BITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz"
_COLOUR = re.compile(r"<([0-9]{1,3})>|#([0-9a-fA-F]{6})|([0-9A-Za-z_`]{3})")
_POWERS = {"mandel": 2, "mandelfp": 2, "mandel4": 4, "mandel4fp": 4}
_FRAME = re.compile(r"(center-mag|corners) ?=", re.IGNORECASE)
_COMMENT_IN_LINE = re.compile(
    r";.*?(?=\b(?:reset|type|center-mag|corners|params|maxiter|colors|invert)=|\}|(?<!\S)[^\s{]++ ?\{|$)", re.IGNORECASE
)


def read_map(text: str) -> NoLocation:
    lines = [
        line.replace(",", " ").split()[:3] for line in text.split("\n") if line.strip() and line.strip()[0] not in ";#"
    ]
    if not lines or any(len(line) < 3 for line in lines):
        raise InputError("each line of a palette must start with red, green and blue")
    channels = ["255" if value == "256" else value for line in lines for value in line]  # real files have it
    return NoLocation(triples("a channel", channels))


def _colours(text: str) -> list[Rgb] | None:
    colours: list[Rgb] = []
    between = 0
    if _COLOUR.sub("", text):  # a file's name, or damaged: half a palette would pass for a whole one
        return None
    for run, hexadecimal, coded in _COLOUR.findall(text[:4096]):
        if run:
            between = int(run)
            continue
        colour = tuple(bytes.fromhex(hexadecimal) or (4 * v + v // 16 for v in map(_SIX_BITS.index, coded)))
        if colours:
            ends = list(zip(colours[-1], colour, strict=True))
            colours += [tuple(a + (b - a) * n // (between + 1) for a, b in ends) for n in range(1, between + 1)]
        colours = [*colours, colour][:256]
        between = 0
    return colours or None


def _numbers(keys: Keys, key: str, counts: range) -> list[Decimal]:
    parts = keys.get(key).split("/")
    if len(parts) not in counts:
        raise InputError(f"{key} must have {counts[0]} to {counts[-1]} numbers with / between them")
    return [operand(key, part) for part in parts]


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


def _uncommented(line: str, is_whole_file: bool) -> str:
    """In web archives line ends have become blanks, and a comment then ends where the settings begin."""
    code, _, comment = line.partition(";")
    if ("{" in code or is_whole_file) and _FRAME.search(comment):
        return _COMMENT_IN_LINE.sub(" ", line)
    return code


def _entries(text: str) -> dict[str, str]:
    lines = text.strip().split("\n")
    entries = {}
    text = "\n".join(_uncommented(line, len(lines) == 1) for line in lines)
    for chunk in re.sub(r"\\\s+", "", text).split("}")[:-1]:
        name, brace, body = chunk.partition("{")
        if brace and name.split() and name.split()[-1].lower() != "comment":
            entries[name.split()[-1]] = body
    return entries


def _settings(body: str) -> Keys:
    """Blanks and wraps may fall within a long value."""
    found: list[tuple[str, list[str]]] = []
    for word in re.sub(r" ?([=/]) ?", r"\1", " ".join(body.split())).split():
        key, equals, value = word.partition("=")
        last = found[-1][0] if found else ""
        if not equals and last == "colors" and word.lower() != "reset":
            found[-1][1].append(word)
        elif not equals and found and word[0] in "-+.0123456789":
            if last == "maxiter" and len(word) != 3:
                raise InputError(f"the number {checks.brief(word)} may belong to maxiter; join them, or remove it")
            found[-1][1].append(word)
        else:
            found.append((key.lower(), [value]))
    return Keys((key, "".join(parts)) for key, parts in found)


def _power(keys: Keys) -> int:
    if (kind := keys.get("type", "mandel").lower()) == "manzpower":
        given = _numbers(keys, "params", range(1, 11))[2:4] if "params" in keys else []
        real, imag = [*given, *[Decimal(2), Decimal(0)][len(given) :]]
        if imag or real != real.to_integral_value() or real < 2:
            raise refuse_formula("a power that is not a whole number above 1 (params)")
        return checks.power(real)
    if kind not in _POWERS:
        raise refuse_formula(f"the type {checks.brief(kind)}")
    return _POWERS[kind]


def read(text: str, entry: str | None = None) -> Location:
    keys = _settings(choose_entry(_entries(text), entry))
    power = _power(keys)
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
        re=x, im=y, power=power, zoom=checks.zoom("the magnification", zoom), iterations=keys.limit("maxiter", 150)
    )
    reading = "Read its corners as those of a 4:3 picture." if "center-mag" not in keys else ""
    return Location(view, _colours(keys.get("colors", "@")), reading=reading)
