"""Read TOML without losing a digit, and forgive how long numbers get typed and wrapped."""

import difflib
import re
import tomllib
from collections.abc import Container, Iterable, Iterator, Sequence

from deepzoom.errors import InputError
from deepzoom.formats.text import Keys, is_wrapped

_KEY = r"""^([ \t]*+[\w."' -]{1,200}+=[ \t]*+)"""
_DIGITS = r"[-+.,'0-9eE_ \t\\]"
_BARE_NUMBER = re.compile(rf"{_KEY}([-+.0-9]{_DIGITS}*+(?:\n{_DIGITS}++$)*+)(?=#|$)", re.MULTILINE)
_WRAPPED_STRING = re.compile(rf"""{_KEY}(["'])([-+.,0-9eE_\s\\]++)\2""", re.MULTILINE)
_BOOLEAN = re.compile(rf"{_KEY}(true|false)\b", re.MULTILINE | re.IGNORECASE)


class NotTomlError(InputError):
    """The text does not parse."""


def _quoted(key: str, number: str) -> str:
    return key + '"' + re.sub(r"[\s\\]", "", number) + '"'


def _bare(match: re.Match[str]) -> str:
    """Digits that do not look like the rest of the number stay on their line, for the parser to refuse."""
    lines = match[2].split("\n")
    count = 1
    while count < len(lines) and lines[count].strip() and is_wrapped("".join(lines[max(count - 8, 0) : count]).strip()):
        count += 1
    return "\n".join([_quoted(match[1], "".join(lines[:count])), *lines[count:]])


def parse(text: str) -> dict[str, object]:
    """Numbers outside arrays come back as strings."""
    text = _WRAPPED_STRING.sub(lambda match: _quoted(match[1], match[3]), text)
    text = _BARE_NUMBER.sub(_bare, text)
    text = _BOOLEAN.sub(lambda match: match[1] + match[2].lower(), text)
    try:
        return tomllib.loads(text, parse_float=str)
    except (ValueError, RecursionError) as error:
        raise NotTomlError(f"not valid TOML: {str(error)[:150]}") from None


def _flattened(table: dict[str, object], prefix: str) -> Iterator[tuple[str, object]]:
    for key, value in table.items():
        if isinstance(value, dict) and prefix.count(".") < 4:
            yield from _flattened(value, f"{prefix}{key.strip()}.")
        else:
            yield prefix + key.strip(), value


def keys(table: dict[str, object]) -> Keys:
    """Tables as dotted keys."""
    return Keys(_flattened(table, ""))


def tables(parent: Keys, key: str) -> list[Keys]:
    """An array of tables, which may be absent."""
    found = parent.get(key, [])
    if not isinstance(found, list) or not all(isinstance(each, dict) for each in found):
        raise InputError(f"{key} must be tables, each headed [[{key}]]")
    return [keys(each) for each in found]


def refuse_unknown(found: Keys, known: Container[str]) -> None:
    """In a file of ours, an unknown key is a slip that would otherwise go unnoticed."""
    for key in found.values:
        if key not in known:
            raise InputError(f"unknown key {key[:60]!r}")


def refuse_unlisted(found: Iterable[object], known: Sequence[str]) -> None:
    """The same, with the list of right ones."""
    for key in found:
        if key not in known:
            nearest = difflib.get_close_matches(str(key), known, 1)
            guess = f" (perhaps {nearest[0]})" if nearest else ""
            raise InputError(f"unknown key {str(key)[:60]!r}{guess}; use {', '.join(known)}")


def check_version(keys: Keys, newest: int) -> None:
    version = keys.integer("version", 1, 10**9, default=1)
    if version > newest:
        raise InputError(f"it has format version {version}, and this deepzoom reads up to {newest}: upgrade")
