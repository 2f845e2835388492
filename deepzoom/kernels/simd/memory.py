"""The instructions behind the language's loads and stores."""

from llvmlite import ir
from llvmlite.ir import IRBuilder, Value
from numba import types
from numba.core import cgutils

from deepzoom.kernels.simd import language
from deepzoom.kernels.simd.cpu import WIDTH
from deepzoom.kernels.simd.language import QUAD
from deepzoom.kernels.simd.vectors import ARRAY, DOUBLES, INT32, INT64, REAL, WORD, WORDS, concatenate, emits, shuffle

_QUAD_VECTOR = ir.VectorType(ir.DoubleType(), QUAD)
_INDEX, _FIELDS = types.int64, types.UniTuple(REAL, QUAD)


def _at(builder: IRBuilder, data: Value, index: Value, vector: ir.VectorType) -> Value:
    return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())


def _each_lane(builder: IRBuilder, values: Value) -> list[Value]:
    return [builder.extract_element(values, INT32(lane)) for lane in range(WIDTH)]


@emits(language.load, REAL, ARRAY, _INDEX)
def _load(builder: IRBuilder, data: Value, index: Value) -> Value:
    return builder.load(_at(builder, data, index, DOUBLES), align=8)


@emits(language.load_words, WORD, ARRAY, _INDEX)
def _load_words(builder: IRBuilder, data: Value, index: Value) -> Value:
    return builder.load(_at(builder, data, index, WORDS), align=8)


@emits(language.store, types.void, ARRAY, _INDEX, WORD)
@emits(language.store, types.void, ARRAY, _INDEX, REAL)
def _store(builder: IRBuilder, data: Value, index: Value, lanes: Value) -> None:
    builder.store(lanes, _at(builder, data, index, lanes.type), align=8)


@emits(language.gather_pairs, types.UniTuple(WORD, 2), ARRAY, WORD)
def _gather_pairs(builder: IRBuilder, data: Value, indices: Value) -> list[Value]:
    pair = ir.VectorType(INT64, 2)
    both = concatenate(
        builder, [builder.load(_at(builder, data, i, pair), align=8) for i in _each_lane(builder, indices)]
    )
    return [shuffle(builder, both, both, range(first, 2 * WIDTH, 2)) for first in (0, 1)]


@emits(language.prefetch, types.void, ARRAY, _INDEX)
def _prefetch_one(builder: IRBuilder, data: Value, index: Value) -> None:
    prototype = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, INT32, INT32, INT32])
    function = cgutils.get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0")
    to_read, keep, is_data = INT32(0), INT32(3), INT32(1)
    builder.call(function, [builder.bitcast(builder.gep(data, [index]), cgutils.voidptr_t), to_read, keep, is_data])


@emits(language.prefetch, types.void, ARRAY, WORD)
def _prefetch(builder: IRBuilder, data: Value, indices: Value) -> None:
    for index in _each_lane(builder, indices):
        _prefetch_one(builder, data, index)


def _transpose(builder: IRBuilder, vectors: list[Value]) -> list[Value]:
    """Transpose each 4×4 square of four vectors."""

    def mix(a: Value, b: Value, picks: list[int]) -> Value:
        return shuffle(builder, a, b, (start + pick for start in range(0, WIDTH, QUAD) for pick in picks))

    evens, odds = [0, WIDTH, 2, WIDTH + 2], [1, WIDTH + 1, 3, WIDTH + 3]
    lows, highs = [0, 1, WIDTH, WIDTH + 1], [2, 3, WIDTH + 2, WIDTH + 3]
    a, b, c, d = vectors
    even, odd = (mix(a, b, evens), mix(c, d, evens)), (mix(a, b, odds), mix(c, d, odds))
    return [mix(*even, lows), mix(*odd, lows), mix(*even, highs), mix(*odd, highs)]


def _records(builder: IRBuilder, data: Value, index: Value, starts: Value, first: Value) -> list[Value]:
    data = builder.gep(builder.bitcast(data, ir.DoubleType().as_pointer()), [index])  # it may be an array of Records
    starts = builder.gep(starts, [first])
    return [_at(builder, data, builder.load(builder.gep(starts, [INT32(lane)])), _QUAD_VECTOR) for lane in range(WIDTH)]


@emits(language.load_fields, _FIELDS, ARRAY, _INDEX, ARRAY, _INDEX)
def _load_fields(builder: IRBuilder, *place: Value) -> list[Value]:
    quads = [builder.load(record, align=8) for record in _records(builder, *place)]
    return _transpose(builder, [concatenate(builder, quads[row::QUAD]) for row in range(QUAD)])


@emits(language.store_fields, types.void, ARRAY, _INDEX, ARRAY, _INDEX, _FIELDS)
def _store_fields(builder: IRBuilder, data: Value, index: Value, starts: Value, first: Value, fields: Value) -> None:
    vectors = _transpose(builder, [builder.extract_value(fields, field) for field in range(QUAD)])
    for lane, record in enumerate(_records(builder, data, index, starts, first)):
        square, row = divmod(lane, QUAD)
        quad = shuffle(builder, vectors[row], vectors[row], range(square * QUAD, (square + 1) * QUAD))
        builder.store(quad, record, align=8)


@emits(language.store_whole, types.void, ARRAY, _INDEX, REAL)
def _store_whole(builder: IRBuilder, data: Value, index: Value, lanes: Value) -> None:
    whole = builder.fptosi(lanes, ir.VectorType(INT32, WIDTH))
    builder.store(whole, _at(builder, data, index, whole.type), align=4)


@emits(language.matches, types.int64, ARRAY, types.int64)
def _matches(builder: IRBuilder, data: Value, value: Value) -> Value:
    items = builder.load(_at(builder, data, INT64(0), ir.VectorType(INT32, INT64.width)), align=4)
    first = builder.insert_element(items, builder.trunc(value, INT32), INT32(0))
    return builder.bitcast(builder.icmp_signed("==", items, shuffle(builder, first, first, [0] * INT64.width)), INT64)


@emits(language.align_stack, types.void)
def _align_stack(builder: IRBuilder) -> None:
    line = cgutils.alloca_once(builder, INT64)
    line.align = 64
    builder.asm(ir.FunctionType(ir.VoidType(), [line.type]), "", "r", [line], side_effect=True)  # so that it is kept
