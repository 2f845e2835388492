"""The functions that a gate needs, against mpmath."""

import mpmath
import numpy as np
import pytest

from deepzoom.kernels import numbers
from deepzoom.kernels.simd import WIDTH, from_parts, kernel, load, store

complex_exp, complex_log, complex_log1p, complex_sqrt = (
    getattr(numbers, f"complex_{name}") for name in ("exp", "log", "log1p", "sqrt")
)


@kernel
def functions(rows, out):
    z = from_parts(load(rows, 0), load(rows, WIDTH))
    root = complex_sqrt(z)
    results = complex_log(z), complex_log1p(z), complex_exp(complex_log(z)), root * root
    for row in range(len(results)):
        store(out, 2 * row * WIDTH, results[row].real)
        store(out, (2 * row + 1) * WIDTH, results[row].imag)


@pytest.mark.parametrize("exponent", [-14, -4, -3, -1, 0, 1, 12])
def test_they_keep_their_digits_at_any_size(exponent):
    rows = np.random.default_rng(exponent + 99).normal(size=(2, WIDTH)) * 10.0**exponent
    out = np.zeros((8, WIDTH))
    functions(rows.ravel(), out.ravel())
    z = rows[0] + 1j * rows[1]
    with mpmath.workdps(40):
        logs = [[complex(mpmath.log(one + mpmath.mpc(each))) for each in z] for one in (0, 1)]
    np.testing.assert_allclose(out[::2] + 1j * out[1::2], [*logs, z, z], rtol=2e-14)
