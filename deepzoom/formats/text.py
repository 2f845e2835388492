"""Text as people and their editors save it."""

import codecs
import contextlib
import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from deepzoom.errors import InputError
from deepzoom.support import checks, files
from deepzoom.support.typed_text import plain_text, tidy_number

MAX_TEXT_BYTES = 16 * 2**20

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_MORE_DIGITS = re.compile(r"[0-9a-fA-F.,@+\- \t]++\\?")
_FENCED = re.compile(r"^[ \t]*+(```|~~~)[^\n`]*+\n((?:(?![ \t]*+\1)[^\n]*+(?:\n|\Z))*+)[ \t`~]*+", re.MULTILINE)
_JAPANESE = re.compile("[\u3040-\u9fff]")
_HAS_EXPONENT = re.compile(r"[0-9.][eE][+-]?[0-9]++$")
_LONG = 16  # characters: a shorter number had no need to be wrapped


def _decode_line(line: bytes) -> str:
    """Keys and numbers are ASCII in any code page, but a Japanese letter must not turn into quotes or a dash."""
    with contextlib.suppress(UnicodeDecodeError):
        return line.decode()
    with contextlib.suppress(UnicodeDecodeError):
        if _JAPANESE.search(text := line.decode("cp932")):
            return text
    return line.decode("cp1252", "replace")


def decode(data: bytes) -> str:
    """With plain characters and line feeds, whatever the encoding."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:200].count(0) > len(data[:200]) / 3:  # UTF-16 without its mark
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = "".join(map(_decode_line, data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)))
    return re.sub(r"\r\r?\n?", lambda end: "\n\n" if end[0] == "\r\r" else "\n", plain_text(text))


def checked_text(data: bytes) -> str:
    if len(data) > MAX_TEXT_BYTES:
        raise InputError(f"it is larger than {MAX_TEXT_BYTES >> 20} MB, too large for a location or a palette")
    return decode(data)


def read_text(path: Path) -> str:
    with files.refusing("cannot read it"), path.open("rb") as stream:
        return checked_text(stream.read(MAX_TEXT_BYTES + 1))


def unfenced(text: str) -> str:
    """What is inside its Markdown fences, if it has any."""
    return "".join(match[2] for match in _FENCED.finditer(text)) or text


def is_wrapped(above: str) -> bool:
    """Whether digits on the very next line belong to a value that ends so."""
    if _HAS_EXPONENT.search(above[-20:]):
        return len(above) > 4 * _LONG
    return not above or len(above) >= _LONG or "." in above or above[-1] in "\\,eE+-"


@dataclass(frozen=True)
class Doubtful:
    """In place of a value that may or may not go on in a later line."""

    line: int


def pairs(text: str, separator: str) -> list[tuple[str, str | Doubtful]]:
    """The `key separator value` lines. Digits alone continue the line above, if that looks wrapped."""
    found: list[tuple[str, list[str]]] = []
    doubts: dict[int, Doubtful] = {}
    lines = [line.strip() for line in text.split("\n")]
    is_double_spaced = not any(above and below for above, below in itertools.pairwise(lines))
    is_adjacent = is_open = False  # to the last value; with nothing but empty lines since
    for number, line in enumerate(lines, 1):
        key, has_separator, value = line.partition(separator)
        if has_separator:
            found.append((key, [value.strip()]))
            is_adjacent = is_open = True
        elif not line:
            is_adjacent = is_adjacent and is_double_spaced
        elif is_open and _MORE_DIGITS.fullmatch(line):
            parts = found[-1][1]
            is_late = not is_adjacent and parts[-1][-1:] not in ("", "\\")
            if not is_late and is_wrapped("".join(part[-5 * _LONG :] for part in parts[-_LONG:])):
                parts.append(line)
                is_adjacent = True
                continue
            if not (is_late and _HAS_EXPONENT.search(parts[-1][-20:])):  # that number is plainly whole
                doubts[len(found) - 1] = Doubtful(number)
            is_open = False
        else:
            is_open = False
    return [
        (key, doubts.get(index) or "".join(part.removesuffix("\\") for part in parts))
        for index, (key, parts) in enumerate(found)
    ]


class Keys:
    """A file's values, found in any letter case and checked under the names that the format gives them."""

    def __init__(self, items: Iterable[tuple[str, object]]) -> None:
        self.values: dict[str, object] = {}
        for key, value in items:
            self.values.setdefault(key.strip().lower(), value)  # the first wins, as in Kalles Fraktaler

    def __contains__(self, key: str) -> bool:
        return self.values.get(key.lower(), "") != ""

    def get(self, key: str, default: object = None) -> Any:
        """With no default, the key must be there."""
        if isinstance(value := self.values.get(key.lower()), Doubtful):
            raise InputError(f"line {value.line}: this number may belong to {key} above it; join them, or remove it")
        if key in self:
            return value
        if key.lower() in self.values:
            raise InputError(f"{key} is empty")
        if default is None:
            raise InputError(f"{key} is missing")
        return default

    def coordinate(self, key: str, default: str | None = None) -> str:
        text = tidy_number(key, self.get(key, default), "small")
        checks.coordinate(key, text)
        return str(text)  # with its trailing zeros, which say how exact it is meant to be

    def zoom(self, key: str, default: str | None = None) -> str:
        return checks.zoom(key, tidy_number(key, self.get(key, default)))

    def decimal(self, key: str, default: int = 0) -> Decimal:
        """A setting of ordinary size."""
        text = tidy_number(key, self.get(key, default), "small")
        checks.between(key, text, -1e9, 1e9)
        return Decimal(repr(float(checks.number(key, text))))

    def integer(self, key: str, least: int, most: int, default: int | None = None) -> int:
        return checks.integer(key, tidy_number(key, self.get(key, default), "whole"), least, most)

    def limit(self, key: str, default: int | None = None) -> int | None:
        return self.integer(key, 1, checks.MAX_ITERATIONS) if key.lower() in self.values else default

    def flag(self, key: str) -> bool:
        value = self.get(key, False)
        text = str(value).strip().lower() if isinstance(value, str | bool) else checks.brief(value).strip("'")
        if text not in ("0", "1", "true", "false"):
            raise InputError(f"{key} must be true, false, 1 or 0, not {checks.brief(value)}")
        return text in ("1", "true")


def triples(key: str, values: object) -> list[tuple[int, ...]]:
    """A flat list of channels as colours."""
    if not isinstance(values, list) or not values or len(values) % 3:
        raise InputError(f"{key} must list three numbers for each colour")
    channels = [checks.integer(key, value, 0, 255) for value in values]
    return [tuple(channels[at : at + 3]) for at in range(0, len(channels), 3)]
