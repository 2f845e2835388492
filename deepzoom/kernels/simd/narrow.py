"""The narrow lanes in which pictures are made: what a kernel may write with them, and the instructions behind that.

Their counts suit one AVX2 register, whatever WIDTH is. Indices count elements of the flattened array, unchecked.
"""

import operator
from typing import Protocol, Self, TypeVar

import numpy as np
from llvmlite import ir
from llvmlite.ir import IRBuilder, Value
from numba import types

from deepzoom.kernels.simd.cpu import HAS_AVX2
from deepzoom.kernels.simd.vectors import (
    ARRAY,
    INT32,
    INT64,
    Emit,
    VectorType,
    call,
    concatenate,
    constant,
    define,
    emits,
    shuffle,
)

SINGLES, SHORTS = 8, 16  # lanes


class Singles(Protocol):
    """Eight of float32."""

    def __add__(self, other: Self | float) -> Self: ...
    def __radd__(self, other: float) -> Self: ...
    def __sub__(self, other: Self | float) -> Self: ...
    def __rsub__(self, other: float) -> Self: ...
    def __mul__(self, other: Self | float) -> Self: ...
    def __rmul__(self, other: float) -> Self: ...
    def __truediv__(self, other: Self | float) -> Self: ...
    def __rtruediv__(self, other: float) -> Self: ...


class Ints(Protocol):
    """Eight of int32, which wrap. Shifts are unsigned."""

    def __add__(self, other: Self | int) -> Self: ...
    def __sub__(self, other: Self | int) -> Self: ...
    def __rsub__(self, other: int) -> Self: ...
    def __mul__(self, other: Self | int) -> Self: ...
    def __and__(self, other: Self | int) -> Self: ...
    def __lshift__(self, other: int) -> Self: ...
    def __rshift__(self, other: int) -> Self: ...


class Shorts(Protocol):
    """Sixteen of int16, which wrap. A product is over 2¹⁵, rounded: a factor is a fraction of 15 bits."""

    def __add__(self, other: Self | int) -> Self: ...
    def __sub__(self, other: Self | int) -> Self: ...
    def __mul__(self, other: Self | int) -> Self: ...
    def __and__(self, other: Self | int) -> Self: ...
    def __lshift__(self, other: int) -> Self: ...
    def __rshift__(self, other: int) -> Self: ...


Narrow = TypeVar("Narrow", Singles, Ints, Shorts)


def singles(value: Ints | float) -> Singles:
    """The same numbers, or one in every lane."""


def truncated(x: Singles) -> Ints:
    """Towards 0. They must fit."""


def bits_of(x: Singles) -> Ints:
    """Their bit patterns."""


def from_bits(bits: Ints) -> Singles:
    """The reverse of `bits_of`."""


def at_least(a: Narrow, b: Narrow | float) -> Narrow:
    """The greater of the two; `b` if either is NaN."""


def at_most(a: Narrow, b: Narrow | float) -> Narrow:
    """The lesser of the two; `b` if either is NaN."""


def if_less(a: Narrow, b: Narrow | float, then: Narrow | float, otherwise: Narrow | float) -> Narrow:
    """`then` in the lanes where a < b."""


def any_less(a: Singles, b: Singles | float) -> bool:
    """Whether a < b in some lane."""


def load_ints(array: np.ndarray, index: int) -> Ints:
    """Consecutive items of an array of int32."""


def load_shorts(array: np.ndarray, index: int) -> Shorts:
    """Consecutive items of an array of int16."""


def store_narrow(array: np.ndarray, index: int, lanes: Singles | Shorts) -> None:
    """Into an array of their own type, or whole numbers into one of bytes."""


def gather_singles(array: np.ndarray, indices: Ints) -> Singles:
    """`array[indices]`, of float32."""


def gather_ints(array: np.ndarray, indices: Ints) -> Ints:
    """`array[indices]`, of uint16 or uint32."""


def gather_rows(table: np.ndarray, rows: Ints) -> tuple[Singles, Singles, Singles, Singles]:
    """The columns of `table[rows]`, for a table of four columns of float32."""


_SINGLE = VectorType("Singles", types.float32, SINGLES)
_INT = VectorType("Ints", types.int32, SINGLES)
_SHORT = VectorType("Shorts", types.int16, SHORTS)
_FLOATS, _INTS = ir.VectorType(ir.FloatType(), SINGLES), ir.VectorType(INT32, SINGLES)
_SHORTS = ir.VectorType(ir.IntType(16), SHORTS)
_INDEX = types.int64


def _fraction_product(builder: IRBuilder, a: Value, b: Value) -> Value:
    if HAS_AVX2:
        return call(builder, "llvm.x86.avx2.pmul.hr.sw", a, b)
    longer = ir.VectorType(INT32, SHORTS)
    product = builder.add(builder.mul(builder.sext(a, longer), builder.sext(b, longer)), constant(longer, 2**14))
    return builder.trunc(builder.ashr(product, constant(longer, 15)), _SHORTS)


def _less(builder: IRBuilder, a: Value, b: Value) -> Value:
    return builder.fcmp_ordered("<", a, b) if a.type == _FLOATS else builder.icmp_signed("<", a, b)


_OPERATORS: dict[VectorType, dict[str, Emit]] = {
    _SINGLE: {"add": IRBuilder.fadd, "sub": IRBuilder.fsub, "mul": IRBuilder.fmul, "truediv": IRBuilder.fdiv},
    _INT: {"add": IRBuilder.add, "sub": IRBuilder.sub, "mul": IRBuilder.mul, "rshift": IRBuilder.lshr},
    _SHORT: {"add": IRBuilder.add, "sub": IRBuilder.sub, "mul": _fraction_product, "rshift": IRBuilder.ashr},
}
for _kind, _instructions in _OPERATORS.items():
    _bitwise = {} if _kind is _SINGLE else {"and_": IRBuilder.and_, "lshift": IRBuilder.shl}
    for _name, _instruction in {**_instructions, **_bitwise}.items():
        define(getattr(operator, _name), _kind, (_kind, _kind), _instruction)
    define(at_least, _kind, (_kind, _kind), lambda builder, a, b: builder.select(_less(builder, b, a), a, b))
    define(at_most, _kind, (_kind, _kind), lambda builder, a, b: builder.select(_less(builder, a, b), a, b))
    define(if_less, _kind, (_kind,) * 4, lambda builder, a, b, *values: builder.select(_less(builder, a, b), *values))

define(singles, _SINGLE, (_SINGLE,), lambda builder, x: x)
define(singles, _SINGLE, (_INT,), lambda builder, x: builder.sitofp(x, _FLOATS))
define(truncated, _INT, (_SINGLE,), lambda builder, x: builder.fptosi(x, _INTS))
define(bits_of, _INT, (_SINGLE,), lambda builder, x: builder.bitcast(x, _INTS))
define(from_bits, _SINGLE, (_INT,), lambda builder, x: builder.bitcast(x, _FLOATS))


@emits(any_less, types.boolean, _SINGLE, _SINGLE)
def _any_less(builder: IRBuilder, a: Value, b: Value) -> Value:
    lanes = ir.IntType(SINGLES)
    return builder.icmp_unsigned("!=", builder.bitcast(_less(builder, a, b), lanes), lanes(0))


def _load(builder: IRBuilder, data: Value, index: Value, vector: ir.VectorType) -> Value:
    return builder.load(builder.bitcast(builder.gep(data, [index]), vector.as_pointer()), align=1)


define(load_ints, _INT, (ARRAY, _INDEX), lambda builder, data, index: _load(builder, data, index, _INTS))
define(load_shorts, _SHORT, (ARRAY, _INDEX), lambda builder, data, index: _load(builder, data, index, _SHORTS))


@emits(store_narrow, types.void, ARRAY, _INDEX, _SHORT)
@emits(store_narrow, types.void, ARRAY, _INDEX, _SINGLE)
def _store(builder: IRBuilder, data: Value, index: Value, lanes: Value) -> None:
    vector = ir.VectorType(data.type.pointee, lanes.type.count)
    lanes = lanes if lanes.type == vector else builder.trunc(lanes, vector)
    builder.store(lanes, builder.bitcast(builder.gep(data, [index]), vector.as_pointer()), align=1)


def _each_index(builder: IRBuilder, indices: Value) -> list[Value]:
    return [builder.zext(builder.extract_element(indices, INT32(lane)), INT64) for lane in range(SINGLES)]


@emits(gather_singles, _SINGLE, ARRAY, _INT)
def _gather(builder: IRBuilder, data: Value, indices: Value) -> Value:
    """Lane by lane, which on most processors is quicker than the instruction for it."""
    lanes = ir.Constant(ir.VectorType(data.type.pointee, SINGLES), ir.Undefined)
    for lane, index in enumerate(_each_index(builder, indices)):
        lanes = builder.insert_element(lanes, builder.load(builder.gep(data, [index])), INT32(lane))
    return lanes


@emits(gather_ints, _INT, ARRAY, _INT)
def _gather_ints(builder: IRBuilder, data: Value, indices: Value) -> Value:
    lanes: Value = _gather(builder, data, indices)
    return lanes if lanes.type == _INTS else builder.zext(lanes, _INTS)


@emits(gather_rows, types.UniTuple(_SINGLE, 4), ARRAY, _INT)
def _gather_rows(builder: IRBuilder, data: Value, rows: Value) -> list[Value]:
    row = ir.VectorType(ir.FloatType(), 4)
    loaded = [_load(builder, data, index, row) for index in _each_index(builder, builder.shl(rows, constant(_INTS, 2)))]
    a, b, c, d = (concatenate(builder, loaded[first::4]) for first in range(4))

    def mix(x: Value, y: Value, picks: list[int]) -> Value:
        return shuffle(builder, x, y, [half + pick for half in (0, 4) for pick in picks])

    lows, highs = ([mix(a, b, picks), mix(c, d, picks)] for picks in ([0, 8, 1, 9], [2, 10, 3, 11]))
    return [mix(x, y, picks) for x, y in (lows, highs) for picks in ([0, 1, 8, 9], [2, 3, 10, 11])]
