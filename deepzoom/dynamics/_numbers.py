"""Numbers on their way into and out of gmpy2."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import gmpy2

from deepzoom import checks
from deepzoom.errors import InputError

Complex: TypeAlias = Any  # gmpy2.mpc
Float: TypeAlias = Any  # gmpy2.mpfr
Number: TypeAlias = Any  # str, int, float, complex, Fraction, Decimal, mpfr, mpc or a pair (re, im)
Angle: TypeAlias = Fraction | str | float  # in turns

DEFAULT_BITS = 128
GUARD_BITS = 32
MAX_BITS = 2**24
MAX_PERIOD = 10**9

_PART = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_COMPLEX = re.compile(rf"(?:([+-]?{_PART})(?=[+-]))?([+-]?)({_PART})?[ijIJ]")


def _parts(value: Number) -> tuple[Any, Any]:
    if isinstance(value, tuple | list) and len(value) == 2:
        return value[0], value[1]
    if isinstance(value, str):
        text = re.sub(r"\s*([+-])\s*", r"\1", value.strip().strip("()").replace("−", "-"))
        match = _COMPLEX.fullmatch(text)
        return (match[1] or "0", match[2] + (match[3] or "1")) if match else (text, "0")
    return (value.real, value.imag) if hasattr(value, "imag") else (value, 0)


def _part(name: str, value: Any, bits: int) -> Float:
    """With at least `bits`, and with more if the value has them."""
    if isinstance(value, gmpy2.mpfr | float) and gmpy2.is_finite(value):
        return gmpy2.mpfr(value, max(bits, getattr(value, "precision", 53)))
    if isinstance(value, Fraction | gmpy2.mpq):
        return gmpy2.mpfr(value, bits)
    text = str(checks.number(name, value))
    return gmpy2.mpfr(text, max(bits, math.ceil(len(text) * math.log2(10)) + GUARD_BITS))


def parse(name: str, value: Number, bits: int = DEFAULT_BITS) -> Complex:
    """A complex number with every digit that it was given, and at least `bits`."""
    with gmpy2.context():
        real, imag = (_part(name, part, bits) for part in _parts(value))
        if not (gmpy2.is_finite(real) and gmpy2.is_finite(imag)):
            raise InputError(f"{name} is too large: {checks.brief(value)}")
        return gmpy2.mpc(real, imag, max(real.precision, imag.precision))


def bits_asked(precision: int | None) -> int:
    return DEFAULT_BITS if precision is None else checks.integer("precision", precision, 2, MAX_BITS)


def working(name: str, value: Number, precision: int | None) -> tuple[Complex, Any]:
    """A point, and a context that holds both its digits and those asked for."""
    point = parse(name, value, bits_asked(precision) + GUARD_BITS)
    return point, gmpy2.context(precision=point.precision[0] + GUARD_BITS)


def result(value: Any, precision: int | None) -> Any:
    """Rounded to the precision that was asked for, or to the default."""
    with gmpy2.context(precision=bits_asked(precision)):
        return +value


def period(value: object, name: str = "period") -> int:
    return checks.integer(name, value, 1, MAX_PERIOD)


def turns(angle: Angle) -> Fraction:
    """An angle as an exact fraction of a turn."""
    if isinstance(angle, Fraction):
        return angle
    top, slash, bottom = str(angle).partition("/")
    numerator, denominator = checks.number("angle", top), checks.number("angle", bottom) if slash else Decimal(1)
    if not denominator or max(abs(numerator.adjusted()), abs(denominator.adjusted())) > 10_000:
        raise InputError(f"angle must be a number of turns, such as 1/3, not {checks.brief(angle)}")
    return Fraction(numerator) / Fraction(denominator)


def unit(angle: Fraction) -> Complex:
    """e^(2πi·angle), in the current context."""
    return gmpy2.rect(gmpy2.mpfr(1), 2 * gmpy2.const_pi() * gmpy2.mpfr(angle % 1))


def log2(value: Any) -> float:
    """log₂|value| as a float; −inf at 0."""
    with gmpy2.context(precision=53):
        return float(gmpy2.log2(abs(+value)))


def raised(z: Complex, n: int) -> Complex:
    """zⁿ for n ≥ 0. gmpy2's own power rounds each part correctly, which is slow when they differ in size."""
    value = z if n else gmpy2.mpc(1)
    for bit in bin(n)[3:]:
        value = value * value * z if bit == "1" else value * value
    return value


def to_text(value: Float, log2_resolution: float) -> str:
    """Decimal text that is right to within 2^log2_resolution."""
    count = math.ceil((log2(value) - log2_resolution) * math.log10(2)) + 1 if value != 0 else 0
    if count < 1:
        return "0"
    mantissa, exponent, _ = value.digits(10, max(count, 2))
    sign = "-" if mantissa.startswith("-") else ""
    return checks.decimal_text(Decimal(f"{sign}0.{mantissa.lstrip('-')}e{exponent}"))
