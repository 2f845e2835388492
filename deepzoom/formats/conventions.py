"""What the formats of other programs have in common."""

import bisect
import decimal
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from deepzoom.errors import InputError, warn
from deepzoom.formats.location import Rgb
from deepzoom.formats.text import Keys
from deepzoom.support import checks
from deepzoom.support.typed_text import tidy_number
from deepzoom.view import View

_GRADIENT_COLORS = 256


class Box(NamedTuple):
    """A frame that is given by its edges."""

    left: Decimal
    right: Decimal
    bottom: Decimal
    top: Decimal

    @property
    def centre(self) -> tuple[Decimal, Decimal]:
        """With a digit more than the edges have, so that it is exact."""
        with decimal.localcontext(checks.EXACT):
            return (self.left + self.right) * Decimal("0.5"), (self.bottom + self.top) * Decimal("0.5")

    def is_centred_on(self, re: Decimal, im: Decimal) -> bool:
        """To within a tenth of its sides."""
        with decimal.localcontext(checks.EXACT):
            sides = self.right - self.left, self.top - self.bottom
            return all(10 * abs(a - b) <= side for a, b, side in zip((re, im), self.centre, sides, strict=True))

    def zoom(self, size: tuple[int, int] | None = None) -> str:
        """At which its height fills a picture; or all of it fits, if the picture's size is known."""
        with decimal.localcontext(checks.EXACT):
            width, height = self.right - self.left, self.top - self.bottom
        if width <= 0 or height <= 0:
            raise InputError("the frame has no area, or its edges are in the wrong order")
        with decimal.localcontext(checks.EXACT, prec=30):
            return checks.zoom_for("height", max(height, width * size[1] / size[0]) if size else height, 4)


def between_stops(
    stops: Sequence[tuple[float, Sequence[float]]], to_rgb: Callable[[list[float]], Iterable[float]] = list
) -> list[Rgb]:
    """Colours on straight lines between stops, whose places run from 0 to 1. `to_rgb` gives channels to 255."""
    stops = sorted(stops, key=lambda stop: stop[0])
    colors = []
    for place in (step / (_GRADIENT_COLORS - 1) for step in range(_GRADIENT_COLORS)):
        after = bisect.bisect(stops, place, key=lambda stop: stop[0])
        (left, first), (right, last) = stops[max(after - 1, 0)], stops[min(after, len(stops) - 1)]
        share = (place - left) / (right - left) if right > left else 0
        colors.append(tuple(map(round, to_rgb([a + (b - a) * share for a, b in zip(first, last, strict=True)]))))
    return colors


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
        warn(f"{flag} is set, but is no part of a view")


def choose_entry(entries: Mapping[str, str], wanted: str | None) -> str:
    """The body of the entry with this name, or else of the first."""
    chosen = [body for name, body in entries.items() if wanted is None or name.lower() == wanted.lower()]
    if not chosen:
        raise InputError(f"it has no entry named {checks.brief(wanted)}" if wanted else "it has no entry: name { … }")
    if len(chosen) > 1:
        message = f"took {next(iter(entries))[:40]}, the first of {len(chosen)} entries; choose another as FILE#NAME"
        warn(message)
    return chosen[0]


def operand(key: str, value: object) -> Decimal:
    """A number that exact arithmetic can be done with."""
    parsed = checks.number(key, tidy_number(key, value, "small"))
    if parsed and abs(parsed.adjusted()) > checks.MAX_DIGITS:
        raise InputError(f"{key} is out of range")
    return parsed if parsed or abs(parsed.adjusted()) <= checks.MAX_DIGITS else Decimal(0)
