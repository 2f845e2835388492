"""The instructions behind the language's arithmetic."""

import operator

from llvmlite import ir
from llvmlite.ir import IRBuilder, Value
from numba import types

from deepzoom.kernels.simd import language
from deepzoom.kernels.simd.cpu import HAS_AVX2, HAS_IFMA, HAS_WORD_MASKS, WIDTH
from deepzoom.kernels.simd.vectors import (
    CELL,
    COMPLEX,
    DOUBLES,
    INT32,
    INT64,
    MASK,
    REAL,
    WORD,
    WORDS,
    Emit,
    Pair,
    call,
    concatenate,
    constant,
    define,
    emits,
    shuffle,
)

_MANTISSA_BITS = 52
_BIAS = 1023
_PREDICATES = {"==": 0x00, "<": 0x11, "<=": 0x12, ">=": 0x1D, ">": 0x1E}  # of AVX: ordered and quiet
_INTEGER_SHIFT = 2.0**52  # added to a small whole number, leaves it in the low bits of a double


@emits(language.muladd, REAL, REAL, REAL, REAL)
def _muladd(builder: IRBuilder, a: Value, b: Value, c: Value) -> Value:
    return call(builder, f"llvm.fmuladd.v{a.type.count}f64", a, b, c)


def _complex_muladd(builder: IRBuilder, a: Pair, b: Pair, c: Pair) -> Pair:
    real = _muladd(builder, a[0], b[0], _muladd(builder, builder.fneg(a[1]), b[1], c[0]))
    return real, _muladd(builder, a[0], b[1], _muladd(builder, a[1], b[0], c[1]))


def _complex_multiply(builder: IRBuilder, a: Pair, b: Pair) -> Pair:
    real = _muladd(builder, a[0], b[0], builder.fneg(builder.fmul(a[1], b[1])))
    return real, _muladd(builder, a[0], b[1], builder.fmul(a[1], b[0]))


def _by_part(instruction: Emit) -> Emit:
    return lambda builder, a, b: [instruction(builder, x, y) for x, y in zip(a, b, strict=True)]


def _scale(builder: IRBuilder, factor: Value, z: Pair) -> Pair:
    return [builder.fmul(factor, part) for part in z]


def _by_register(builder: IRBuilder, intrinsic: str, a: Value, b: Value, *constants: Value) -> Value:
    parts = [[shuffle(builder, v, v, range(at, at + 4)) for v in (a, b)] for at in range(0, WIDTH, 4)]
    return concatenate(builder, [call(builder, f"llvm.x86.avx.{intrinsic}.256", *part, *constants) for part in parts])


def _comparison(symbol: str) -> Emit:
    """Left to itself, LLVM packs AVX2's masks into narrower lanes and unpacks them again at every turn."""

    def in_words(builder: IRBuilder, a: Value, b: Value) -> Value:
        return builder.bitcast(_by_register(builder, "cmp.pd", a, b, ir.IntType(8)(_PREDICATES[symbol])), WORDS)

    return in_words if HAS_WORD_MASKS else lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)


def _truths(builder: IRBuilder, mask: Value) -> Value:
    return builder.icmp_signed("<", mask, constant(WORDS, 0)) if HAS_WORD_MASKS else mask


def _scaled_muladd(builder: IRBuilder, a: Value, b: Pair, c: Pair) -> Pair:
    return [_muladd(builder, a, b[i], c[i]) for i in (0, 1)]


define(language.muladd, COMPLEX, (REAL, COMPLEX, COMPLEX), _scaled_muladd)
define(language.muladd, COMPLEX, (COMPLEX, COMPLEX, COMPLEX), _complex_muladd)
define(language.muladd, CELL, (CELL, CELL.part, CELL), lambda builder, a, b, c: _scaled_muladd(builder, b, a, c))
define(language.muladd, CELL, (CELL, CELL, CELL), _complex_muladd)
for _function, _real, _word in (
    (operator.add, IRBuilder.fadd, IRBuilder.add),
    (operator.sub, IRBuilder.fsub, IRBuilder.sub),
):
    define(_function, REAL, (REAL, REAL), _real)
    define(_function, WORD, (WORD, WORD), _word)
    define(_function, COMPLEX, (COMPLEX, COMPLEX), _by_part(_real))
    define(_function, CELL, (CELL, CELL), _by_part(_real))
define(operator.mul, REAL, (REAL, REAL), IRBuilder.fmul)
define(operator.mul, WORD, (WORD, WORD), IRBuilder.mul)
define(operator.mul, COMPLEX, (REAL, COMPLEX), _scale)
define(operator.mul, COMPLEX, (COMPLEX, REAL), lambda builder, z, factor: _scale(builder, factor, z))
define(operator.mul, COMPLEX, (COMPLEX, COMPLEX), _complex_multiply)
define(operator.mul, CELL, (CELL, CELL.part), lambda builder, z, factor: _scale(builder, factor, z))
define(operator.mul, CELL, (CELL, CELL), _complex_multiply)
define(operator.truediv, REAL, (REAL, REAL), IRBuilder.fdiv)
define(operator.neg, REAL, (REAL,), IRBuilder.fneg)
for _function, _symbol in {
    operator.lt: "<",
    operator.le: "<=",
    operator.gt: ">",
    operator.ge: ">=",
    language.equal: "==",
}.items():
    define(_function, MASK, (REAL, REAL), _comparison(_symbol))
define(operator.and_, MASK, (MASK, MASK), IRBuilder.and_)
define(operator.or_, MASK, (MASK, MASK), IRBuilder.or_)
define(operator.invert, MASK, (MASK,), IRBuilder.not_)
define(operator.and_, WORD, (WORD, WORD), IRBuilder.and_)
define(operator.lshift, WORD, (WORD, WORD), IRBuilder.shl)
define(operator.rshift, WORD, (WORD, WORD), IRBuilder.lshr)  # words are unsigned


@emits(language.broadcast, REAL, REAL)
def _broadcast(builder: IRBuilder, value: Value) -> Value:
    return value


define(language.broadcast, COMPLEX, (COMPLEX,), lambda builder, value: value)


@emits(language.broadcast_word, WORD, WORD)
def _broadcast_word(builder: IRBuilder, value: Value) -> Value:
    return value


@emits(language.lane_numbers, REAL)
def _lane_numbers(builder: IRBuilder) -> Value:
    return ir.Constant(DOUBLES, [float(lane) for lane in range(WIDTH)])


@emits(language.lane, types.float64, REAL, types.int64)
def _lane(builder: IRBuilder, values: Value, index: Value) -> Value:
    return builder.extract_element(values, index)


@emits(language.total, types.float64, REAL)
def _total(builder: IRBuilder, values: Value) -> Value:
    while (half := values.type.count // 2) > 0:
        low, high = (shuffle(builder, values, values, range(start, start + half)) for start in (0, half))
        values = builder.fadd(low, high)
    return builder.extract_element(values, INT64(0))


@emits(language.from_parts, COMPLEX, REAL, REAL)
def _from_parts(builder: IRBuilder, real: Value, imag: Value) -> Pair:
    return real, imag


@emits(language.norm, REAL, REAL)
def _norm(builder: IRBuilder, x: Value) -> Value:
    return builder.fmul(x, x)


define(language.norm, REAL, (COMPLEX,), lambda builder, z: _muladd(builder, z[0], z[0], builder.fmul(z[1], z[1])))


@emits(language.where, REAL, MASK, REAL, REAL)
def _where(builder: IRBuilder, mask: Value, a: Value, b: Value) -> Value:
    return builder.select(_truths(builder, mask), a, b)


define(
    language.where,
    COMPLEX,
    (MASK, COMPLEX, COMPLEX),
    lambda builder, m, a, b: [_where(builder, m, a[i], b[i]) for i in (0, 1)],
)


@emits(language.maximum, REAL, REAL, REAL)
def _maximum(builder: IRBuilder, a: Value, b: Value) -> Value:
    if HAS_WORD_MASKS:  # LLVM may turn a choice into a masked store, which is very slow on AMD's processors
        return _by_register(builder, "max.pd", a, b)
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


define(language.maximum, WORD, (WORD, WORD), lambda builder, a, b: builder.select(builder.icmp_signed(">", a, b), a, b))


@emits(language.minimum, REAL, REAL, REAL)
def _minimum(builder: IRBuilder, a: Value, b: Value) -> Value:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


@emits(language.rough_minimum, REAL, REAL, REAL)
def _rough_minimum(builder: IRBuilder, a: Value, b: Value) -> Value:
    halves = [builder.bitcast(x, ir.VectorType(INT32, 2 * WIDTH)) for x in (a, b)]  # the upper ones are in order
    return builder.bitcast(builder.select(builder.icmp_unsigned("<", *halves), *halves), DOUBLES)


@emits(language.sqrt, REAL, REAL)
def _sqrt(builder: IRBuilder, x: Value) -> Value:
    return call(builder, f"llvm.sqrt.v{WIDTH}f64", x)


def _bits(builder: IRBuilder, mask: Value) -> Value:
    return builder.zext(builder.bitcast(_truths(builder, mask), ir.IntType(WIDTH)), INT64)


@emits(language.any_lane, types.boolean, MASK)
def _any_lane(builder: IRBuilder, mask: Value) -> Value:
    return builder.icmp_unsigned("!=", _bits(builder, mask), INT64(0))


@emits(language.count, types.int64, MASK)
def _count(builder: IRBuilder, mask: Value) -> Value:
    return builder.ctpop(_bits(builder, mask))


define(language.lowest_bit, types.int64, (types.int64,), lambda builder, bits: builder.cttz(bits, ir.IntType(1)(1)))


def _high_bits(builder: IRBuilder, x: Value, dropped: int, less: float, unit: float = 1.0) -> Value:
    """A double's bit pattern without its low bits, in units, less a constant. AVX2 has no such conversion."""
    shifted = builder.lshr(builder.bitcast(x, WORDS), constant(WORDS, dropped))
    placed = builder.or_(shifted, builder.bitcast(constant(DOUBLES, _INTEGER_SHIFT * unit), WORDS))
    return builder.fsub(builder.bitcast(placed, DOUBLES), constant(DOUBLES, _INTEGER_SHIFT * unit + less))


@emits(language.exponent, REAL, REAL)
def _exponent(builder: IRBuilder, x: Value) -> Value:
    return _high_bits(builder, x, _MANTISSA_BITS, _BIAS)


@emits(language.half_exponent, REAL, REAL)
def _half_exponent(builder: IRBuilder, x: Value) -> Value:
    return _high_bits(builder, x, _MANTISSA_BITS + 1, _BIAS // 2)


@emits(language.rough_log2_root, REAL, REAL)
def _rough_log2_root(builder: IRBuilder, x: Value) -> Value:
    fraction_bits = 20
    return _high_bits(builder, x, _MANTISSA_BITS - fraction_bits, _BIAS / 2, 2.0 ** -(fraction_bits + 1))


@emits(language.power_of_two, REAL, REAL)
def _power_of_two(builder: IRBuilder, n: Value) -> Value:
    clamped = _maximum(builder, n, constant(DOUBLES, -float(_BIAS)))
    biased = builder.fadd(clamped, constant(DOUBLES, _INTEGER_SHIFT + _BIAS))
    return builder.bitcast(builder.shl(builder.bitcast(biased, WORDS), constant(WORDS, _MANTISSA_BITS)), DOUBLES)


def _ifma(builder: IRBuilder, half: str, *operands: Value) -> Value:
    parts = [[shuffle(builder, v, v, range(at, at + 8)) for v in operands] for at in range(0, WIDTH, 8)]
    return concatenate(builder, [call(builder, f"llvm.x86.avx512.vpmadd52{half}.uq.512", *p) for p in parts])


@emits(language.add_low_product, WORD, WORD, WORD, WORD)
def _add_low_product(builder: IRBuilder, total: Value, a: Value, b: Value) -> Value:
    if HAS_IFMA:
        return _ifma(builder, "l", total, a, b)
    half = constant(WORDS, 0xFFFFFFFF)  # tells LLVM that a 32-bit multiplier will do
    return builder.add(total, builder.mul(builder.and_(a, half), builder.and_(b, half)))


@emits(language.add_high_product, WORD, WORD, WORD, WORD)
def _add_high_product(builder: IRBuilder, total: Value, a: Value, b: Value) -> Value:
    return _ifma(builder, "h", total, a, b) if HAS_IFMA else total


_QUARTERS = ir.VectorType(ir.IntType(16), 4 * WIDTH)


def _by_quarter(instruction: Emit) -> Emit:
    return lambda builder, *words: builder.bitcast(
        instruction(builder, *(builder.bitcast(w, _QUARTERS) for w in words)), WORDS
    )


def _weigh(builder: IRBuilder, values: Value, weights: Value) -> Value:
    operands = values, shuffle(builder, weights, weights, (at // 4 * 4 for at in range(4 * WIDTH)))
    if HAS_AVX2:
        parts = [[shuffle(builder, v, v, range(at, at + 16)) for v in operands] for at in range(0, 4 * WIDTH, 16)]
        return concatenate(builder, [call(builder, "llvm.x86.avx2.pmul.hr.sw", *part) for part in parts])
    longer = ir.VectorType(INT32, 4 * WIDTH)
    product = builder.add(builder.mul(*(builder.sext(each, longer) for each in operands)), constant(longer, 2**14))
    return builder.trunc(builder.ashr(product, constant(longer, 15)), _QUARTERS)


define(language.add_quarters, WORD, (WORD, WORD), _by_quarter(IRBuilder.add))
define(language.subtract_quarters, WORD, (WORD, WORD), _by_quarter(IRBuilder.sub))
define(language.weigh_quarters, WORD, (WORD, WORD), _by_quarter(_weigh))
