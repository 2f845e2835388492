"""The instructions behind sums of 128 bits."""

from llvmlite import ir
from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils

from deepzoom.kernels.simd import language
from deepzoom.kernels.simd.vectors import INT64, LONG_SUM, emits

_INT128 = ir.IntType(128)


@emits(language.long_sum, LONG_SUM, types.int64)
def _long_sum(builder: IRBuilder, value: Value) -> Value:
    return builder.sext(value, _INT128)


@emits(language.add_product, LONG_SUM, LONG_SUM, types.int64, types.int64)
def _add_product(builder: IRBuilder, total: Value, a: Value, b: Value) -> Value:
    return builder.add(total, builder.mul(builder.sext(a, _INT128), builder.sext(b, _INT128)))


@emits(language.add_sums, LONG_SUM, LONG_SUM, LONG_SUM)
def _add_sums(builder: IRBuilder, a: Value, b: Value) -> Value:
    return builder.add(a, b)


@emits(language.split_sum, types.Tuple([LONG_SUM, types.int64]), LONG_SUM, types.int64)
def _split_sum(builder: IRBuilder, total: Value, bits: Value) -> Value:
    shift = builder.zext(bits, _INT128)
    remainder = builder.and_(total, builder.sub(builder.shl(_INT128(1), shift), _INT128(1)))
    return cgutils.make_anonymous_struct(builder, [builder.ashr(total, shift), builder.trunc(remainder, INT64)])
