"""Ultra Fractal's `.upr` parameters and `.ugr` gradients."""

import bisect
import decimal
import itertools
import re

from deepzoom.errors import InputError, warn
from deepzoom.formats.conventions import choose_entry, operand, refuse_formula
from deepzoom.formats.location import Content, Location, NoLocation, Rgb
from deepzoom.formats.text import Keys
from deepzoom.support import checks
from deepzoom.view import View

_LOOP = 400  # places in a gradient
_WORD = re.compile(
    r'(?<![\w.-])([\w.-]++)(?:(:)|[ \t]*+=[ \t]*+("[^"\n]*+"|[^\s"]*+(?:\s++[0-9/][^\s=":]*+(?![=:]))*+))'
)
_QUOTED_OR_COMMENT = re.compile(r'("[^"\n]*+")|^[ \t]*+;.*+', re.MULTILINE)

Section = list[tuple[str, str]]


def _entries(text: str) -> dict[str, str]:
    def without_braces(match: re.Match[str]) -> str:
        return re.sub("[{}]", "", match[1] or "")

    text = re.sub(r"\\[ \t]*+\n\s*+", "", _QUOTED_OR_COMMENT.sub(without_braces, text))
    entries = {}
    for chunk in text.split("}")[:-1]:
        name, brace, body = chunk.partition("{")
        if brace and (name := name.strip().rpartition("\n")[2].strip()).lower() != "comment":
            entries[name] = body
    return entries


def _first_layer(body: str) -> dict[str, Section]:
    if body.lstrip().startswith("::"):
        raise InputError("the entry is compressed; in Ultra Fractal, save it again without compression")
    sections: dict[str, Section] = {}
    section: Section = []
    for key, is_heading, value in _WORD.findall(body):
        if not is_heading:
            section.append((key.lower(), value.strip('"')))
        elif key.lower() == "layer" and "layer" in sections:
            warn("only the first of its layers is read")
            break
        else:
            section = sections.setdefault(key.lower(), [])
    return sections


def _colors(gradient: Section) -> list[Rgb]:
    """One for each place of the loop, on straight lines between the stops."""
    stops = {}
    for (key, index), (next_key, color) in itertools.pairwise(gradient):
        if (key, next_key) == ("index", "color"):
            packed = checks.integer("color", color, 0, 2**32 - 1)
            stops[checks.integer("index", index, -(10**6), 10**6) % _LOOP] = packed.to_bytes(4, "little")[:3]
    if not stops:
        raise InputError("it has no gradient")
    places = [max(stops) - _LOOP, *sorted(stops), min(stops) + _LOOP]
    colors = []
    for place in range(_LOOP):
        after = bisect.bisect(places, place)
        left, right = places[after - 1 : after + 1]
        ends = zip(stops[left % _LOOP], stops[right % _LOOP], strict=True)
        colors.append(tuple(round(a + (b - a) * (place - left) / (right - left)) for a, b in ends))
    return colors


def _complex(keys: Keys, key: str, default: str | None = None) -> tuple[decimal.Decimal, decimal.Decimal]:
    real, _, imag = keys.get(key, default).partition("/")
    return operand(key, real), operand(key, imag or "0")


def _power(formula: Keys) -> int:
    if (entry := formula.get("entry")).lower() not in ("mandelbrot", "fastmandel"):
        raise refuse_formula(f"the formula {checks.brief(entry)}")
    if any(_complex(formula, "p_start", "0")):
        raise refuse_formula("a non-zero start (p_start)")
    power, imaginary = _complex(formula, "p_power", "2")
    if imaginary or power != power.to_integral_value() or power < 2:
        raise refuse_formula("a power that is not a whole number above 1 (p_power)")
    return checks.power(power)


def _view(sections: dict[str, Section]) -> View:
    mapping, formula = (Keys(sections.get(name, [])) for name in ("mapping", "formula"))
    if "transform" in sections:
        raise refuse_formula("a transformed plane (transform:)")
    if mapping.decimal("stretch", 1) != 1 or mapping.decimal("skew"):
        warn("stretch and skew are ignored")
    with decimal.localcontext(checks.EXACT, prec=16):
        zoom = 4 * decimal.Decimal(mapping.zoom("magn", "1")) / 3  # at 1 the frame is 3 high
    return View(*_complex(mapping, "center"), zoom, mapping.decimal("angle"), _power(formula), formula.limit("maxiter"))


def read(text: str, entry: str | None = None) -> Content:
    sections = _first_layer(choose_entry(_entries(text), entry))
    if not sections.keys() & {"mapping", "formula"}:
        return NoLocation(_colors(sections.get("gradient", [])))
    try:
        colors = _colors(sections.get("gradient", []))
    except InputError:
        colors = None  # the location is of use without them
    try:
        return Location(_view(sections), colors, reading="Read its magnification for a landscape window.")
    except InputError as error:
        return NoLocation(colors, str(error))
