"""Read a label backwards from its end, and check what stands before it."""

import unicodedata
from typing import NamedTuple

from deepzoom.formats.prose import vocabulary
from deepzoom.formats.prose.tokens import Kind, Tokens
from deepzoom.formats.prose.vocabulary import Meaning

SEPARATORS = (":", "=", "≈", "∈", "->", "→")
_OPENING_MARKS = {*",;:.!?|()[]{}<>-—•#&@=", "...", "//", "->", "→"}
_LONGEST_ASIDE = 12  # tokens, in brackets
# A label with none of these says nothing of the view, as "max" or "top" alone may not.
_TELLING = frozenset(
    ["x", "y", "centre", "zoom", "radius", "width", "height", "size", "power", "rotation", "iterations", "corner"]
)


class Label(NamedTuple):
    first: int  # token
    words: frozenset[str]  # in their standard spellings
    meaning: Meaning | None  # None if it is about the view, but unknown
    is_clear: bool  # whether every word that touches it is known


def is_opening(tokens: Tokens, index: int) -> bool:
    """Whether a label, or a point with none, may come after this token."""
    token = tokens[index]
    if token.kind is Kind.WORD:
        return token.text in vocabulary.HARMLESS or tokens[index - 1].text == "="  # or another key's value
    if token.kind is Kind.MARK:
        is_divider = token.text == "/" and not tokens.is_joined(index) and not tokens.is_joined(index + 1)
        is_in_a_word = tokens[index - 1].kind is Kind.WORD and tokens.is_joined(index) and tokens.is_joined(index + 1)
        is_emoji = unicodedata.category(token.text[0]) == "So" and not is_in_a_word
        return token.text in _OPENING_MARKS or is_divider or is_emoji
    if token.kind is Kind.NUMBER:
        return tokens[index - 1].text in (*SEPARATORS, "-") or tokens[index - 1].kind is Kind.WORD
    return True


def _aside_start(tokens: Tokens, close: int) -> int | None:
    for index in range(close - 1, close - _LONGEST_ASIDE, -1):
        if tokens[index].text in "([":
            return index
        if tokens[index].kind in (Kind.BREAK, Kind.NUMBER):
            break
    return None


def _is_part(word: str) -> bool:
    return word in vocabulary.LABEL_WORDS or word in vocabulary.FILLERS


def _first_token(tokens: Tokens, end: int, floor: int) -> int:
    """Back over the words of labels, and over an aside such as the (c) of Re(c) if it comes last."""
    first = end
    if tokens[end - 1].text in ")]" and (aside := _aside_start(tokens, end - 1)) is not None:
        first = max(aside, floor)
    while first > floor and tokens[first - 1].kind is Kind.WORD and _is_part(tokens[first - 1].text):
        first -= 1
    return first


def _is_clear_before(tokens: Tokens, first: int, floor: int, meaning: Meaning | None) -> bool:
    if first == floor > 0:  # straight after a value
        return True
    if tokens[first].text in ("and", "in"):
        return True
    if tokens[first].text in ("of", "the") and meaning is Meaning.CENTRE:  # it may follow any verb
        return tokens[first - 1].text not in vocabulary.CHANGING
    # A mark or a line break may have split the label, as in a hyphenated "half-height".
    is_split = any(
        word in ("half", "semi", "log2", "log10") for word in tokens.words(max(first - 4, floor), first)[-1:]
    )
    is_split |= tokens[first - 1].kind is not Kind.WORD and _is_part(tokens[first - 2].text + tokens[first].text)
    is_flag = tokens[first - 2].text == "-" and tokens.is_joined(first - 1)
    is_negated = tokens[first - 1].text == "-" and tokens.is_joined(first) and not is_flag
    return is_opening(tokens, first - 1) and not is_split and not is_negated


def _meaning(words: frozenset[str], spelled: list[str]) -> Meaning | None:
    if ("pixel" in words and "in" in spelled) or (spelled[-1] in ("px", "pixels") and "per" not in spelled):
        return {"width": Meaning.COLUMNS, "height": Meaning.ROWS}.get(max(words - {"pixel"} or {""}), Meaning.PICTURE)
    return vocabulary.MEANINGS.get(words)


def label_before(tokens: Tokens, end: int, floor: int) -> Label | None:
    """The label that ends before this token and starts at `floor` or later; None unless it is about the view."""
    first = _first_token(tokens, end, floor)
    spelled = tokens.words(first, end)
    words = frozenset(vocabulary.LABEL_WORDS[word] for word in spelled if word in vocabulary.LABEL_WORDS)
    if not words or words in vocabulary.IRRELEVANT:
        return None
    if vocabulary.OF_SOMETHING_ELSE.intersection(tokens.words(max(first - 1, floor), end)):
        return None
    meaning = _meaning(words, spelled)
    if meaning is None and not words & _TELLING:
        return None
    is_known = all(_is_part(word) or word in vocabulary.HARMLESS for word in spelled)
    return Label(first, words, meaning, is_known and _is_clear_before(tokens, first, floor, meaning))
