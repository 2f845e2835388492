"""The location in a piece of prose."""

import math
import re

from deepzoom.errors import InputError
from deepzoom.formats.conventions import operand
from deepzoom.formats.location import Location
from deepzoom.formats.prose.centre import Centre, centre_of
from deepzoom.formats.prose.formula import power_of
from deepzoom.formats.prose.notation import normalised
from deepzoom.formats.prose.scale import Scale, remark_on_digits, scale_of, settled
from deepzoom.formats.prose.statements import Statement, statements_of, surest
from deepzoom.formats.prose.tokens import Tokens
from deepzoom.formats.prose.vocabulary import Meaning
from deepzoom.support import checks
from deepzoom.support.typed_text import tidy_number
from deepzoom.view import View

_LONGEST = 200_000  # characters other than digits and blanks
_FLIPPED = re.compile(r"\b(?:y|im\w*)[ -]axis\b[^\n.]{0,30}\b(?:down|flip|invert)\w*|\b(c?y|im) ?= ?- ?\1\b", re.I)
_OF_THE_SCALE = frozenset(["zoom", "radius", "width", "height", "size"])


def _limit(statements: list[Statement], centre: Centre) -> int | None:
    if not (limit := surest(statements, Meaning.ITERATIONS)):
        return None
    number = limit.number if "," in limit.number else settled(limit, centre)  # it cannot have decimals
    return checks.integer("Iterations", tidy_number("Iterations", number, "whole"), 1, checks.MAX_ITERATIONS)


def _degrees(statements: list[Statement]) -> float:
    if not (rotation := surest(statements, Meaning.ROTATION)):
        return 0.0
    angle = checks.between("Rotation", operand("Rotation", rotation.number), -1e6, 1e6)
    return round(math.degrees(angle), 10) if rotation.unit.startswith("rad") else angle


def _reading(view: View, centre: Centre, scale: Scale | None) -> str:
    real, imag = (checks.brief(part).strip("'") for part in (view.re, view.im))
    parts = [f"Read the centre as Re {real}, Im {imag} (upwards)"]
    if scale:
        parts += [scale.reading + ("" if scale.width else f": zoom {checks.brief(view.zoom)[1:-1]}")]
    parts += [f"power {view.power}"] * (view.power != 2)
    parts += [f"{view.iterations:,} iterations"] if view.iterations else []
    parts += [f"turned {view.rotate:g}° anticlockwise"] * bool(view.rotate)
    return "; ".join(parts) + "." + (remark_on_digits(view.zoom, centre) if scale else "")


def read_prose(text: str, zoom: str | None = None) -> Location | None:
    """None if it has no centre. A `zoom` takes the place of whatever the text says of its scale."""
    if len(re.sub(r"[0-9\s]++", "", text)) > _LONGEST or text.count("\n") > _LONGEST:
        raise InputError("it is too long for one place; paste only the lines that give it")
    tokens = Tokens(normalised(text))
    statements = statements_of(tokens)
    for each in statements:
        if each.meaning is None and not (zoom and each.words & _OF_THE_SCALE):
            each.trusted()
    if not (centre := centre_of(statements)):
        return None
    if flip := _FLIPPED.search(tokens.text):
        raise InputError(f"{checks.brief(flip[0])} may change the sign of Im; give it as it is with Im upwards")
    power = power_of(tokens, statements)
    scale = None if zoom else scale_of(statements, centre, set(tokens.words(0, len(tokens))))
    zoom = scale.zoom if scale else zoom
    assert zoom
    view = View(centre.re, centre.im, zoom, _degrees(statements), power, _limit(statements, centre))
    return Location(view, width=scale and scale.width, size=scale and scale.size, reading=_reading(view, centre, scale))
