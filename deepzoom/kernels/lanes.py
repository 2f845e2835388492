"""Arithmetic on real, complex and integer lanes. Scalars mix in freely."""

import operator
from typing import Any

from llvmlite import ir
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
)

Builder = ir.IRBuilder
_MANTISSA_BITS = 52
_BIAS = 1023
_INTEGER_SHIFT = 2.0**52  # added to a small whole number, leaves it in the low bits of a double


@primitive(REAL, REAL, REAL, REAL)
def muladd(ir_: Builder, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, fused where the processor can."""
    return call(ir_, f"llvm.fmuladd.v{WIDTH}f64", a, b, c)


def _complex_muladd(ir_: Builder, a: Any, b: Any, c: Any) -> Any:
    real = muladd(ir_, a[0], b[0], muladd(ir_, ir_.fneg(a[1]), b[1], c[0]))
    return real, muladd(ir_, a[0], b[1], muladd(ir_, a[1], b[0], c[1]))


def _complex_multiply(ir_: Builder, a: Any, b: Any) -> Any:
    real = muladd(ir_, a[0], b[0], ir_.fneg(ir_.fmul(a[1], b[1])))
    return real, muladd(ir_, a[0], b[1], ir_.fmul(a[1], b[0]))


def _by_part(instruction: Any) -> Any:
    return lambda ir_, a, b: [instruction(ir_, x, y) for x, y in zip(a, b, strict=True)]


def _scale(ir_: Builder, factor: Any, z: Any) -> Any:
    return [ir_.fmul(factor, part) for part in z]


def _comparison(symbol: str) -> Any:
    return lambda ir_, a, b: ir_.fcmp_ordered(symbol, a, b)


define(muladd, COMPLEX, (REAL, COMPLEX, COMPLEX), lambda ir_, a, b, c: [muladd(ir_, a, b[i], c[i]) for i in (0, 1)])
define(muladd, COMPLEX, (COMPLEX, COMPLEX, COMPLEX), _complex_muladd)
for _function, _real, _word in (
    (operator.add, Builder.fadd, Builder.add),
    (operator.sub, Builder.fsub, Builder.sub),
):
    define(_function, REAL, (REAL, REAL), _real)
    define(_function, WORD, (WORD, WORD), _word)
    define(_function, COMPLEX, (COMPLEX, COMPLEX), _by_part(_real))
define(operator.mul, REAL, (REAL, REAL), Builder.fmul)
define(operator.mul, WORD, (WORD, WORD), Builder.mul)
define(operator.mul, COMPLEX, (REAL, COMPLEX), _scale)
define(operator.mul, COMPLEX, (COMPLEX, REAL), lambda ir_, z, factor: _scale(ir_, factor, z))
define(operator.mul, COMPLEX, (COMPLEX, COMPLEX), _complex_multiply)
define(operator.truediv, REAL, (REAL, REAL), Builder.fdiv)
define(operator.neg, REAL, (REAL,), Builder.fneg)
for _function, _symbol in {
    operator.lt: "<",
    operator.le: "<=",
    operator.gt: ">",
    operator.ge: ">=",
    operator.eq: "==",
}.items():
    define(_function, MASK, (REAL, REAL), _comparison(_symbol))
define(operator.and_, MASK, (MASK, MASK), Builder.and_)
define(operator.or_, MASK, (MASK, MASK), Builder.or_)
define(operator.invert, MASK, (MASK,), Builder.not_)
define(operator.and_, WORD, (WORD, WORD), Builder.and_)
define(operator.rshift, WORD, (WORD, WORD), Builder.lshr)  # words are unsigned


@primitive(REAL, REAL)
def spread(ir_: Builder, value: Any) -> Any:
    """A scalar in every lane."""
    return value


define(spread, COMPLEX, (COMPLEX,), lambda ir_, value: value)


@primitive(WORD, WORD)
def spread_word(ir_: Builder, value: Any) -> Any:
    return value


@primitive(REAL)
def lane_numbers(ir_: Builder) -> Any:
    return ir.Constant(DOUBLES, [float(lane) for lane in range(WIDTH)])


@primitive(types.float64, REAL, types.int64)
def lane(ir_: Builder, values: Any, index: Any) -> Any:
    return ir_.extract_element(values, index)


@primitive(COMPLEX, REAL, REAL)
def join(ir_: Builder, real: Any, imag: Any) -> Any:
    return real, imag


@primitive(REAL, REAL)
def norm(ir_: Builder, x: Any) -> Any:
    """The squared modulus."""
    return ir_.fmul(x, x)


define(norm, REAL, (COMPLEX,), lambda ir_, z: muladd(ir_, z[0], z[0], ir_.fmul(z[1], z[1])))


@primitive(REAL, MASK, REAL, REAL)
def where(ir_: Builder, mask: Any, a: Any, b: Any) -> Any:
    return ir_.select(mask, a, b)


define(where, COMPLEX, (MASK, COMPLEX, COMPLEX), lambda ir_, m, a, b: [ir_.select(m, a[i], b[i]) for i in (0, 1)])


@primitive(REAL, REAL, REAL)
def maximum(ir_: Builder, a: Any, b: Any) -> Any:
    """The greater of the two; `b` if either is NaN."""
    return ir_.select(ir_.fcmp_ordered(">", a, b), a, b)


@primitive(REAL, REAL, REAL)
def minimum(ir_: Builder, a: Any, b: Any) -> Any:
    """The lesser of the two; `b` if either is NaN."""
    return ir_.select(ir_.fcmp_ordered("<", a, b), a, b)


@primitive(REAL, REAL)
def sqrt(ir_: Builder, x: Any) -> Any:
    return call(ir_, f"llvm.sqrt.v{WIDTH}f64", x)


def _bits(ir_: Builder, mask: Any) -> Any:
    return ir_.zext(ir_.bitcast(mask, ir.IntType(WIDTH)), INT64)


@primitive(types.boolean, MASK)
def any_lane(ir_: Builder, mask: Any) -> Any:
    return ir_.icmp_unsigned("!=", _bits(ir_, mask), INT64(0))


@primitive(types.int64, MASK)
def count(ir_: Builder, mask: Any) -> Any:
    return ir_.ctpop(_bits(ir_, mask))


def _high_bits(ir_: Builder, x: Any, dropped: int) -> Any:
    """A double's bit pattern without its low bits, as a number. AVX2 has no such conversion."""
    shifted = ir_.lshr(ir_.bitcast(x, WORDS), constant(WORDS, dropped))
    offset = constant(DOUBLES, _INTEGER_SHIFT)
    return ir_.fsub(ir_.bitcast(ir_.or_(shifted, ir_.bitcast(offset, WORDS)), DOUBLES), offset)


@primitive(REAL, REAL)
def exponent(ir_: Builder, x: Any) -> Any:
    """floor(log₂ x) for x > 0; −1023 at 0."""
    return ir_.fsub(_high_bits(ir_, x, _MANTISSA_BITS), constant(DOUBLES, float(_BIAS)))


@primitive(REAL, REAL)
def half_exponent(ir_: Builder, x: Any) -> Any:
    """A whole number within ½ of log₂ √x."""
    return ir_.fsub(_high_bits(ir_, x, _MANTISSA_BITS + 1), constant(DOUBLES, float(_BIAS // 2)))


@primitive(REAL, REAL)
def rough_log2(ir_: Builder, x: Any) -> Any:
    """log₂ x, too low by at most 0.09; −1023 at 0, and at least 1024 at infinity and NaN."""
    fraction_bits = 20
    scaled = _high_bits(ir_, x, _MANTISSA_BITS - fraction_bits)
    return muladd(ir_, scaled, constant(DOUBLES, 2.0**-fraction_bits), constant(DOUBLES, -float(_BIAS)))


@primitive(REAL, REAL)
def power_of_two(ir_: Builder, n: Any) -> Any:
    """2ⁿ for whole n up to 1023; 0 below −1022."""
    clamped = maximum(ir_, n, constant(DOUBLES, -float(_BIAS)))
    biased = ir_.fadd(clamped, constant(DOUBLES, _INTEGER_SHIFT + _BIAS))
    return ir_.bitcast(ir_.shl(ir_.bitcast(biased, WORDS), constant(WORDS, _MANTISSA_BITS)), DOUBLES)
