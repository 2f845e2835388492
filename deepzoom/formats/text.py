"""Text as people and their editors save it."""

import codecs
import re
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any

from deepzoom import checks, files
from deepzoom.errors import InputError
from deepzoom.typed import plain_text, tidy_number

MAX_TEXT_BYTES = 16 * 2**20

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_MORE_DIGITS = re.compile(r"[0-9a-fA-F.@+\- \t]+\\?")


def decode(data: bytes) -> str:
    """With plain characters and line feeds, whatever the encoding."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:200].count(0) > len(data[:200]) / 3:  # UTF-16 without its mark
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:  # an old code page; whichever it is, keys and numbers are ASCII
        text = data.decode("cp1252", "replace")
    return plain_text(text).replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path) -> str:
    with files.refusing("cannot read it"), path.open("rb") as stream:
        data = stream.read(MAX_TEXT_BYTES + 1)
    if len(data) > MAX_TEXT_BYTES:
        raise InputError(f"it is larger than {MAX_TEXT_BYTES >> 20} MB, too large for a location or a palette")
    return decode(data)


def pairs(text: str, separator: str) -> list[tuple[str, str]]:
    """The `key separator value` lines. A line of digits alone continues the one before."""
    found: list[tuple[str, list[str]]] = []
    for line in map(str.strip, text.split("\n")):
        key, has_separator, value = line.partition(separator)
        if has_separator:
            found.append((key, [value]))
        elif found and _MORE_DIGITS.fullmatch(line):
            found[-1][1].append(line)
    return [(key, "".join(part.strip().removesuffix("\\") for part in parts)) for key, parts in found]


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
        if key in self:
            return self.values[key.lower()]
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
