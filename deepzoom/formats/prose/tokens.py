"""Cut normalised text into numbers, words and marks."""

import enum
import re
from collections.abc import Iterator
from typing import NamedTuple

from deepzoom.formats.prose.vocabulary import parts_of


class Kind(enum.Enum):
    NUMBER = "number"  # without its sign, which is a mark
    PICTURE = "picture"  # a size such as 800x600
    WORD = "word"
    MARK = "mark"
    BREAK = "line_break"


_FRACTION = r"[0-9]++(?:[_'][0-9]++|(?<=[0-9]{3})\ [0-9]++(?![.,][0-9]|\ ?[:=]))*+"
_MANTISSA = rf"""
    [1-9][0-9]{{0,2}}+(?:(?:,[0-9]{{3}})++(?:\.[0-9]++)?+|(?:\.[0-9]{{3}}){{2,}}+|(?:\ [0-9]{{3}})++)(?!\.?[0-9])
  | [0-9]++,{_FRACTION}(?!\.[0-9])
  | [0-9]++(?:[_'][0-9]++)*+(?:\.{_FRACTION}|\.(?=e[+-]?[0-9]))?
  | (?<![\w.])\.{_FRACTION}
"""
_RAISED = r"\ ?\^\ ?(?:\([+-]?[0-9]++(?:\.[0-9]++)?\)|[+-]?[0-9]++(?:\.[0-9]++)?)"
_FLATTENED = r"10-[0-9]{1,7}+(?![.ij-]\w|[ij])"  # a power that has lost its superscript
_NUMBER = rf"""
    {_FLATTENED}
  | (?:{_MANTISSA})(?:\ ?e\ ?[+-]?\ ?[0-9]++|\ ?[×x]\ ?(?:[0-9]++{_RAISED}|{_FLATTENED})|{_RAISED})?
"""
_TOKEN = re.compile(
    rf"""
    (?P<picture>[1-9][0-9]{{1,4}}+\ ?[×x]\ ?[1-9][0-9]{{1,4}}+(?!\ ?[\^-]|\.[0-9]))
  | (?P<number>{_NUMBER})
  | (?P<word>[^\W\d_]++(?:[0-9]++(?![.,][0-9]))?(?:(?:[_.'-]|::)?[^\W\d_]++[0-9]*+)*+)
  | (?P<line_break>\n)
  | (?P<mark>\.{{2,}}|//|->|\S)
    """,
    re.IGNORECASE | re.VERBOSE,
)
_IN_A_NAME = re.compile(r"[A-Z]++(?![a-z])[0-9]*+|[A-Z]?[^\W\dA-Z_]++(?:'[a-z]++)?[0-9]*+")


class Token(NamedTuple):
    kind: Kind
    text: str  # in lower case
    start: int
    end: int
    name_start: int  # where the name begins that a word is part of, as `x` is of `centerX`


def _words(name: re.Match[str]) -> Iterator[Token]:
    for word in _IN_A_NAME.finditer(name.string, *name.span()):
        for part in parts_of(word[0].lower()):
            yield Token(Kind.WORD, part, word.start(), word.end(), name.start())


class Tokens:
    """Before its first token and after its last there are line breaks."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._tokens: list[Token] = []
        for match in _TOKEN.finditer(text):
            kind = Kind(match.lastgroup)
            whole = Token(kind, match[0].lower(), match.start(), match.end(), match.start())
            self._tokens += _words(match) if kind is Kind.WORD else [whole]

    def __len__(self) -> int:
        return len(self._tokens)

    def __getitem__(self, index: int) -> Token:
        if 0 <= index < len(self._tokens):
            return self._tokens[index]
        edge = 0 if index < 0 else len(self.text)
        return Token(Kind.BREAK, "\n", edge, edge, edge)

    def is_joined(self, index: int) -> bool:
        """Whether no blank parts it from the token before."""
        return self[index].start <= self[index - 1].end and self[index - 1].kind is not Kind.BREAK

    def after_breaks(self, index: int) -> int:
        while index < len(self) and self[index].kind is Kind.BREAK:
            index += 1
        return index

    def quote(self, first: int, last: int) -> str:
        """The text from one token to another, on one line."""
        return " ".join(self.text[self[first].name_start : self[last].end].split())

    def words(self, first: int, end: int) -> list[str]:
        return [token.text for token in self._tokens[max(first, 0) : end] if token.kind is Kind.WORD]
