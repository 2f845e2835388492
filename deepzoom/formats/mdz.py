"""MDZ's `.mdz` settings."""

import decimal
from decimal import Decimal

from deepzoom.errors import InputError
from deepzoom.formats.conventions import operand, refuse_formula
from deepzoom.formats.location import Location, Rgb
from deepzoom.formats.text import Keys, triples
from deepzoom.support import checks
from deepzoom.view import View

_SPARE_DIGITS = 20  # of the centre, past the size of the frame


def _frame(keys: Keys) -> tuple[Decimal, Decimal, Decimal]:
    """The centre and the height."""
    aspect = Decimal(str(checks.between("aspect", operand("aspect", keys.get("aspect")), 1e-6, 1e6)))
    is_centred = "cx" in keys
    numbers = [
        operand(key, keys.get(key)) for key in (("cx", "cy", "size") if is_centred else ("xmin", "xmax", "ymax"))
    ]
    rounded = decimal.Context(_SPARE_DIGITS, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)
    if is_centred:
        return numbers[0], numbers[1], rounded.divide(numbers[2], max(aspect, Decimal(1)))
    left, right, top = numbers
    with decimal.localcontext(checks.EXACT):
        height = rounded.divide(right - left, aspect)
        half = Decimal("0.5")
        return (left + right) * half, top - height * half, height


def _colors(lines: list[list[str]]) -> list[Rgb] | None:
    try:
        return triples("data", [channel for line in lines for channel in line])
    except InputError:
        return None  # the location is of use without them


def read(text: str) -> Location:
    lines = [words for line in text.lower().split("\n") if (words := line.partition("#")[0].split())]
    if not lines or lines[0][:3] != ["mdz", "fractal", "settings"]:
        raise InputError("it does not start with 'mdz fractal settings'")
    end = lines.index(["data"]) if ["data"] in lines else len(lines)
    settings: list[list[str]] = []
    for words in lines[1:end]:
        if settings and words[0][0].isdigit():  # wrapped digits
            if settings[-1][0] == "depth":
                raise InputError(f"the number {checks.brief(words[0])} may belong to depth; join them, or remove it")
            settings[-1] += words
        else:
            settings.append(words)
    keys = Keys((words[0], "".join(words[1:])) for words in settings)
    for key in ("fractal", "family"):
        if (kind := keys.get(key, "mandelbrot")) != "mandelbrot":
            raise refuse_formula(f"the {key} {checks.brief(kind)}")
    real, imag, height = _frame(keys)
    view = View(real, imag, checks.zoom_for("height", height, 4), iterations=keys.limit("depth"))
    return Location(view, _colors(lines[end + 1 :]))
