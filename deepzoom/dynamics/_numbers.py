"""The arguments and results of the public functions."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

import gmpy2

from deepzoom.errors import InputError
from deepzoom.support import checks
from deepzoom.support.bignum import Complex, Float

Part: TypeAlias = str | float | Fraction | Decimal | Float
Number: TypeAlias = Part | complex | Complex | tuple[Part, Part]
Angle: TypeAlias = Fraction | str | float  # in turns

DEFAULT_BITS = 128
GUARD_BITS = 32
MAX_BITS = 2**24

_PART = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_COMPLEX = re.compile(rf"(?:([+-]?{_PART})(?=[+-]))?([+-]?)({_PART})?[ijIJ]")


def _parts(value: Number) -> tuple[Part, Part]:
    if isinstance(value, tuple | list):
        return (value[0], value[1]) if len(value) == 2 else (str(value), 0)
    if isinstance(value, str):
        text = re.sub(r"\s*([+-])\s*", r"\1", value.strip().strip("()").replace("−", "-"))
        match = _COMPLEX.fullmatch(text)
        return (match[1] or "0", match[2] + (match[3] or "1")) if match else (text, "0")
    return (value.real, value.imag) if hasattr(value, "imag") else (value, 0)


def _part(name: str, value: Part, bits: int) -> Float:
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


def working(name: str, value: Number, precision: int | None) -> tuple[Complex, gmpy2.context]:
    """A point, and a context that holds both its digits and those asked for."""
    point = parse(name, value, bits_asked(precision) + GUARD_BITS)
    return point, gmpy2.context(precision=point.precision[0] + GUARD_BITS)


def result(value: Complex | Float, precision: int | None) -> Complex | Float:
    """Rounded to the precision that was asked for, or to the default."""
    with gmpy2.context(precision=bits_asked(precision)):
        return +value
