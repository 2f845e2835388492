"""Complex scalars of any size: a double-precision mantissa times a power of two.

A mantissa is left alone while it is within 2^±100, so most operations cost no more than a plain one.
"""

import operator
from collections.abc import Callable
from typing import Protocol, Self

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.typing import Signature
from numba.extending import intrinsic, make_attribute_wrapper, models, overload, register_model

from deepzoom.kernels.simd import INLINE_OPTIONS, Record, inline


class Wide(Protocol):
    """mantissa·2^exponent. It exists only in compiled code."""

    mantissa: complex
    exponent: int

    def __add__(self, other: Self) -> Self: ...
    def __sub__(self, other: Self) -> Self: ...
    def __mul__(self, other: Self | float) -> Self: ...
    def __truediv__(self, other: Self) -> Self: ...


class StoredWide(Record):
    """A wide number in an array."""

    mantissa: complex
    exponent: int


ZERO_EXPONENT = -(2**40)
_LARGE, _SMALL = 2.0**100, 2.0**-100
_NEGLIGIBLE_BITS = 400


class _WideType(types.Type):
    pass


_WIDE = _WideType("Wide")


@register_model(_WideType)
class _WideModel(models.StructModel):
    def __init__(self, manager: DataModelManager, kind: _WideType) -> None:
        super().__init__(manager, kind, [("mantissa", types.complex128), ("exponent", types.int64)])


make_attribute_wrapper(_WideType, "mantissa", "mantissa")
make_attribute_wrapper(_WideType, "exponent", "exponent")


@intrinsic
def _pair(typing: object, mantissa: types.Type, exponent: types.Type) -> tuple[Signature, Callable[..., ir.Value]]:
    def emit(context: BaseContext, builder: ir.IRBuilder, sig: Signature, values: list[ir.Value]) -> ir.Value:
        return cgutils.make_anonymous_struct(builder, values)

    return _WIDE(types.complex128, types.int64), emit


wide: Callable[[complex, int], Wide] = _pair  # mantissa·2^exponent, as it is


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
def normalised(mantissa: complex, exponent: int) -> Wide:
    """With the larger part of its mantissa between 1 and 2."""
    size = max(abs(mantissa.real), abs(mantissa.imag))
    if size == 0:
        return wide(0j, ZERO_EXPONENT)
    shift = int(np.float64(size).view(np.int64) >> 52) - 1023
    return wide(scaled(mantissa, two_to(-shift)), exponent + shift)


@inline
def tidy(mantissa: complex, exponent: int) -> Wide:
    """With a mantissa that the next operation cannot overflow."""
    if _SMALL < abs(mantissa.real) + abs(mantissa.imag) < _LARGE:
        return wide(mantissa, exponent)
    return normalised(mantissa, exponent)


@inline
def recall(stored: StoredWide) -> Wide:
    return wide(stored.mantissa, stored.exponent)


@inline
def keep(stored: StoredWide, a: Wide) -> None:
    stored.mantissa, stored.exponent = a.mantissa, a.exponent


@inline
def narrow(a: Wide, shift: int) -> complex:
    """a·2^shift as a plain complex number."""
    return scaled(a.mantissa, two_to(a.exponent + shift))


@inline
def magnitude(a: Wide) -> float:
    """log₂|a|, too low by at most 0.05."""
    bits = np.float64(squared_modulus(a.mantissa)).view(np.int64)
    return a.exponent + bits * 2.0**-53 - 511.5


def _add(a: Wide, b: Wide) -> Wide:
    if a.exponent < b.exponent:
        a, b = b, a
    gap = a.exponent - b.exponent
    if gap > _NEGLIGIBLE_BITS:
        return a
    return tidy(a.mantissa + scaled(b.mantissa, two_to(-gap)), a.exponent)


def _subtract(a: Wide, b: Wide) -> Wide:
    return a + wide(-b.mantissa, b.exponent)


def _multiply(a: Wide, b: Wide) -> Wide:
    return tidy(a.mantissa * b.mantissa, a.exponent + b.exponent)


def _divide(a: Wide, b: Wide) -> Wide:
    quotient = scaled(a.mantissa * b.mantissa.conjugate(), 1 / squared_modulus(b.mantissa))
    return tidy(quotient, a.exponent - b.exponent)


def _times(a: Wide, b: float) -> Wide:
    return tidy(scaled(a.mantissa, b), a.exponent)


_Operator = Callable[..., Wide]


def _operator(function: _Operator, between_wides: _Operator, with_scalar: _Operator | None = None) -> None:
    @overload(function, jit_options=INLINE_OPTIONS, strict=False)
    def choose(a: types.Type, b: types.Type) -> _Operator | None:
        if a is _WIDE:
            return between_wides if b is _WIDE else with_scalar
        return None


_operator(operator.add, _add)
_operator(operator.sub, _subtract)
_operator(operator.mul, _multiply, _times)
_operator(operator.truediv, _divide)


@inline
def top_bit(n: int) -> int:
    bit = 1
    while 2 * bit <= n:
        bit *= 2
    return bit


@inline
def raised(z: Wide, n: int) -> Wide:
    """zⁿ for n ≥ 0."""
    result, bit = z if n else wide(1, 0), top_bit(n) >> 1
    while bit:
        result = result * result
        if n & bit:
            result = result * z
        bit >>= 1
    return result


@inline
def slope(z: Wide, power: int) -> Wide:
    """The derivative of z^power."""
    if power == 2:
        return wide(z.mantissa + z.mantissa, z.exponent)
    return raised(z, power - 1) * float(power)


@inline
def power_change(Z: Wide, z: Wide, power: int) -> Wide:
    """(Z + z)^power − Z^power, without the cancellation."""
    if power == 2:
        return (Z * 2.0 + z) * z
    whole, base, change = Z + z, Z, z  # base = Zⁿ and change = (Z + z)ⁿ − Zⁿ, as n doubles up to power
    bit = top_bit(power) >> 1
    while bit:
        base, change = base * base, (base * 2.0 + change) * change
        if power & bit:
            base, change = base * Z, change * whole + base * z
        bit >>= 1
    return change
