"""The zoom that the statements give, and the convention by which it was read."""

import decimal
import math
import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from deepzoom.errors import InputError, warn
from deepzoom.formats.prose import vocabulary
from deepzoom.formats.prose.centre import Centre
from deepzoom.formats.prose.statements import FEWEST_PIXELS, Statement, magnitude, surest
from deepzoom.formats.prose.vocabulary import Meaning
from deepzoom.support import checks
from deepzoom.support.typed_text import tidy_number
from deepzoom.view import log2_of

_USUAL_SHAPE = Fraction(16, 9)
_LEAST_ZOOM = Decimal("0.01")  # a smaller one shows the set as a speck, and is surely a length
_LEAST_BAILOUT = 2  # beside a zoom, a radius this large is that of escape
_MOST_DISAGREEMENT_LOG2 = 4  # between two scales: more than any two conventions differ by
_SPARE_DECIMALS = (-1, 7)  # that people give a centre, past the digits of its zoom
_DOUBLE_DECIMALS = 17  # a program may print this many at any zoom
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_ADVICE = "write it as Zoom: or Radius:, or give `zoom`"


class NoScaleError(InputError):
    """The text has a centre, and says nothing of how much to show."""


class Scale(NamedTuple):
    zoom: str
    reading: str  # what was taken for what
    width: str | None = None  # in the plane, if the zoom depends on the picture's shape
    size: tuple[int, int] | None = None  # of the picture, if the zoom came from it


def settled(statement: Statement, centre: Centre) -> str:
    """Its number. Whether 6,500 has thousands or decimals is settled by how the centre was written."""
    grouped = _GROUPED.fullmatch(statement.number)
    if not grouped or not centre.decimal_mark:
        return statement.number
    return statement.number.replace(grouped[1], "." if grouped[1] == centre.decimal_mark else "")


def _length(statement: Statement) -> str:
    return str(tidy_number(statement.quote, statement.number, "small"))


def _zoom_for(statement: Statement, at_zoom_1: int | Fraction) -> str:
    assert statement.meaning
    return checks.zoom_for(statement.meaning.value, _length(statement), at_zoom_1)


def _as(statement: Statement, convention: str) -> str:
    return f"{checks.brief(statement.quote)} as {convention}"


def _picture(statements: list[Statement]) -> tuple[int, int] | None:
    columns, rows = surest(statements, Meaning.COLUMNS), surest(statements, Meaning.ROWS)
    return checks.size((columns.number, rows.number)) if columns and rows else None


def _shape(statements: list[Statement]) -> Fraction | None:
    if ratio := surest(statements, Meaning.ASPECT):
        across, _, up = ratio.number.partition(":")
        return Fraction(checks.between("the aspect ratio", across, 1e-3, 1e4)) / Fraction(
            checks.between("the aspect ratio", up or 1, 1e-3, 1e4)
        )
    size = _picture(statements)
    return size and Fraction(*size)


def _from_width(width: Statement, statements: list[Statement]) -> Scale:
    widths = 2 if width.meaning is Meaning.HALF_WIDTH else 1
    name = "half the width" if widths == 2 else "the width"
    if shape := _shape(statements):
        return Scale(_zoom_for(width, 4 * shape / widths), _as(width, f"{name} of a picture of that shape"))
    whole = checks.EXACT.multiply(checks.number("Width", _length(width), may_round=True), widths)
    return Scale(_zoom_for(width, 4 * _USUAL_SHAPE / widths), _as(width, name), width=str(whole))


def _from_pixel(pixel: Statement, statements: list[Statement]) -> Scale:
    if not (size := _picture(statements)):
        quote = checks.brief(pixel.quote)
        raise InputError(f"{quote} is a pixel's size, which needs the picture's size; add it as Image: 1280x720")
    return Scale(_zoom_for(pixel, Fraction(4, size[1])), _as(pixel, f"one pixel of {size[0]}x{size[1]}"), size=size)


def _logarithms(zoom: Statement, centre: Centre) -> list[str]:
    """What else a plain number may stand for, if the centre has just the digits for that."""
    if zoom.unit or not re.fullmatch(r"[0-9]{1,7}(\.[0-9]+)?", zoom.number):
        return []
    meanings = {f"2^{zoom.number}": float(zoom.number) * math.log10(2), f"10^{zoom.number}": float(zoom.number)}
    if flattened := re.fullmatch("10([1-9][0-9]*)", zoom.number):
        meanings[f"10^{flattened[1]}"] = float(flattened[1])
    fewest, most = _SPARE_DECIMALS
    is_enough = centre.decimals - math.log10(max(float(zoom.number), 1)) > most
    return [text for text, digits in meanings.items() if is_enough and fewest <= centre.decimals - digits <= most]


def _from_zoom(zoom: Statement, centre: Centre, words: set[str]) -> Scale:
    value = checks.zoom("Zoom", tidy_number("Zoom", settled(zoom, centre)))
    quote = checks.brief(zoom.quote)
    if Decimal(value) < _LEAST_ZOOM:
        raise InputError(f"{quote} would show the set as a speck, so it may be a size; {_ADVICE}")
    could_be_a_count = not zoom.unit and Decimal(value) < 4 * (centre.decimals + _SPARE_DECIMALS[1])
    others = _logarithms(zoom, centre)
    if (could_be_a_count and words & vocabulary.LOGARITHMIC) or (others and zoom.words & {"level", "depth"}):
        meant = (others or [f"2^{value}"])[0]
        raise InputError(f"{quote} may be a logarithm; write it as {meant} or as {value}x, or give `zoom`")
    if others:
        message = f"{quote} is shallow for a centre of {centre.decimals} decimals; it may stand for {others[0]}"
        warn(message)
    return Scale(value, _as(zoom, "ours, where zoom 1 is 4 high"))


def _scales(statements: list[Statement], centre: Centre, words: set[str]) -> Iterator[Scale]:
    """Each that the text gives, the surest first."""
    if zoom := surest(statements, Meaning.ZOOM):
        yield _from_zoom(zoom, centre, words)
    for meaning, base in ((Meaning.LOG2_ZOOM, 2), (Meaning.LOG10_ZOOM, 10)):
        if logarithm := surest(statements, meaning):
            yield Scale(checks.zoom("Zoom", f"{base}^{_length(logarithm)}"), _as(logarithm, "the logarithm of ours"))
    if centre.box:
        yield Scale(centre.box.zoom(), "the height between its edges")
    for meaning, at_zoom_1, name in ((Meaning.RADIUS, 2, "half the height"), (Meaning.HEIGHT, 4, "the height")):
        if length := surest(statements, meaning):
            if (magnitude(length.number) or 0) >= FEWEST_PIXELS:
                raise InputError(f"{checks.brief(length.quote)} is too large for a size in the plane; {_ADVICE}")
            yield Scale(_zoom_for(length, at_zoom_1), _as(length, name))
    if width := surest(statements, Meaning.WIDTH) or surest(statements, Meaning.HALF_WIDTH):
        yield _from_width(width, statements)
    if size := surest(statements, Meaning.SIZE):
        yield Scale(_zoom_for(size, 4), _as(size, "the height"))


def _missing(statements: list[Statement]) -> InputError:
    for each in statements:
        if each.meaning is Meaning.VAGUE_SCALE:
            return InputError(f"{checks.brief(each.quote)} has no fixed meaning; {_ADVICE}")
    for each in statements:
        if each.meaning in (Meaning.COLUMNS, Meaning.ROWS):
            return InputError(f"{checks.brief(each.quote)} is in pixels, and it has no Zoom or Radius; give `zoom`")
    return NoScaleError("it has a centre, but no Zoom, Radius or Width; add one, or give `zoom`")


def _is_beside_the_point(statement: Statement) -> bool:
    """Beside a zoom, such a length is of something else."""
    is_a_length = statement.meaning in (Meaning.RADIUS, Meaning.SIZE, Meaning.WIDTH, Meaning.HEIGHT)
    return is_a_length and (magnitude(statement.number) or 0) >= _LEAST_BAILOUT


def scale_of(statements: list[Statement], centre: Centre, words: set[str]) -> Scale:
    """`words` are all those of the text."""
    if any(each.meaning is Meaning.ZOOM for each in statements):
        statements = [each for each in statements if not _is_beside_the_point(each)]
    scales = list(_scales(statements, centre, words))
    if not scales and (pixel := surest(statements, Meaning.PIXEL)):
        return _from_pixel(pixel, statements)
    if not scales:
        raise _missing(statements)
    for other in scales[1:]:
        if abs(log2_of(other.zoom) - log2_of(scales[0].zoom)) > _MOST_DISAGREEMENT_LOG2:
            raise InputError(f"{scales[0].reading} disagrees with {other.reading}; paste one place at a time")
    return scales[0]


def remark_on_digits(zoom: str, centre: Centre) -> str:
    """If the centre has far more digits than this zoom can show, or too few."""
    with decimal.localcontext(checks.EXACT):
        spare = centre.decimals - Decimal(zoom).adjusted()
    is_shallow = spare > _DOUBLE_DECIMALS or (spare > 2 * _SPARE_DECIMALS[1] and centre.decimals > _DOUBLE_DECIMALS)
    return f" The centre's {centre.decimals:,} decimals would suit a far deeper zoom." if is_shallow else ""
