"""Text and numbers as people type them."""

import re

from deepzoom.errors import InputError
from deepzoom.support import checks

# Minus signs and dashes, odd spaces, curly quotes, invisible marks, and the end-of-file byte of DOS.
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−‐‑‒–﹣－", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("\ufeff\u200b\x1a", "")
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,.'])[0-9]{3}(?:\1[0-9]{3})*")


def plain_text(text: str) -> str:
    return text.translate(_TYPOGRAPHY)


def tidy_number(key: str, value: object, kind: str = "real") -> object:
    """A typed number without its blanks and separators. `kind` is real, small (never grouped) or whole."""
    if not isinstance(value, str):
        return value
    text = re.sub(r"[\s_\\]", "", plain_text(value))
    if kind == "real":
        text = text.rstrip("xX×") or text  # a magnification
    if kind != "small" and (grouped := _GROUPED.fullmatch(text)):
        mark = grouped[1]
        groups = text.count(grouped[1])
        if groups > 1 or mark == "'" or (kind, mark) == ("whole", ","):
            return text.replace(mark, "")
        if kind == "whole" or mark == ",":
            raise InputError(f"{key}: the '{mark}' in {checks.brief(value)} could mark decimals or thousands")
    return text.replace(",", ".") if text.count(",") == 1 and "." not in text else text
