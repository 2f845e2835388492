"""The narrow lanes, against NumPy."""

import numpy as np
import pytest

from deepzoom.kernels import simd as v
from deepzoom.kernels.simd import SHORTS, SINGLES, kernel


@pytest.fixture(params=range(3))
def rng(request):
    return np.random.default_rng(request.param)


@kernel
def short_functions(rows, out, low_bytes):
    a, b = v.load_shorts(rows, 0), v.load_shorts(rows, SHORTS)
    results = a + b, a - 7, a * b, a & b, a << 3, a >> 3, v.at_least(a, b), v.at_most(a, 5), v.if_less(a, b, 1, a)
    for row in range(len(results)):
        v.store_narrow(out, row * SHORTS, results[row])
    v.store_narrow(low_bytes, 0, a)


def test_shorts(rng):
    a, b = rows = rng.integers(-(2**15) + 1, 2**15, (2, SHORTS), np.int16)
    out, low_bytes = np.zeros((9, SHORTS), np.int16), np.zeros(SHORTS, np.uint8)
    short_functions(rows, out, low_bytes)
    product = a.astype(int) * b + 2**14 >> 15
    expected = a + b, a - 7, product, a & b, a << 3, a >> 3, np.maximum(a, b), np.minimum(a, 5), np.where(a < b, 1, a)
    assert np.array_equal(out, expected)
    assert np.array_equal(low_bytes, a & 255)


@kernel
def single_functions(indices, table, codes, out):
    at = v.load_ints(indices, 0)
    x, y, z, w = v.gather_rows(table, at)
    reals = x + y, 2.0 - z, x * w, 1.0 / y, v.gather_singles(table, at), v.at_least(x, y), v.if_less(x, 0.0, y, 3.0)
    wholes = (v.gather_ints(codes, at) * 3 - at) & 1023, v.truncated(x * 100.0), v.bits_of(x) >> 23
    results = reals + (v.singles(wholes[0]), v.singles(wholes[1]), v.from_bits(wholes[2] << 23))  # noqa: RUF005
    for row in range(len(results)):
        v.store_narrow(out, row * SINGLES, results[row])
    return v.any_less(x, -1.0)


def test_singles_and_ints(rng):
    at, table = rng.integers(20, size=SINGLES, dtype=np.int32), rng.normal(size=(20, 4)).astype(np.float32)
    codes, out = rng.integers(2**16, size=20, dtype=np.uint16), np.zeros((10, SINGLES), np.float32)
    has_less = single_functions(at, table, codes, out)
    x, y, z, w = table[at].T
    expected = [x + y, 2 - z, x * w, 1 / y, table.flat[at], np.maximum(x, y), np.where(x < 0, y, 3)]
    expected += [(codes[at].astype(int) * 3 - at) & 1023, np.trunc(x * 100), np.ldexp(np.sign(x), np.frexp(x)[1] - 1)]
    np.testing.assert_allclose(out, expected, rtol=1e-6)
    assert has_less == (x < -1).any()
