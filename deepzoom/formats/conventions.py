"""What the formats of other programs have in common."""

import math
import warnings
from decimal import Decimal

from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.formats.text import Keys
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
