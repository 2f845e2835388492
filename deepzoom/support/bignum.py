"""Small helpers for gmpy2's numbers."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

import gmpy2

from deepzoom.support import checks

Complex: TypeAlias = gmpy2.mpc
Float: TypeAlias = gmpy2.mpfr


def unit(angle: Fraction) -> Complex:
    """e^(2πi·angle), in the current context."""
    return gmpy2.rect(gmpy2.mpfr(1), 2 * gmpy2.const_pi() * gmpy2.mpfr(angle % 1))


def log2(value: Complex | Float) -> float:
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
