"""Read a number, a pair of them or a complex number, and check what follows it."""

import decimal
import re
from decimal import Decimal
from typing import NamedTuple

from deepzoom.errors import InputError
from deepzoom.formats.conventions import operand
from deepzoom.formats.prose import vocabulary
from deepzoom.formats.prose.labels import SEPARATORS, is_opening
from deepzoom.formats.prose.tokens import Kind, Tokens
from deepzoom.support import checks

_IMAGINARY = ("i", "j", "im")
_CLOSING = (")", "]", "}")
_CLAUSE_ENDS = (*",;.!?|•—&<", "...")
_COMMENTS = ("#", "//")
_LARGEST_CORRECTION = Decimal("1e-3")  # of the first term of a sum; a larger second may be the end of a range
_GROUP_LENGTHS, _LONG_GROUP = (3, 5, 10), 16  # of digits with blanks between; a long one is a line that was wrapped
_LONGEST_REMARK = 40  # tokens


class Value(NamedTuple):
    numbers: tuple[str, ...]  # as written, with their signs
    end: int  # the token after it
    is_imaginary: bool = False  # whether its last number has an i


def _has_even_groups(number: str) -> bool:
    """Whether the blanks among its decimals are there to group them, and do not part two numbers."""
    decimals = re.search(r"[.,]([0-9 ]*[0-9])", number)
    *whole, last = (len(group) for group in (decimals[1] if decimals else "").split(" "))
    if not whole or min(whole) >= _LONG_GROUP:
        return True
    return len(set(whole)) == 1 and last <= whole[0] and (len(whole) > 1 or whole[0] in _GROUP_LENGTHS)


def _after_wrappers(tokens: Tokens, index: int) -> int:
    """Past opening brackets, and such calls as Decimal( or new Complex(."""
    while True:
        call = index
        while tokens[call].text in vocabulary.WRAPPERS:
            call += 1
        if tokens[call].text not in ("(", "[", "{"):
            return index
        index = tokens.after_breaks(call + 1)


def number_at(tokens: Tokens, index: int) -> Value | None:
    """With its sign, its i, and whatever marks its type or says that more digits exist."""
    index += tokens[index].text in ("~", "≈")
    sign = tokens[index].text if tokens[index].text in ("+", "-") else ""
    index += bool(sign)
    is_imaginary = tokens[index].text in _IMAGINARY[:2] and tokens[index + 1].text not in SEPARATORS
    if is_imaginary:
        digits = index + 1 + (tokens[index + 1].text == "×")
        if tokens[digits].kind is not Kind.NUMBER:
            return Value((sign + "1",), index + 1, True) if sign or tokens[index + 1].kind is not Kind.WORD else None
        index = digits
    if tokens[index].kind is not Kind.NUMBER or not _has_even_groups(tokens[index].text):
        return None
    text = sign + re.sub(r"(^|[×x] ?)10-", r"\g<1>10^-", tokens[index].text)
    index += 1
    index += tokens[index].text in vocabulary.SUFFIXES and tokens.is_joined(index)
    index += (tokens[index].text == "..." and tokens[index + 1].text not in "+-") or _is_cut_complex(tokens, index)
    unit = index + (tokens[index].text == "×")
    if not is_imaginary and _is_i(tokens, unit):
        return Value((text,), unit + 1, True)
    return Value((text,), index, is_imaginary)


def _is_cut_complex(tokens: Tokens, index: int) -> bool:
    """The dots of `-0.74... + 0.13...i`, unlike those of the range `-0.75...-0.74`."""
    return tokens[index].text == "..." and not tokens.is_joined(index + 1)


def _is_i(tokens: Tokens, index: int) -> bool:
    """Not the pronoun, nor the label Im."""
    if tokens[index].text not in _IMAGINARY or tokens[index + 1].text in SEPARATORS:
        return False
    if tokens[index + 1].name_start == tokens[index].name_start:
        return False
    is_lower_case = tokens.text[tokens[index].start] in "ij" and tokens[index].text != "im"
    return (
        tokens.is_joined(index)
        or is_lower_case
        or (tokens[index + 1].kind in (Kind.BREAK, Kind.MARK) and (tokens[index].text != "im"))
    )


def _summed(tokens: Tokens, first: Value) -> Value:
    """With a small correction such as that of -2 + 8.6e-20, if one follows."""
    second = number_at(tokens, first.end) if tokens[first.end].text in ("+", "-") else None
    if not second or second.is_imaginary or first.is_imaginary or not re.search("[e^]", second.numbers[0]):
        return first
    if tokens.is_joined(first.end) != tokens.is_joined(first.end + 1):  # a sign, and so a number of its own
        return first
    large, small = (operand("a sum", each.numbers[0]) for each in (first, second))
    with decimal.localcontext(checks.EXACT):
        if abs(small) > _LARGEST_CORRECTION * abs(large):
            return first
        return Value((format(large + small, "f"),), second.end)


def single_at(tokens: Tokens, index: int) -> Value | None:
    value = number_at(tokens, _after_wrappers(tokens, index))
    return value and _summed(tokens, value)


def pair_at(tokens: Tokens, index: int, joints: tuple[str, ...] = (",", ";", "/", "and")) -> Value | None:
    """`a + bi`, or two numbers with one of these, a blank or a line break between them."""
    start = _after_wrappers(tokens, index)
    first = single_at(tokens, index)
    if first is None or first.is_imaginary:
        return None
    between = first.end + (tokens[first.end].text == ")" and tokens[first.end + 1].text == "," and start > index + 1)
    joint = tokens[between].text if tokens[between].text in joints else ""
    second_start = tokens.after_breaks(between + bool(joint))
    if tokens[second_start].text == "+" and tokens[second_start + 1].text == "-":  # as programs print it
        second_start = second_start + 1
        joint = "+"
    second = single_at(tokens, second_start)
    if second is None:
        return None
    has_sign = tokens[second_start].text in ("+", "-")
    is_apart = not tokens.is_joined(second_start) and (not has_sign or tokens.is_joined(second_start + 1))
    if not (joint or is_apart or (has_sign and second.is_imaginary)):
        return None
    if joint == "/" and not all("." in each.numbers[0] for each in (first, second)):  # a fraction
        return None
    is_bullet = tokens[second_start - 1].kind is Kind.BREAK and has_sign and not tokens.is_joined(second_start + 1)
    if is_bullet and tokens[second_start].text == "-":
        return None
    return Value(first.numbers + second.numbers, second.end, second.is_imaginary)


def _is_a_stray_number(tokens: Tokens, index: int) -> bool:
    """Whether a number stands here with no word to say that it is something else."""
    stray = number_at(tokens, index)
    if stray is None:
        return tokens[index].kind is Kind.NUMBER
    return tokens[stray.end].kind is not Kind.WORD and tokens[index].kind is not Kind.WORD


def _is_a_key(tokens: Tokens, index: int) -> bool:
    """Whether one name and a separator start here."""
    end = index
    while tokens[end].kind is Kind.WORD and tokens[end].name_start == tokens[index].name_start:
        end += 1
    return tokens[end].text in SEPARATORS and not tokens.is_joined(index)


def _unknown_in_aside(tokens: Tokens, index: int, next_label: int) -> int | None:
    for at in range(index + 1, min(index + _LONGEST_REMARK, next_label)):
        if tokens[at].text in _CLOSING or tokens[at].kind is Kind.BREAK:
            break
        if tokens[at].kind is Kind.WORD and tokens[at].text not in vocabulary.HARMLESS:
            return at
        if tokens[at].kind is Kind.NUMBER and tokens[at - 1].text != "period":
            return at
    return None


def _unknown_ending(tokens: Tokens, index: int, next_label: int) -> int | None:
    token = tokens[index]
    if token.kind is Kind.BREAK:
        below = tokens.after_breaks(index)
        is_digits = tokens[below].text.replace(" ", "").isdigit() and tokens[below + 1].kind is Kind.BREAK
        is_whole = "e" in tokens[index - 1].text and tokens[index - 1].kind is Kind.NUMBER and below > index + 1
        return below if is_digits and not is_whole else None
    if index == next_label:
        return None
    if token.kind is Kind.WORD:
        is_connective = token.text in vocabulary.CONNECTIVES and not tokens.is_joined(index)
        return None if is_connective or _is_a_key(tokens, index) else index
    if token.text in ("(", "["):
        return _unknown_in_aside(tokens, index, next_label)
    if token.kind is not Kind.MARK or not (is_opening(tokens, index) or token.text in _CLAUSE_ENDS):
        return index
    is_glued_on = tokens.is_joined(index + 1) and tokens[index + 1].kind is Kind.NUMBER
    is_listed = token.text in (*",;/-—=:", "...", "->", "→") and _is_a_stray_number(tokens, index + 1)
    is_shifted = token.text in "<>" and tokens[index + 1].text == token.text
    return index + 1 if is_glued_on or is_listed or is_shifted else None


def _changing_remark(tokens: Tokens, index: int, next_label: int, own: set[str]) -> int | None:
    """A word that would make the value another, in the rest of its clause or in a comment on its line."""
    is_remark = True
    for at in range(index, min(index + _LONGEST_REMARK, next_label)):
        text = tokens[at].text
        if tokens[at].kind is Kind.BREAK:
            break
        if text in _COMMENTS or text in _CLAUSE_ENDS:
            is_remark = text in _COMMENTS or (is_remark and any(tokens[k].text in _COMMENTS for k in range(index, at)))
        elif is_remark and text in vocabulary.CHANGING and text not in own:
            return at
    return None


def unaccounted(tokens: Tokens, end: int, next_label: int, own: set[str]) -> int | None:
    """The first token after a value that is no known ending. `own` are the words of its label."""
    while tokens[end].text in _CLOSING:
        end += 1
    unknown = _unknown_ending(tokens, end, next_label)
    return _changing_remark(tokens, end, next_label, own) if unknown is None else unknown


def cannot_tell(quote: str) -> InputError:
    return InputError(f"cannot tell which number is meant in {checks.brief(quote, 60)}")
