"""Arithmetic on real, complex and integer lanes. Scalars mix in freely."""

import operator
from typing import Any

from llvmlite import ir
from llvmlite.ir import IRBuilder
from numba import types

from deepzoom.kernels.cpu import WIDTH
from deepzoom.kernels.vectors import (
    COMPLEX,
    DOUBLES,
    INT64,
    MASK,
    REAL,
    WORD,
    WORDS,
    call,
    constant,
    define,
    primitive,
    shuffle,
)

_MANTISSA_BITS = 52
_BIAS = 1023
_INTEGER_SHIFT = 2.0**52  # added to a small whole number, leaves it in the low bits of a double


@primitive(REAL, REAL, REAL, REAL)
def muladd(builder: IRBuilder, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, fused where the processor can."""
    return call(builder, f"llvm.fmuladd.v{WIDTH}f64", a, b, c)


def _complex_muladd(builder: IRBuilder, a: Any, b: Any, c: Any) -> Any:
    real = muladd(builder, a[0], b[0], muladd(builder, builder.fneg(a[1]), b[1], c[0]))
    return real, muladd(builder, a[0], b[1], muladd(builder, a[1], b[0], c[1]))


def _complex_multiply(builder: IRBuilder, a: Any, b: Any) -> Any:
    real = muladd(builder, a[0], b[0], builder.fneg(builder.fmul(a[1], b[1])))
    return real, muladd(builder, a[0], b[1], builder.fmul(a[1], b[0]))


def _by_part(instruction: Any) -> Any:
    return lambda builder, a, b: [instruction(builder, x, y) for x, y in zip(a, b, strict=True)]


def _scale(builder: IRBuilder, factor: Any, z: Any) -> Any:
    return [builder.fmul(factor, part) for part in z]


def _comparison(symbol: str) -> Any:
    return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


define(
    muladd, COMPLEX, (REAL, COMPLEX, COMPLEX), lambda builder, a, b, c: [muladd(builder, a, b[i], c[i]) for i in (0, 1)]
)
define(muladd, COMPLEX, (COMPLEX, COMPLEX, COMPLEX), _complex_muladd)
for _function, _real, _word in (
    (operator.add, IRBuilder.fadd, IRBuilder.add),
    (operator.sub, IRBuilder.fsub, IRBuilder.sub),
):
    define(_function, REAL, (REAL, REAL), _real)
    define(_function, WORD, (WORD, WORD), _word)
    define(_function, COMPLEX, (COMPLEX, COMPLEX), _by_part(_real))
define(operator.mul, REAL, (REAL, REAL), IRBuilder.fmul)
define(operator.mul, WORD, (WORD, WORD), IRBuilder.mul)
define(operator.mul, COMPLEX, (REAL, COMPLEX), _scale)
define(operator.mul, COMPLEX, (COMPLEX, REAL), lambda builder, z, factor: _scale(builder, factor, z))
define(operator.mul, COMPLEX, (COMPLEX, COMPLEX), _complex_multiply)
define(operator.truediv, REAL, (REAL, REAL), IRBuilder.fdiv)
define(operator.neg, REAL, (REAL,), IRBuilder.fneg)
for _function, _symbol in {
    operator.lt: "<",
    operator.le: "<=",
    operator.gt: ">",
    operator.ge: ">=",
    operator.eq: "==",
}.items():
    define(_function, MASK, (REAL, REAL), _comparison(_symbol))
define(operator.and_, MASK, (MASK, MASK), IRBuilder.and_)
define(operator.or_, MASK, (MASK, MASK), IRBuilder.or_)
define(operator.invert, MASK, (MASK,), IRBuilder.not_)
define(operator.and_, WORD, (WORD, WORD), IRBuilder.and_)
define(operator.lshift, WORD, (WORD, WORD), IRBuilder.shl)
define(operator.rshift, WORD, (WORD, WORD), IRBuilder.lshr)  # words are unsigned


@primitive(REAL, REAL)
def spread(builder: IRBuilder, value: Any) -> Any:
    """A scalar in every lane."""
    return value


define(spread, COMPLEX, (COMPLEX,), lambda builder, value: value)


@primitive(WORD, WORD)
def spread_word(builder: IRBuilder, value: Any) -> Any:
    return value


@primitive(REAL)
def lane_numbers(builder: IRBuilder) -> Any:
    return ir.Constant(DOUBLES, [float(lane) for lane in range(WIDTH)])


@primitive(types.float64, REAL, types.int64)
def lane(builder: IRBuilder, values: Any, index: Any) -> Any:
    return builder.extract_element(values, index)


@primitive(types.float64, REAL)
def total(builder: IRBuilder, values: Any) -> Any:
    """The sum of the lanes."""
    while (half := values.type.count // 2) > 0:
        low, high = (shuffle(builder, values, values, range(start, start + half)) for start in (0, half))
        values = builder.fadd(low, high)
    return builder.extract_element(values, INT64(0))


@primitive(COMPLEX, REAL, REAL)
def join(builder: IRBuilder, real: Any, imag: Any) -> Any:
    return real, imag


@primitive(REAL, REAL)
def norm(builder: IRBuilder, x: Any) -> Any:
    """The squared modulus."""
    return builder.fmul(x, x)


define(norm, REAL, (COMPLEX,), lambda builder, z: muladd(builder, z[0], z[0], builder.fmul(z[1], z[1])))


@primitive(REAL, MASK, REAL, REAL)
def where(builder: IRBuilder, mask: Any, a: Any, b: Any) -> Any:
    return builder.select(mask, a, b)


define(
    where, COMPLEX, (MASK, COMPLEX, COMPLEX), lambda builder, m, a, b: [builder.select(m, a[i], b[i]) for i in (0, 1)]
)


@primitive(REAL, REAL, REAL)
def maximum(builder: IRBuilder, a: Any, b: Any) -> Any:
    """The greater of the two; `b` if either is NaN."""
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


define(maximum, WORD, (WORD, WORD), lambda builder, a, b: builder.select(builder.icmp_signed(">", a, b), a, b))


@primitive(REAL, REAL, REAL)
def minimum(builder: IRBuilder, a: Any, b: Any) -> Any:
    """The lesser of the two; `b` if either is NaN."""
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


@primitive(REAL, REAL)
def sqrt(builder: IRBuilder, x: Any) -> Any:
    return call(builder, f"llvm.sqrt.v{WIDTH}f64", x)


def _bits(builder: IRBuilder, mask: Any) -> Any:
    return builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), INT64)


@primitive(types.boolean, MASK)
def any_lane(builder: IRBuilder, mask: Any) -> Any:
    return builder.icmp_unsigned("!=", _bits(builder, mask), INT64(0))


@primitive(types.int64, MASK)
def count(builder: IRBuilder, mask: Any) -> Any:
    return builder.ctpop(_bits(builder, mask))


def _high_bits(builder: IRBuilder, x: Any, dropped: int) -> Any:
    """A double's bit pattern without its low bits, as a number. AVX2 has no such conversion."""
    shifted = builder.lshr(builder.bitcast(x, WORDS), constant(WORDS, dropped))
    offset = constant(DOUBLES, _INTEGER_SHIFT)
    return builder.fsub(builder.bitcast(builder.or_(shifted, builder.bitcast(offset, WORDS)), DOUBLES), offset)


@primitive(REAL, REAL)
def exponent(builder: IRBuilder, x: Any) -> Any:
    """floor(log₂ x) for x > 0; −1023 at 0."""
    return builder.fsub(_high_bits(builder, x, _MANTISSA_BITS), constant(DOUBLES, float(_BIAS)))


@primitive(REAL, REAL)
def half_exponent(builder: IRBuilder, x: Any) -> Any:
    """A whole number within ½ of log₂ √x."""
    return builder.fsub(_high_bits(builder, x, _MANTISSA_BITS + 1), constant(DOUBLES, float(_BIAS // 2)))


@primitive(REAL, REAL)
def rough_log2(builder: IRBuilder, x: Any) -> Any:
    """log₂ x, too low by at most 0.09; −1023 at 0, and at least 1024 at infinity and NaN."""
    fraction_bits = 20
    scaled = _high_bits(builder, x, _MANTISSA_BITS - fraction_bits)
    return muladd(builder, scaled, constant(DOUBLES, 2.0**-fraction_bits), constant(DOUBLES, -float(_BIAS)))


@primitive(REAL, REAL)
def power_of_two(builder: IRBuilder, n: Any) -> Any:
    """2ⁿ for whole n up to 1023; 0 below −1022."""
    clamped = maximum(builder, n, constant(DOUBLES, -float(_BIAS)))
    biased = builder.fadd(clamped, constant(DOUBLES, _INTEGER_SHIFT + _BIAS))
    return builder.bitcast(builder.shl(builder.bitcast(biased, WORDS), constant(WORDS, _MANTISSA_BITS)), DOUBLES)
