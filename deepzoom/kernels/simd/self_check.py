"""Kernels that use every kind of thing in the language, and NumPy's values for them."""

import math
import operator
from typing import Protocol, Self

import numpy as np

from deepzoom.kernels.simd import language as v, narrow
from deepzoom.kernels.simd.cpu import WIDTH
from deepzoom.kernels.simd.fields import packet_view, row_count, rows_of
from deepzoom.kernels.simd.jit import compiled, inline
from deepzoom.kernels.simd.language import QUAD, ComplexLanes, Lanes
from deepzoom.kernels.simd.scalars import PairType

_WORD = 0x0123_4567_89AB_CDEF


class _Values:
    z: ComplexLanes
    x: Lanes
    y: Lanes
    # The results.
    product: ComplexLanes
    quotient: Lanes
    chosen: Lanes
    scaled: Lanes
    gathered: Lanes
    scalars: Lanes


class _Ratio(Protocol):
    top: float
    bottom: int

    def __mul__(self, other: Self) -> Self: ...


_values_at = packet_view(_Values, WIDTH)
_ratios = PairType(_Ratio)
_ratio = _ratios.make
_ratios.define(operator.mul, lambda a, b: _ratio(a.top * b.top, a.bottom * b.bottom))


@inline
def _lane_arithmetic(values: _Values) -> None:
    z, x, y = values.z, values.x, values.y
    values.product = v.muladd(z, z, v.from_parts(x, -y)) * 1j
    values.quotient = v.sqrt(v.norm(z)) / (1.0 + x)
    values.chosen = v.where((x < y) & ~(x > 2.5), v.maximum(x, 1.0), v.minimum(x, y) - 1.0)
    values.scaled = x * v.power_of_two(-v.exponent(x))


@compiled
def _exercise(array: np.ndarray, starts: np.ndarray, words: np.ndarray, cells: np.ndarray) -> None:
    values = _values_at(array, 0)
    _lane_arithmetic(values)
    values.gathered = v.load_fields(array, 1, starts, 0)[QUAD - 1]
    ratio = _ratio(1.5, 2) * _ratio(3.0, 5)
    low_bits = v.split_sum(v.add_product(v.long_sum(1), _WORD, -_WORD), 20)[1]
    values.scalars = v.lane_numbers() + (v.total(values.x) + v.count(values.x > 1.0) + ratio.top / ratio.bottom)
    v.store(words, 0, ((v.load_words(words, 0) * 3 + low_bits) >> 2) & 0xFFFFFF)
    v.store_cell(cells, 0, v.times_i(v.square(v.load_cell(cells, 0))))


@compiled
def _exercise_narrow(indices: np.ndarray, table: np.ndarray, shorts: np.ndarray) -> None:
    at = narrow.load_ints(indices, 0)
    x, y, _, z = narrow.gather_rows(table, at)
    narrow.store_narrow(table, 0, narrow.at_least(x * y, z) + narrow.singles(narrow.truncated(y * 9.0) - at))
    narrow.store_narrow(shorts, 0, (narrow.load_shorts(shorts, 0) * 2**13 - 5) >> 1)


def _narrow_lanes_are_right() -> bool:
    rng = np.random.default_rng(0)
    at = rng.permutation(narrow.SINGLES).astype(np.int32)
    table = rng.normal(size=(narrow.SINGLES, 4)).astype(np.float32)
    shorts = rng.integers(-9999, 9999, narrow.SHORTS, np.int16)
    x, y, _, z = table[at].T
    expected_singles = np.maximum(x * y, z) + np.trunc(y * 9) - at
    expected_shorts = ((shorts + 2 >> 2) - 5) >> 1
    _exercise_narrow(at, table, shorts)
    return np.allclose(table.flat[: narrow.SINGLES], expected_singles) and np.array_equal(shorts, expected_shorts)


def language_is_right() -> bool:
    rng = np.random.default_rng(0)
    rows = rng.uniform(0.1, 4, (row_count(_Values), WIDTH))
    starts = rng.permutation(WIDTH).astype(np.int32)
    words = rng.integers(2**40, size=WIDTH)
    cells = rng.normal(size=8)

    real, imag, x, y = rows[:4]
    z = real + 1j * imag
    product = (z * z + (x - 1j * y)) * 1j
    cell = 1j * (cells[:4] + 1j * cells[4:]) ** 2
    expected_rows = [
        product.real,
        product.imag,
        abs(z) / (1 + x),
        np.where((x < y) & (x <= 2.5), np.maximum(x, 1), np.minimum(x, y) - 1),
        2 * np.frexp(x)[0],
        rows.ravel()[starts + QUAD],
        np.arange(WIDTH) + math.fsum(x) + np.count_nonzero(x > 1) + 0.45,
    ]
    expected_words = (words * 3 + (1 - _WORD**2) % 2**20) >> 2 & 0xFFFFFF

    _exercise(rows.ravel(), starts, words, cells)
    return (
        np.allclose(rows[rows_of(_Values)["product"] :], expected_rows, rtol=1e-12, atol=1e-12)
        and np.array_equal(words, expected_words)
        and np.allclose(cells, [*cell.real, *cell.imag], rtol=1e-12, atol=1e-12)
        and _narrow_lanes_are_right()
    )
