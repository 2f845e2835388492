"""Floatexp: complex scalars of any size, as a double-precision mantissa times a power of two.

A mantissa is left alone while it is within 2^±100, so most operations cost no more than a plain one.
"""

import operator
from collections.abc import Callable
from typing import Protocol, Self

import numpy as np

from deepzoom.kernels.simd import PairType, Record, inline


class FloatExp(Protocol):
    """mantissa·2^exponent. It exists only in compiled code."""

    mantissa: complex
    exponent: int

    def __add__(self, other: Self) -> Self: ...
    def __sub__(self, other: Self) -> Self: ...
    def __mul__(self, other: Self | float) -> Self: ...
    def __truediv__(self, other: Self) -> Self: ...


class StoredFloatExp(Record):
    """A FloatExp in an array."""

    mantissa: complex
    exponent: int


ZERO_EXPONENT = -(2**40)
_LARGE, _SMALL = 2.0**100, 2.0**-100
_NEGLIGIBLE_BITS = 400


_TYPE = PairType(FloatExp)
floatexp: Callable[[complex, int], FloatExp] = _TYPE.make  # mantissa·2^exponent, as it is


@inline
def two_to(n: int) -> float:
    """2ⁿ, held within the range of a double: 0 when far too small."""
    return np.int64((min(max(n, -1023), 1023) + 1023) << 52).view(np.float64)


@inline
def scaled(z: complex, factor: float) -> complex:
    return complex(z.real * factor, z.imag * factor)


@inline
def squared_modulus(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inline
def normalised(mantissa: complex, exponent: int) -> FloatExp:
    """With the larger part of its mantissa between 1 and 2."""
    size = max(abs(mantissa.real), abs(mantissa.imag))
    if size == 0:
        return floatexp(0j, ZERO_EXPONENT)
    shift = int(np.float64(size).view(np.int64) >> 52) - 1023
    return floatexp(scaled(mantissa, two_to(-shift)), exponent + shift)


@inline
def in_range(mantissa: complex, exponent: int) -> FloatExp:
    """With a mantissa that the next operation cannot overflow."""
    if _SMALL < abs(mantissa.real) + abs(mantissa.imag) < _LARGE:
        return floatexp(mantissa, exponent)
    return normalised(mantissa, exponent)


@inline
def load_floatexp(stored: StoredFloatExp) -> FloatExp:
    return floatexp(stored.mantissa, stored.exponent)


@inline
def store_floatexp(stored: StoredFloatExp, a: FloatExp) -> None:
    stored.mantissa, stored.exponent = a.mantissa, a.exponent


@inline
def to_complex(a: FloatExp, shift: int) -> complex:
    """a·2^shift as a plain complex number."""
    return scaled(a.mantissa, two_to(a.exponent + shift))


@inline
def log2_abs(a: FloatExp) -> float:
    """log₂|a|, too low by at most 0.05."""
    bits = np.float64(squared_modulus(a.mantissa)).view(np.int64)
    return a.exponent + bits * 2.0**-53 - 511.5


def _add(a: FloatExp, b: FloatExp) -> FloatExp:
    if a.exponent < b.exponent:
        a, b = b, a
    gap = a.exponent - b.exponent
    if gap > _NEGLIGIBLE_BITS:
        return a
    return in_range(a.mantissa + scaled(b.mantissa, two_to(-gap)), a.exponent)


def _subtract(a: FloatExp, b: FloatExp) -> FloatExp:
    return a + floatexp(-b.mantissa, b.exponent)


def _multiply(a: FloatExp, b: FloatExp) -> FloatExp:
    return in_range(a.mantissa * b.mantissa, a.exponent + b.exponent)


def _divide(a: FloatExp, b: FloatExp) -> FloatExp:
    quotient = scaled(a.mantissa * b.mantissa.conjugate(), 1 / squared_modulus(b.mantissa))
    return in_range(quotient, a.exponent - b.exponent)


def _times(a: FloatExp, b: float) -> FloatExp:
    return in_range(scaled(a.mantissa, b), a.exponent)


_TYPE.define(operator.add, _add)
_TYPE.define(operator.sub, _subtract)
_TYPE.define(operator.mul, _multiply, _times)
_TYPE.define(operator.truediv, _divide)


@inline
def top_bit(n: int) -> int:
    bit = 1
    while 2 * bit <= n:
        bit *= 2
    return bit


@inline
def raised(z: FloatExp, n: int) -> FloatExp:
    """zⁿ for n ≥ 0."""
    result = z if n else floatexp(1, 0)
    bit = top_bit(n) >> 1
    while bit:
        result = result * result
        if n & bit:
            result = result * z
        bit >>= 1
    return result


@inline
def power_derivative(z: FloatExp, power: int) -> FloatExp:
    """The derivative of z^power."""
    if power == 2:
        return floatexp(z.mantissa + z.mantissa, z.exponent)
    return raised(z, power - 1) * float(power)


@inline
def power_change(Z: FloatExp, z: FloatExp, power: int) -> FloatExp:
    """(Z + z)^power − Z^power, without the cancellation."""
    if power == 2:
        return (Z * 2.0 + z) * z
    whole = Z + z
    base = Z
    change = z  # base = Zⁿ and change = (Z + z)ⁿ − Zⁿ, as n doubles up to power
    bit = top_bit(power) >> 1
    while bit:
        base, change = base * base, (base * 2.0 + change) * change
        if power & bit:
            base, change = base * Z, change * whole + base * z
        bit >>= 1
    return change
