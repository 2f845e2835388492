"""What the formats of other programs have in common."""

import math
import warnings
from collections.abc import Mapping
from decimal import Decimal

from deepzoom import checks
from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.formats.text import Keys
from deepzoom.typed import tidy_number
from deepzoom.view import View


def refuse_formula(name: str) -> InputError:
    return InputError(f"it asks for {name}, and deepzoom draws only z^power + c from z = 0")


def stand_in_limit(view: View) -> int:
    """A generous iteration limit, for programs that cannot choose their own."""
    digits = max(Decimal(view.zoom).adjusted(), 0)
    return min(10_000 + 2_000 * digits * digits, 100_000_000)


def stretch_from_log2(key: str, octaves: Decimal) -> float:
    if abs(octaves) > 19.9:
        raise InputError(f"{key} stretches the picture more than a million times")
    return float(f"{2 ** float(octaves):.14g}")  # rounded, so that a factor survives being written as a logarithm


def log2_of_stretch(view: View) -> float:
    return math.log2(view.stretch)


def exact(angle: float) -> Decimal:
    """An angle whose sums lose nothing."""
    return Decimal(repr(angle))


def warn_of_ignored(keys: Keys, *flags: str) -> None:
    """For settings that change the other program's picture, but not ours."""
    for flag in filter(keys.flag, flags):
        warnings.warn(f"{flag} is set, but is no part of a view", DeepZoomWarning, stacklevel=3)


def choose_entry(entries: Mapping[str, str], wanted: str | None) -> str:
    """The body of the entry with this name, or else of the first."""
    chosen = [body for name, body in entries.items() if wanted is None or name.lower() == wanted.lower()]
    if not chosen:
        raise InputError(f"it has no entry named {checks.brief(wanted)}" if wanted else "it has no entry: name { … }")
    if len(chosen) > 1:
        message = f"took {next(iter(entries))[:40]}, the first of {len(chosen)} entries; choose another as FILE#NAME"
        warnings.warn(message, DeepZoomWarning, stacklevel=2)
    return chosen[0]


def operand(key: str, value: object) -> Decimal:
    """A number that exact arithmetic can be done with."""
    parsed = checks.number(key, tidy_number(key, value, "small"))
    if parsed and abs(parsed.adjusted()) > checks.MAX_DIGITS:
        raise InputError(f"{key} is out of range")
    return parsed or Decimal(0)
