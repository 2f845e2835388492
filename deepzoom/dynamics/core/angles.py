"""External angles: exact fractions of a turn, on which the map is θ → k·θ mod 1."""

import itertools
import re
from collections.abc import Iterator
from fractions import Fraction

import gmpy2

from deepzoom.errors import InputError
from deepzoom.support import checks

LONGEST_PERIOD = 5000  # with the preperiod. Tracing takes the square of it
_BINARY = re.compile(r"0?\.([01]*+)\(([01]++)\)|\.([01]++)")
_EITHER = re.compile(r"0\.[01]*1[01]*")
_LONGEST_TEXT = 100_000
_SHORT_LABEL, _LABEL_END = 16, 6  # characters


def parse_angle(angle: object) -> Fraction:
    """From a fraction, or binary with its repeating part in brackets; in [0, 1)."""
    if isinstance(angle, Fraction | gmpy2.mpq):
        return Fraction(int(angle.numerator), int(angle.denominator)) % 1
    text = "".join(angle.split()) if isinstance(angle, str) else angle
    if isinstance(text, str) and len(text) <= _LONGEST_TEXT:
        if match := _BINARY.fullmatch(text):
            once, repeating = match[1] or match[3] or "", match[2] or "0"
            return (int(once or "0", 2) + Fraction(int(repeating, 2), 2 ** len(repeating) - 1)) / 2 ** len(once) % 1
        if _EITHER.fullmatch(text):
            raise InputError(
                f"the angle {checks.brief(text)} could be binary or decimal: end it with (0), or give a fraction"
            )
    try:
        return checks.turns(text) % 1
    except InputError:
        raise InputError(
            f"an angle is a fraction of a turn such as 3/7, or binary such as .01(011), not {checks.brief(angle)}"
        ) from None


def angle_text(angle: Fraction) -> str:
    return str(gmpy2.mpq(angle))  # Python refuses to print very long integers


def angle_label(angle: Fraction) -> str:
    """Short enough to draw."""
    if len(text := angle_text(angle)) <= _SHORT_LABEL:
        return text
    return "/".join(part if len(part) <= _LABEL_END + 3 else f"...{part[-_LABEL_END:]}" for part in text.split("/"))


def numerators(angle: Fraction, power: int) -> Iterator[int]:
    """Of θ, k·θ, k²·θ, …, over θ's own denominator."""
    top, bottom = angle.as_integer_ratio()
    while True:
        yield top
        top = top * power % bottom


def check_period(period: int) -> None:
    if period > LONGEST_PERIOD:
        raise InputError(f"rays are traced up to period {LONGEST_PERIOD:,}, and this has period {period:,}")


def periods_of(angle: Fraction, power: int) -> tuple[int, int]:
    """Its preperiod and period."""
    seen: dict[int, int] = {}
    for index, top in enumerate(itertools.islice(numerators(angle, power), LONGEST_PERIOD + 1)):
        if (first := seen.setdefault(top, index)) < index:
            return first, index - first
    raise InputError(
        f"the angle {angle_label(angle)} has too long a period: with its preperiod, the limit is {LONGEST_PERIOD:,}"
    )


def address_of(angle: Fraction) -> tuple[int, ...]:
    """Lau and Schleicher's internal address of a periodic angle, for power 2."""
    preperiod, period = periods_of(angle, 2)
    if preperiod:
        raise InputError(f"the angle {angle_label(angle)} is not periodic, so its internal address has no end")
    top, bottom = angle.as_integer_ratio()
    # The kneading sequence says on which side of θ/2 and (θ + 1)/2 each point lies. The last lies on one of them.
    sides = [top < 2 * each < top + bottom for each in itertools.islice(numerators(angle, 2), period - 1)]
    address = [1]
    while (last := address[-1]) < period:
        address.append(next((n + 1 for n in range(last, period - 1) if sides[n] != sides[n - last]), period))
    return tuple(address)
