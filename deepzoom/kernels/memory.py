"""Move lanes to and from arrays. Indices count elements of the flattened array, unchecked."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from deepzoom.kernels.cpu import WIDTH
from deepzoom.kernels.vectors import DOUBLES, INT32, INT64, REAL, WORD, concatenate, shuffle

_GROUP = 4  # records move four fields at a time
_QUAD = ir.VectorType(ir.DoubleType(), _GROUP)


def _address(context: Any, builder: ir.IRBuilder, sig: Any, values: Any) -> ir.Value:
    """The address of `array[index]`, where these are a call's first two arguments."""
    data = context.make_array(sig.args[0])(context, builder, values[0]).data
    return builder.gep(data, [values[1]])


def _as(builder: ir.IRBuilder, address: ir.Value, vector: ir.VectorType) -> ir.Value:
    return builder.bitcast(address, vector.as_pointer())


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """Consecutive elements, one a lane."""
    result = REAL if array.dtype == types.float64 else WORD

    def emit(context: Any, builder: ir.IRBuilder, sig: Any, values: Any) -> Any:
        address = _address(context, builder, sig, values)
        return builder.load(_as(builder, address, context.get_value_type(result)), align=8)

    return result(array, types.int64), emit


@intrinsic
def store(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, sig: Any, values: Any) -> Any:
        builder.store(values[2], _as(builder, _address(context, builder, sig, values), values[2].type), align=8)

    return types.void(array, types.int64, lanes), emit


@intrinsic
def gather(typing: Any, array: Any, indices: Any) -> Any:
    """`array[indices]`, for lanes that are rounded towards zero."""

    def emit(context: Any, builder: ir.IRBuilder, sig: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        whole = builder.fptosi(values[1], ir.VectorType(INT32, WIDTH))
        result = ir.Constant(ir.VectorType(context.get_data_type(array.dtype), WIDTH), ir.Undefined)
        for lane in map(INT32, range(WIDTH)):
            element = builder.load(builder.gep(data, [builder.extract_element(whole, lane)]))
            result = builder.insert_element(result, element, lane)
        return builder.fpext(result, DOUBLES) if array.dtype == types.float32 else result

    return REAL(array, REAL), emit


@intrinsic
def gather_pairs(typing: Any, array: Any, indices: Any) -> Any:
    """`array[indices]` and `array[indices + 1]`, for words."""
    result = types.UniTuple(WORD, 2)

    def emit(context: Any, builder: ir.IRBuilder, sig: Any, values: Any) -> Any:
        data, pair = context.make_array(array)(context, builder, values[0]).data, ir.VectorType(INT64, 2)
        addresses = [builder.gep(data, [builder.extract_element(values[1], INT32(lane))]) for lane in range(WIDTH)]
        both = concatenate(builder, [builder.load(_as(builder, address, pair), align=8) for address in addresses])
        halves = [shuffle(builder, both, both, range(first, 2 * WIDTH, 2)) for first in (0, 1)]
        return context.make_tuple(builder, result, halves)

    return result(array, WORD), emit


@intrinsic
def prefetch(typing: Any, array: Any, indices: Any) -> Any:
    """Start to bring `array[indices]` into the cache."""

    def emit(context: Any, builder: ir.IRBuilder, sig: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        prototype = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, INT32, INT32, INT32])
        function = cgutils.get_or_insert_function(builder.module, prototype, "llvm.prefetch.p0")
        for lane in range(WIDTH):
            address = builder.gep(data, [builder.extract_element(values[1], INT32(lane))])
            to_read, keep, is_data = INT32(0), INT32(3), INT32(1)
            builder.call(function, [builder.bitcast(address, cgutils.voidptr_t), to_read, keep, is_data])

    return types.void(array, WORD), emit


def _transpose(builder: ir.IRBuilder, vectors: list[ir.Value]) -> list[ir.Value]:
    """Transpose each 4×4 square of four vectors."""

    def mix(a: ir.Value, b: ir.Value, picks: list[int]) -> ir.Value:
        return shuffle(builder, a, b, (start + pick for start in range(0, WIDTH, _GROUP) for pick in picks))

    evens, odds = [0, WIDTH, 2, WIDTH + 2], [1, WIDTH + 1, 3, WIDTH + 3]
    lows, highs = [0, 1, WIDTH, WIDTH + 1], [2, 3, WIDTH + 2, WIDTH + 3]
    a, b, c, d = vectors
    even, odd = (mix(a, b, evens), mix(c, d, evens)), (mix(a, b, odds), mix(c, d, odds))
    return [mix(*even, lows), mix(*odd, lows), mix(*even, highs), mix(*odd, highs)]


@intrinsic
def load_fields(typing: Any, array: Any, index: Any, stride: Any) -> Any:
    """Four consecutive fields of WIDTH records that lie `stride` apart, a record to a lane."""
    result = types.UniTuple(REAL, _GROUP)

    def emit(context: Any, builder: ir.IRBuilder, sig: Any, values: Any) -> Any:
        first = _address(context, builder, sig, values)
        addresses = [builder.gep(first, [builder.mul(values[2], values[2].type(i))]) for i in range(WIDTH)]
        quads = [builder.load(_as(builder, address, _QUAD), align=8) for address in addresses]
        vectors = [concatenate(builder, quads[row::_GROUP]) for row in range(_GROUP)]
        return context.make_tuple(builder, result, _transpose(builder, vectors))

    return result(array, types.int64, types.int64), emit


@intrinsic
def store_fields(typing: Any, array: Any, index: Any, records: Any, fields: Any) -> Any:
    """The reverse of `load_fields`, for records at `index + records[lane]`."""

    def emit(context: Any, builder: ir.IRBuilder, sig: Any, values: Any) -> Any:
        first = _address(context, builder, sig, values)
        starts = context.make_array(records)(context, builder, values[2]).data
        vectors = _transpose(builder, [builder.extract_value(values[3], field) for field in range(_GROUP)])
        for lane in range(WIDTH):
            square, row = divmod(lane, _GROUP)
            quad = shuffle(builder, vectors[row], vectors[row], range(square * _GROUP, (square + 1) * _GROUP))
            address = builder.gep(first, [builder.load(builder.gep(starts, [INT32(lane)]))])
            builder.store(quad, _as(builder, address, _QUAD), align=8)

    return types.void(array, types.int64, records, fields), emit
