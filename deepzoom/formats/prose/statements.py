"""Gather the tokens into statements: what the text says of the view, one number each."""

import dataclasses
import enum
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from deepzoom.errors import InputError
from deepzoom.formats.conventions import operand
from deepzoom.formats.prose import values, vocabulary
from deepzoom.formats.prose.labels import SEPARATORS, Label, is_opening, label_before
from deepzoom.formats.prose.tokens import Kind, Tokens
from deepzoom.formats.prose.values import Value
from deepzoom.formats.prose.vocabulary import Meaning
from deepzoom.support import checks

FEWEST_PIXELS = 16  # the set is 4 across, so a length or a coordinate this large is in pixels
_FARTHEST = 4  # from 0, for a pair with no label to be a point
_LONGEST_CAPTION = 12  # tokens

_UNITS: dict[Meaning | None, tuple[str, ...]] = {
    Meaning.ZOOM: ("x", "×", "times", "fold", "zoom", "magnification"),
    Meaning.ITERATIONS: ("iterations", "iters", "steps"),
    Meaning.ROTATION: ("°", "deg", "degree", "degrees", "rad", "radians"),
    **dict.fromkeys((Meaning.WIDTH, Meaning.HEIGHT, Meaning.SIZE), ("px", "pixels", "units")),
    **dict.fromkeys((Meaning.COLUMNS, Meaning.ROWS, Meaning.PICTURE), ("px", "pixels")),
}
_PAIRS = {
    Meaning.CENTRE: (Meaning.RE, Meaning.IM),
    Meaning.CORNER: (Meaning.RE_EDGE, Meaning.IM_EDGE),
    Meaning.PICTURE: (Meaning.COLUMNS, Meaning.ROWS),
    Meaning.SIZE: (Meaning.WIDTH, Meaning.HEIGHT),
    Meaning.HEIGHT: (Meaning.WIDTH, Meaning.HEIGHT),
    Meaning.START: (Meaning.START, Meaning.START),
    **dict.fromkeys((Meaning.RE, Meaning.RE_EDGE), (Meaning.RE_EDGE, Meaning.RE_EDGE)),
    **dict.fromkeys((Meaning.IM, Meaning.IM_EDGE), (Meaning.IM_EDGE, Meaning.IM_EDGE)),
}
_POINTS = (Meaning.CENTRE, Meaning.CORNER, Meaning.START)
_EXTREMES = (Meaning.RE_EDGE, Meaning.IM_EDGE, Meaning.CORNER, Meaning.ITERATIONS)  # a remark may call them max or left
_IN_PIXELS = {Meaning.WIDTH: Meaning.COLUMNS, Meaning.HEIGHT: Meaning.ROWS, Meaning.SIZE: Meaning.ROWS}
_AFTER_THEIR_NUMBER = {"zoom": Meaning.ZOOM, "iterations": Meaning.ITERATIONS}


class Form(enum.IntEnum):
    """How a statement was made, from the surest."""

    LABELLED = 0  # Zoom: 5
    IN_WORDS = 1  # at a zoom of 5
    BARE = 2  # a point with no label


@dataclass(frozen=True)
class Statement:
    meaning: Meaning | None  # None for a label that is about the view, but unknown
    number: str  # as written
    quote: str  # all of it, as written
    form: Form
    words: frozenset[str] = frozenset()  # of its label
    unit: str = ""
    is_paired: bool = False  # whether it is one of two numbers under one label
    is_initial: bool = False  # whether its label is one letter, which may stand for something else
    refusal: InputError | None = None  # if it cannot be trusted

    def trusted(self) -> "Statement":
        if self.refusal:
            raise self.refusal
        return self


@dataclass(frozen=True)
class _Found:
    """A label and its value, before what follows is checked, for which the next must be known."""

    label: Label
    form: Form
    value: Value | None  # None if no number that can be read follows
    last: int  # token
    unit: str = ""


def magnitude(number: str) -> Decimal | None:
    """Roughly, for telling one kind of number from another."""
    try:
        return operand("a number", number.replace(",", "") if "." in number else number).copy_abs()
    except InputError:
        return None


def _picture_at(tokens: Tokens, index: int) -> Value | None:
    if tokens[index].kind is Kind.PICTURE:
        return Value(tuple(re.findall("[0-9]+", tokens[index].text)), index + 1)
    return None


def _value_at(tokens: Tokens, index: int, meaning: Meaning | None) -> Value | None:
    if meaning in (Meaning.CENTRE, Meaning.CORNER, Meaning.START):
        return values.pair_at(tokens, index) or values.single_at(tokens, index)
    if meaning in (Meaning.PICTURE, Meaning.SIZE, Meaning.HEIGHT):
        by = values.pair_at(tokens, index, ("x", "×", "by"))
        by = by if by and tokens[by.end - 2].text in ("x", "×", "by") else None
        return _picture_at(tokens, index) or by or values.single_at(tokens, index)
    if meaning in _PAIRS:  # a coordinate, or the range of one
        is_bracketed = tokens[index].text in ("[", "(")
        joints = (",", ";") * is_bracketed + ("to", "..", "...") + ("and",) * (tokens[index - 1].text == "between")
        single = values.single_at(tokens, index)
        pair = values.pair_at(tokens, index, joints)
        return pair if single and pair and tokens[single.end].text in joints else single
    if meaning is Meaning.ASPECT:
        return values.pair_at(tokens, index, (":",)) or values.single_at(tokens, index)
    return values.single_at(tokens, index)


def _with_value(tokens: Tokens, label: Label, form: Form, index: int) -> _Found | None:
    point = values.pair_at(tokens, index)
    if point and point.is_imaginary and label.meaning not in (Meaning.CENTRE, Meaning.CORNER, Meaning.START, None):
        if label.words.isdisjoint(("x", "y")):
            return None  # only a caption, as in "Deep zoom: a + bi"
        return _Found(label, form, None, point.end - 1)
    if value := _value_at(tokens, index, label.meaning):
        end = value.end
        unit = ""
        end += tokens[end].text == "-" and tokens[end + 1].text == "fold"
        while tokens[end].text in _UNITS.get(label.meaning, ()) and tokens[end + 1].text not in SEPARATORS:
            end, unit = end + 1, unit or tokens[end].text
        return _Found(label, form, value._replace(end=end) if unit else value, (end if unit else value.end) - 1, unit)
    has_digits = any(tokens[at].kind in (Kind.NUMBER, Kind.PICTURE) for at in (index, index + 1))
    if (has_digits and tokens[index].kind is not Kind.WORD) or label.meaning is Meaning.POWER:
        return _Found(label, form, None, index + (tokens[index].kind is Kind.MARK))
    return None


def _labelled(tokens: Tokens, index: int, floor: int) -> _Found | None:
    """With its separator at this token."""
    label = label_before(tokens, index, floor) if tokens[index].text in SEPARATORS else None
    return label and _with_value(tokens, label, Form.LABELLED, tokens.after_breaks(index + 1))


def _is_a_title(tokens: Tokens, found: _Found, index: int) -> bool:
    """Such as "Mandelbrot Zoom 333", whose number is that of a film."""
    is_a_count = tokens[index].text.isdigit() and not found.unit and tokens[index - 1].text == "zoom"
    before = tokens[index - 2]
    is_named = before.kind is Kind.WORD and before.text not in vocabulary.CONNECTIVES | vocabulary.LABEL_WORDS.keys()
    return is_a_count and is_named and before.text not in ("to", "set", "use", "try")


def _in_words(tokens: Tokens, index: int, floor: int) -> _Found | None:
    """With its value starting at this token, and no separator."""
    if tokens[index].kind is Kind.WORD or tokens[index - 1].kind is not Kind.WORD:
        return None
    end = index
    while end > floor and tokens[end - 1].text in (*vocabulary.LINKS, "in"):
        end -= 1
    label = label_before(tokens, end, floor)
    if not label or label.meaning in (None, Meaning.LETTER) or label.words <= {"top", "bottom", "left", "right"}:
        return None
    found = _with_value(tokens, label, Form.IN_WORDS, index)
    if not found or not found.value or tokens[found.value.end].text == ":":  # a heading, such as "Zoom 2:"
        return None
    if _is_a_title(tokens, found, index):
        return None
    if label.meaning is Meaning.CENTRE and len(found.value.numbers) == 1:
        return None
    is_dash = tokens[index].text == "-" and not tokens.is_joined(index + 1)  # or a minus
    is_vague = label.meaning is Meaning.POWER and end < index  # "a power of 10"
    if label.meaning is Meaning.POWER and tokens[index].text == "-" and tokens.is_joined(index):  # "a power-3 set"
        return _with_value(tokens, label, Form.IN_WORDS, index + 1)
    return dataclasses.replace(found, value=None) if is_dash or is_vague else found


def _label_after(tokens: Tokens, index: int) -> _Found | None:
    """5000 iterations, a 1e10x zoom, or at 1e10x."""
    value = values.number_at(tokens, index) if tokens[index].kind is Kind.NUMBER else None
    if value is None or tokens[index - 1].text in (*SEPARATORS, "-"):
        return None
    unit = tokens[value.end].text if tokens[value.end].text in ("x", "×") else ""
    at = value.end + bool(unit)
    word = vocabulary.LABEL_WORDS.get(tokens[at].text, "")
    if word in _AFTER_THEIR_NUMBER and tokens[at + 1].text not in SEPARATORS and tokens[at + 1].kind is not Kind.NUMBER:
        meaning = _AFTER_THEIR_NUMBER[word]
        last = at
    elif unit and tokens[index - 1].text in ("at", "@") and tokens[at].kind in (Kind.MARK, Kind.BREAK):
        meaning = Meaning.ZOOM
        last = at - 1
    else:
        return None
    if not is_opening(tokens, index - 1) and tokens[index - 1].text != "max":
        return None  # "escapes after 300 iterations"
    return _Found(Label(index, frozenset(), meaning, True), Form.IN_WORDS, value._replace(end=last + 1), last, unit)


def _bare_point(tokens: Tokens, index: int) -> _Found | None:
    if tokens[index].kind is not Kind.NUMBER and tokens[index].text not in ("+", "-"):
        return None
    point = values.pair_at(tokens, index, (",", ";"))
    if point is None or not all((magnitude(number) or 0) <= _FARTHEST for number in point.numbers):
        return None
    is_alone = tokens[index - 1].text in ("\n", "(", "[") and tokens[point.end].text in ("\n", ")", "]")
    if not (point.is_imaginary or is_alone or all(re.search("[0-9][.,][0-9]", each) for each in point.numbers)):
        return None
    is_dash = tokens[index].text == "-" and not tokens.is_joined(index + 1)  # or a minus
    is_stuck = tokens.is_joined(index) and tokens[index - 1].text not in (*"([{|@#", *SEPARATORS)
    is_clear = is_opening(tokens, index - 1) and tokens[index - 1].kind is not Kind.NUMBER and not is_stuck
    label = Label(index, frozenset(), Meaning.CENTRE, is_clear)
    return _Found(label, Form.BARE, None if is_dash else point, point.end - 1)


def _side_of_square(tokens: Tokens, index: int, before: list[_Found]) -> _Found | None:
    """Mu-Ency's `a + b i @ side`."""
    is_after_a_point = before and before[-1].label.meaning is Meaning.CENTRE and before[-1].last >= index - 2
    if tokens[index].text != "@" or not is_after_a_point or _label_after(tokens, index + 1):
        return None
    return _with_value(tokens, Label(index, frozenset("@"), Meaning.HEIGHT, True), Form.LABELLED, index + 1)


def _find(tokens: Tokens) -> list[_Found]:
    found: list[_Found] = []
    index = floor = 0
    while index < len(tokens):
        latest = (
            _labelled(tokens, index, floor)
            or _side_of_square(tokens, index, found)
            or _in_words(tokens, index, floor)
            or _label_after(tokens, index)
            or _bare_point(tokens, index)
        )
        if latest:
            found.append(latest)
            floor = max(latest.last, index) + 1
        index = max(index + 1, floor)
    return found


def _off_centre(tokens: Tokens, first: int, floor: int) -> int | None:
    """A word in the caption of a point that says it is not the centre. The caption may be the line above."""
    index = first - 1
    while index >= floor and tokens[index].text in ("\n", "-", "•", "{"):
        index -= 1
    for at in range(index, max(index - _LONGEST_CAPTION, floor - 1), -1):
        if tokens[at].text in ("\n", ".", "!", "?") or vocabulary.LABEL_WORDS.get(tokens[at].text) == "centre":
            break
        is_a_figure_of_speech = tokens[at].text in ("right", "top", "edge") and tokens[at + 1].text not in SEPARATORS
        if tokens[at].text in vocabulary.OFF_CENTRE and not is_a_figure_of_speech:
            return at
    return None


def _refusal(tokens: Tokens, found: _Found, floor: int, next_label: int) -> InputError | None:
    label, value = found.label, found.value

    def quoted(first: int, last: int) -> str:
        return checks.brief(tokens.quote(first, last), 60)

    if label.meaning is None or not label.is_clear:
        first = label.first - (not is_opening(tokens, label.first - 1) or found.form is Form.BARE)
        return InputError(f"cannot tell what is meant by {quoted(first, found.last)}; reword it, or leave it out")
    is_a_point = label.meaning in (Meaning.RE, Meaning.IM, Meaning.CENTRE) and value and "centre" not in label.words
    is_a_range = label.meaning is not Meaning.CENTRE and value and len(value.numbers) == 2
    if is_a_point and not is_a_range and (word := _off_centre(tokens, label.first, floor)) is not None:
        return InputError(f"{quoted(word, found.last)} may not be the centre; give that, or two opposite corners")
    if value is None or (value.is_imaginary and label.meaning not in (Meaning.IM, Meaning.IM_EDGE, *_POINTS)):
        return values.cannot_tell(tokens.quote(label.first, found.last))
    is_half_a_point = label.meaning in _POINTS and len(value.numbers) == 1 and tokens[value.end].kind is Kind.MARK
    if is_half_a_point and values.number_at(tokens, value.end + 1):
        return values.cannot_tell(tokens.quote(label.first, value.end + 2))
    own = {*tokens.words(label.first, found.last + 1)} | (
        vocabulary.OFF_CENTRE if label.meaning in _EXTREMES else set()
    )
    unknown = values.unaccounted(tokens, value.end, next_label, own)
    return None if unknown is None else values.cannot_tell(tokens.quote(label.first, unknown))


def _split(whole: Statement, value: Value) -> Iterator[Statement]:
    """One statement for each number."""
    meaning, numbers = whole.meaning, value.numbers
    if meaning is Meaning.CENTRE and value.is_imaginary and len(numbers) == 1:
        numbers = ("0", *numbers)
    parts: list[tuple[Meaning | None, str]]
    if len(numbers) == 2 and meaning in _PAIRS:
        parts = list(zip(_PAIRS[meaning], numbers, strict=True))
    else:
        parts = [(meaning, ":".join(numbers))]
    for part, number in parts:
        is_in_pixels = whole.unit in ("px", "pixels") or (magnitude(number) or 0) >= FEWEST_PIXELS
        if is_in_pixels and part in _IN_PIXELS and "@" not in whole.words:
            part = _IN_PIXELS[part]
        yield dataclasses.replace(whole, meaning=part, number=number, is_paired=len(parts) == 2)


def _real_first(value: Value, label_words: list[str]) -> Value:
    """A label such as (y, x) gives its numbers in the other order."""
    axes = [word for word in map(vocabulary.LABEL_WORDS.get, label_words) if word in ("x", "y")]
    return value._replace(numbers=value.numbers[::-1]) if axes == ["y", "x"] and not value.is_imaginary else value


def statements_of(tokens: Tokens) -> list[Statement]:
    found = _find(tokens)
    statements: list[Statement] = []
    floors = [0, *(each.last + 1 for each in found)]
    next_labels = [*(each.label.first for each in found[1:]), len(tokens)]
    for each, floor, next_label in zip(found, floors, next_labels, strict=False):
        label = each.label
        spelled = [word for word in tokens.words(label.first, each.last) if word in vocabulary.LABEL_WORDS]
        whole = Statement(
            label.meaning,
            "",
            tokens.quote(label.first, each.last),
            each.form,
            label.words | ({"level"} & {*tokens.words(label.first, each.last)}),
            each.unit,
            is_initial=len(label.words) == len(spelled[:1]) == 1 and len(spelled[0]) == 1,
            refusal=_refusal(tokens, each, floor, next_label),
        )
        statements += _split(whole, _real_first(each.value, spelled)) if each.value else [whole]
    return statements


def several_places(first: Statement, second: Statement) -> InputError:
    name = first.meaning.value if first.meaning else "it"
    quotes = " and ".join(checks.brief(each.quote) for each in (first, second))
    return InputError(f"it gives {name} more than once, as {quotes}; paste one place at a time")


def surest(statements: list[Statement], meaning: Meaning) -> Statement | None:
    """The one statement of this, among those of the surest form. Any that differ from it are another place."""
    candidates = [each for each in statements if each.meaning is meaning]
    if not candidates:
        return None
    best = min((each.form, each.is_initial) for each in candidates)
    first, *others = [each.trusted() for each in candidates if (each.form, each.is_initial) == best]
    for other in others:
        if other.number != first.number and not _are_equal(first.number, other.number):
            raise several_places(first, other)
    return first


def _are_equal(first: str, second: str) -> bool:
    return first.startswith("-") == second.startswith("-") and magnitude(first) == magnitude(second) is not None
