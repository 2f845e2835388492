"""Turn what a user gave into a checked value, or say in one line what is wrong with it."""

import decimal
import math
import numbers
import re
from collections.abc import Collection, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import cast

from deepzoom.errors import InputError
from deepzoom.support import machine

MAX_POWER = 65_536
MAX_ITERATIONS = 10**15  # counts stay exact in a float64
MAX_PERIOD = 10**9  # of one that is taken step by step
MAX_DIGITS = 2_000_000
MAX_ZOOM = Decimal("1e1000000")
MIN_ZOOM = Decimal("1e-50")
MAX_COORDINATE = Decimal("1e50")
MAX_DIVE_DIGITS = 100_000
MAX_PIXELS = 2**34
MAX_SIDE = 2**20

EXACT = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, Emin=decimal.MIN_EMIN)
_DECIMAL = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,17})?")
_POWER = re.compile(
    r"(?P<sign>[+-]?)(?:(?P<factor>[0-9]++\.?[0-9]*+|\.[0-9]++)[×xX*·⋅])?"
    r"(?P<base>[1-9][0-9]{0,3}(?:\.[0-9]{1,20})?)(?:\^|\*\*)[({]?(?P<exponent>[+-]?[0-9]{1,8}(?:\.[0-9]{1,20})?)[)}]?"
)
_CLOCK = re.compile(r"(?:([0-9]{1,6}):(?=[0-5]?[0-9]:))?([0-9]{1,6}):([0-5][0-9](?:\.[0-9]++)?)")
_SPOKEN_TIME = re.compile(r"(?=[0-9])(?:([0-9]++) ?h ?)?(?:([0-9]++) ?m(?:in)? ?)?(?:([0-9]++(?:\.[0-9]++)?) ?s)?")
_SUPERSCRIPTS = str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+-0123456789")
_ROUNDED_DIGITS, _ZOOM_DIGITS = 40, 16


def brief(value: object, longest: int = 40) -> str:
    """A value as an error message quotes it: never more than part of a line."""
    text = str(Decimal(value)) if type(value) is int else str(value)
    return repr(text if len(text) <= longest else f"{text[: longest * 3 // 5]}…{text[-(longest * 3 // 10) :]}")


def _spelled(name: str, text: str, may_round: bool) -> Decimal | None:
    """A number with a power in it, such as 4.86×10^48, 10¹⁰ or 2^36."""
    text = re.sub("[⁺⁻⁰¹²³⁴-⁹]+", lambda raised: "^" + raised[0].translate(_SUPERSCRIPTS), "".join(text.split()))
    if not (match := _POWER.fullmatch(text)):
        return None
    factor, base, exponent = (
        Decimal(match["sign"] + (match["factor"] or "1")),
        *map(Decimal, match.group("base", "exponent")),
    )
    if base == 10 and exponent == exponent.to_integral_value():
        return factor.scaleb(exponent, EXACT)
    with decimal.localcontext(decimal.Context(_ROUNDED_DIGITS, Emin=EXACT.Emin, Emax=EXACT.Emax, traps=[])) as context:
        value = factor * base**exponent
        if context.flags[decimal.Inexact] and not may_round:
            raise InputError(f"{name}: {brief(text)} has too many digits to be worked out; write it as a decimal")
    return value if value.is_finite() else None


def number(name: str, value: object, may_round: bool = False) -> Decimal:
    """A finite real number with all its digits. A float means the digits it prints as."""
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return Decimal(int(value))
    text = str(value).strip().replace("−", "-")
    if len(text) > MAX_DIGITS:
        raise InputError(f"{name} has more than {MAX_DIGITS:,} digits")
    parsed = Decimal(text) if _DECIMAL.fullmatch(text) else _spelled(name, text, may_round)
    if parsed is None:
        raise InputError(f"{name} must be a finite decimal number, not {brief(value)}")
    return parsed


def decimal_text(value: Decimal) -> str:
    """The one spelling of a number, so that equal numbers have equal text."""
    value = value.normalize(EXACT)
    if not value:
        return "0"
    return format(value, "f") if -7 < value.adjusted() < 6 else format(value, "e").replace("e+", "e")


def coordinate(name: str, value: object) -> str:
    parsed = number(name, value)
    if parsed.copy_abs() > MAX_COORDINATE:
        raise InputError(f"{name} must be between -1e50 and 1e50, not {brief(value)}")
    return decimal_text(parsed)


def zoom(name: str, value: object) -> str:
    """It may be written as a magnification, 1000x."""
    parsed = number(name, value.strip().rstrip("xX×") if isinstance(value, str) else value, may_round=True)
    if parsed <= 0:
        raise InputError(f"{name} must be greater than 0, not {brief(value)}")
    if not MIN_ZOOM <= parsed <= MAX_ZOOM:
        raise InputError(f"{name} must be between 1e-50 and 1e1000000, not {brief(value)}")
    return decimal_text(parsed)


def zoom_for(name: str, length: object, at_zoom_1: float | Fraction) -> str:
    """The zoom at which a part of the frame that is `at_zoom_1` long has this length."""
    parsed = number(name, length, may_round=True)
    top, bottom = at_zoom_1.as_integer_ratio()
    if parsed <= 0:
        raise InputError(f"{name} must be greater than 0, not {brief(length)}")
    with decimal.localcontext(EXACT, prec=_ZOOM_DIGITS):
        return zoom(f"the zoom for that {name}", top / EXACT.multiply(parsed, bottom))


def real(name: str, value: object) -> float:
    parsed = float(number(name, value))
    if not math.isfinite(parsed):
        raise InputError(f"{name} is too large: {brief(value)}")
    return parsed + 0.0  # no negative zero


def positive(name: str, value: object) -> float:
    parsed = real(name, value)
    if parsed <= 0:
        raise InputError(f"{name} must be greater than 0, not {brief(value)}")
    return parsed


def between(name: str, value: object, least: float, most: float) -> float:
    parsed = real(name, value)
    if not least <= parsed <= most:
        raise InputError(f"{name} must be between {least:g} and {most:g}, not {brief(value)}")
    return parsed


def integer(name: str, value: object, least: int, most: int) -> int:
    """A whole number in a range, which may be spelled 1e6."""
    parsed = number(name, value)
    if parsed < least:
        raise InputError(f"{name} must be at least {least:,}, not {brief(value)}")
    if parsed > most:
        raise InputError(f"{name} must be at most {most:,}, not {brief(value)}")
    if parsed != parsed.to_integral_value():
        raise InputError(f"{name} must be a whole number, not {brief(value)}")
    return int(parsed)


def flag(name: str, value: object) -> bool:
    """Not merely its truth: the text "false" is true."""
    if value is not None and (isinstance(value, str) or str(value) not in ("True", "False", "0", "1")):
        raise InputError(f"{name} must be true or false, not {brief(value)}")
    return bool(value)


def choice(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"unknown {name} {brief(value)}; use {', '.join(choices)}")
    return value


def power(value: object) -> int:
    return integer("power", value, 2, MAX_POWER)


def size(value: object) -> tuple[int, int]:
    """A picture's (width, height), from a pair or from text such as 1280x720."""
    try:
        width, height = re.split("[xX×]", value) if isinstance(value, str) else cast(Iterable[object], value)
    except (TypeError, ValueError):
        raise InputError(f"size must be a width and a height, such as 1280x720, not {brief(value)}") from None
    width = integer("size: width", width, 1, MAX_SIDE)
    height = integer("size: height", height, 1, MAX_SIDE)
    if width * height > MAX_PIXELS:
        raise InputError(f"size {width}x{height} is more than {MAX_PIXELS:,} pixels")
    return width, height


def memory_allowed() -> float:
    """Bytes that one array of ours may take: half of what this process may have."""
    return machine.memory() / 2


def memory(what: str, needed: float) -> None:
    if needed > memory_allowed():
        raise InputError(f"{what} needs {needed / 1e9:,.1f} GB, more than half of the memory that there is")


def seconds(name: str, value: object, least: float, most: float) -> float:
    """A length of time: a number of seconds, or text such as 1:30, 1:02:03 or 1m30s."""
    if isinstance(value, str) and (clock := _CLOCK.fullmatch(value.strip()) or _SPOKEN_TIME.fullmatch(value.strip())):
        hours, minutes, rest = (Decimal(part or 0) for part in clock.groups())
        value = 3600 * hours + 60 * minutes + rest
    return between(name, value, least, most)


def rate(name: str, value: object, least: float, most: float) -> float:
    """A number, or a fraction such as 24000/1001."""
    top, slash, bottom = str(value).partition("/")
    return between(name, real(name, top) / positive(name, bottom) if slash else value, least, most)


def period(value: object, name: str = "period") -> int:
    return integer(name, value, 1, MAX_PERIOD)


def long_period(value: object) -> int:
    """One that jumps may take."""
    return integer("period", value, 1, MAX_ITERATIONS)


def turns(angle: object) -> Fraction:
    """An angle as an exact fraction of a turn."""
    if isinstance(angle, Fraction):
        return angle
    top, slash, bottom = str(angle).partition("/")
    numerator = number("angle", top)
    denominator = number("angle", bottom) if slash else Decimal(1)
    if not denominator or max(abs(numerator.adjusted()), abs(denominator.adjusted())) > 10_000:
        raise InputError(f"angle must be a number of turns, such as 1/3, not {brief(angle)}")
    return Fraction(numerator) / Fraction(denominator)
