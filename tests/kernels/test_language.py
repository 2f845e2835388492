"""The vector language, name by name, against NumPy and Python's integers."""

import numpy as np
import pytest

from deepzoom.kernels import simd as v
from deepzoom.kernels.simd import QUAD, WIDTH, kernel
from deepzoom.kernels.simd.self_check import language_is_right


@pytest.fixture(params=range(5))
def rng(request):
    return np.random.default_rng(request.param)


@v.inline
def store_all(out, results):
    for row in range(len(results)):
        v.store(out, row * WIDTH, results[row])


@kernel
def real_functions(rows, out):
    x, y = v.load(rows, 0), v.load(rows, WIDTH)
    size = v.norm(x)
    arithmetic = x + y, x - y, x * y, x / y, 2.0 - x, 3.0 / y, -x, v.muladd(x, y, 1.5), size, v.sqrt(size)
    choices = v.maximum(x, y), v.minimum(x, y), v.where((x <= y) | (x >= 1.0), x, 7.0), v.where(v.equal(x, x), 1.0, y)
    sums = (
        v.broadcast(v.total(x)),
        v.broadcast(v.lane(y, 3)),
        v.lane_numbers() + v.count(x < y) + int(v.any_lane(x > 1e9)),
    )
    exponents = v.exponent(size), v.power_of_two(v.exponent(size))
    rough = v.half_exponent(size), v.rough_log2_root(size), v.rough_minimum(size, v.norm(y))
    store_all(out, arithmetic + choices + sums + exponents + rough)


def test_real_lanes(rng):
    x, y = rows = rng.normal(size=(2, WIDTH)) * 10.0 ** rng.integers(-8, 9, (2, WIDTH))
    out = np.zeros((22, WIDTH))
    real_functions(rows.ravel(), out.ravel())
    exponent = np.frexp(x * x)[1] - 1
    expected = [x + y, x - y, x * y, x / y, 2 - x, 3 / y, -x, x * y + 1.5, x * x, abs(x)]
    expected += [np.maximum(x, y), np.minimum(x, y), np.where((x <= y) | (x >= 1), x, 7), 1]
    expected += [x.sum(), y[3], np.arange(WIDTH) + (x < y).sum() + (x > 1e9).any(), exponent, 2.0**exponent]
    np.testing.assert_allclose(out[:-3], np.broadcast_arrays(*expected), rtol=1e-13)
    half, rough, least = out[-3:]
    assert np.all((half == half.round()) & (abs(half - np.log2(abs(x))) <= 0.5))
    np.testing.assert_allclose(rough + 0.025, np.log2(abs(x)), rtol=0, atol=0.0251)
    np.testing.assert_allclose(least, np.minimum(x * x, y * y), rtol=2.0**-19)


@kernel
def edge_cases(rows, out):
    x = v.load(rows, 0)
    store_all(out, (v.maximum(x, 1.0), v.minimum(x, 1.0), v.where(v.equal(x, x), 1.0, 0.0), v.rough_log2_root(x)))
    v.store(out, 4 * WIDTH, v.power_of_two(v.load(rows, WIDTH)))


def test_zero_infinity_and_nan():
    rows = np.array([np.resize([np.nan, np.inf, 0], WIDTH), np.resize([1023, -1022, -1023, -1e12], WIDTH)])
    out = np.zeros((5, WIDTH))
    edge_cases(rows.ravel(), out.ravel())
    assert out[:3, :3].tolist() == [[1, np.inf, 1], [1, 1, 0], [0, 1, 1]]
    assert min(out[3, :2]) >= 512
    assert out[3, 2] == -511.5
    assert out[4, :4].tolist() == [2.0**1023, 2.0**-1022, 0, 0]


@kernel
def complex_functions(rows, scalar, out):
    a = v.from_parts(v.load(rows, 0), v.load(rows, WIDTH))
    b = v.from_parts(v.load(rows, 2 * WIDTH), v.load(rows, 3 * WIDTH))
    plain = a + b, a - b, a * b, a * scalar, scalar - a, a * b.real, a + b.imag, v.broadcast(scalar)
    fused = v.muladd(a, b, a), v.muladd(a, scalar, b), v.muladd(b.real, a, scalar)
    results = plain + fused + (v.where(a.real < 0.0, a, b), v.from_parts(v.norm(a), 0.0))
    for row in range(len(results)):
        v.store(out, 2 * row * WIDTH, results[row].real)
        v.store(out, (2 * row + 1) * WIDTH, results[row].imag)


def test_complex_lanes(rng):
    rows, scalar = rng.normal(size=(4, WIDTH)), complex(*rng.normal(size=2))
    a, b = rows[::2] + 1j * rows[1::2]
    out = np.zeros((26, WIDTH))
    complex_functions(rows.ravel(), scalar, out.ravel())
    expected = [a + b, a - b, a * b, a * scalar, scalar - a, a * b.real, a + b.imag, scalar]
    expected += [a * b + a, a * scalar + b, b.real * a + scalar, np.where(a.real < 0, a, b), abs(a) ** 2]
    np.testing.assert_allclose(out[::2] + 1j * out[1::2], np.broadcast_arrays(*expected), atol=1e-14)


@kernel
def word_functions(words, factors, indices, out):
    a, b = v.load_words(words, 0), v.load_words(words, WIDTH)
    x, y = v.load_words(factors, 0), v.load_words(factors, WIDTH)
    plain = a + b, a - b, 5 - a, a * b, a & b, a << 7, a >> 7, v.maximum(x, y), v.broadcast_word(9)
    quarters = v.add_quarters(a, b), v.subtract_quarters(a, b), v.weigh_quarters(a, b & 0x7FFF)
    products = v.add_low_product(x, x, y), v.add_high_product(x, x, y)
    store_all(out, plain + quarters + products + v.gather_pairs(words, v.load_words(indices, 0)))


def test_word_lanes(rng):
    a, b = words = rng.integers(-(2**63), 2**63, (2, WIDTH))
    x, y = factors = rng.integers(2**v.FACTOR_BITS, size=(2, WIDTH))
    indices = rng.integers(2 * WIDTH - 1, size=WIDTH)
    out = np.zeros((16, WIDTH), np.int64)
    word_functions(words.ravel(), factors.ravel(), indices, out.ravel())
    a16, b16 = words.view(np.int16)
    weighed = ((a16 * np.repeat(b & 0x7FFF, 4) + 2**14) >> 15).astype(np.int16)
    product = x.astype(object) * y.astype(object)
    expected = [a + b, a - b, 5 - a, a * b, a & b, a << 7, a >> 7 & 2**57 - 1, np.maximum(x, y), [9] * WIDTH]
    expected += [each.view(np.int64) for each in (a16 + b16, a16 - b16, weighed)]
    expected += [x + product % 2**52, x + (product >> 52), words.ravel()[indices], words.ravel()[indices + 1]]
    assert out.tolist() == [list(row) for row in expected]


@kernel
def long_sums(a, b, c, d):
    total = v.add_sums(v.add_product(v.long_sum(3), a, b), v.add_product(v.long_sum(-5), c, d))
    total, low = v.split_sum(total, 58)
    total, middle = v.split_sum(total, 58)
    return low, middle, v.split_sum(total, 64)[1]


def test_long_sums(rng):
    a, b, c, d = rng.integers(-(2**62), 2**62, 4).tolist()
    total = a * b + c * d - 2
    assert long_sums(a, b, c, d) == (total % 2**58, (total >> 58) % 2**58, total >> 116)


@kernel
def move_fields(records, starts, rows, copies, wholes):
    fields = v.load_fields(records, 1, starts, 0)
    store_all(rows, fields)
    v.store_fields(copies, 2, starts, 0, fields)
    v.store_whole(wholes, 0, v.lane_numbers() * 3.0)
    bits = v.matches(wholes, 6)
    return bits, v.lowest_bit(bits)


def test_records_and_whole_numbers(rng):
    records, order = rng.normal(size=(WIDTH, 7)), rng.permutation(WIDTH)
    rows, copies = np.zeros((QUAD, WIDTH)), np.zeros_like(records)
    wholes = rng.integers(5, 8, 64, np.int32)
    bits, lowest = move_fields(records.ravel(), (7 * order).astype(np.int32), rows.ravel(), copies.ravel(), wholes)
    assert np.array_equal(rows, records[order, 1:5].T)
    assert np.array_equal(copies, np.pad(records[:, 1:5], ((0, 0), (2, 1))))
    assert wholes[:WIDTH].tolist() == list(range(0, 3 * WIDTH, 3))
    assert (bits % 2**64, lowest) == (sum(1 << int(at) for at in np.flatnonzero(wholes == 6)), 2)


@kernel
def cell_functions(cells, out):
    a, b, c, d = v.load_cell(cells, 0), v.load_cell(cells, 1), v.load_cell(cells, 2), v.load_cell(cells, 3)
    plain = a + b, a - b, a * b, a * 2j, v.muladd(a, b, c), v.times_i(a), v.conjugate(a), v.square(a)
    results = plain + (v.shifted(a, b), v.widest(a, b)) + v.transposed(a, b, c, d)  # noqa: RUF005
    for index in range(len(results)):
        v.store_cell(out, index, results[index])
    return v.largest_part(a)


def test_cells(rng):
    cells, out = rng.normal(size=(4, 2, 4)), np.zeros((14, 2, 4))
    largest = cell_functions(cells.ravel(), out.ravel())
    a, b, c, _ = square = cells[:, 0] + 1j * cells[:, 1]
    widest = np.maximum(a.real, abs(b.real)) + 1j * np.maximum(a.imag, abs(b.imag))
    expected = [a + b, a - b, a * b, a * 2j, a * b + c, a * 1j, a.conj(), a * a, [*a[1:], b[0]], widest, *square.T]
    np.testing.assert_allclose(out[:, 0] + 1j * out[:, 1], expected, atol=1e-14)
    assert largest == cells[0].max()


def test_the_check_that_a_new_numba_gets():
    assert language_is_right()
