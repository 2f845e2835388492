"""The instructions behind what only cells do."""

import functools

from llvmlite import ir
from llvmlite.ir import IRBuilder, Value
from numba import types

from deepzoom.kernels.simd import language
from deepzoom.kernels.simd.vectors import ARRAY, CELL, INT32, Pair, call, define, emits, shuffle

_PART = ir.VectorType(ir.DoubleType(), 4)


def _places(builder: IRBuilder, data: Value, index: Value) -> list[Value]:
    cells = builder.bitcast(data, ir.ArrayType(_PART, 2).as_pointer())
    return [builder.gep(cells, [index, INT32(part)]) for part in (0, 1)]


@emits(language.load_cell, CELL, ARRAY, types.int64)
def _load(builder: IRBuilder, data: Value, index: Value) -> Pair:
    return [builder.load(place, align=8) for place in _places(builder, data, index)]


@emits(language.store_cell, types.void, ARRAY, types.int64, CELL)
def _store(builder: IRBuilder, data: Value, index: Value, cell: Pair) -> None:
    for part, place in zip(cell, _places(builder, data, index), strict=True):
        builder.store(part, place, align=8)


define(language.times_i, CELL, (CELL,), lambda builder, a: (builder.fneg(a[1]), a[0]))
define(language.conjugate, CELL, (CELL,), lambda builder, a: (a[0], builder.fneg(a[1])))
define(
    language.shifted,
    CELL,
    (CELL, CELL),
    lambda builder, a, b: [shuffle(builder, a[i], b[i], range(1, 5)) for i in (0, 1)],
)


@emits(language.square, CELL, CELL)
def _square(builder: IRBuilder, a: Pair) -> Pair:
    x, y = a
    return call(builder, "llvm.fmuladd.v4f64", x, x, builder.fneg(builder.fmul(y, y))), builder.fmul(
        builder.fadd(x, x), y
    )


@emits(language.transposed, types.UniTuple(CELL, 4), CELL, CELL, CELL, CELL)
def _transposed(builder: IRBuilder, *cells: Pair) -> list[Pair]:
    def columns(a: Value, b: Value, c: Value, d: Value) -> list[Value]:
        mixed = [
            (shuffle(builder, a, b, picks), shuffle(builder, c, d, picks)) for picks in ([0, 4, 2, 6], [1, 5, 3, 7])
        ]
        return [
            shuffle(builder, upper, lower, picks) for picks in ([0, 1, 4, 5], [2, 3, 6, 7]) for upper, lower in mixed
        ]

    return list(zip(*(columns(*(cell[part] for cell in cells)) for part in (0, 1)), strict=True))


def _greater(builder: IRBuilder, a: Value, b: Value) -> Value:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@emits(language.widest, CELL, CELL, CELL)
def _widest(builder: IRBuilder, bound: Pair, a: Pair) -> Pair:
    return [_greater(builder, call(builder, "llvm.fabs.v4f64", a[i]), bound[i]) for i in (0, 1)]


@emits(language.largest_part, types.float64, CELL)
def _largest_part(builder: IRBuilder, a: Pair) -> Value:
    both = _greater(builder, *a)
    return functools.reduce(
        functools.partial(_greater, builder), (builder.extract_element(both, INT32(i)) for i in range(4))
    )
