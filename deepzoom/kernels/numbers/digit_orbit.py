"""An orbit by long multiplication: Z → Z^k + C, rounded to floatexp as it goes."""

import numpy as np

from deepzoom.kernels.numbers.digits import (
    DIGIT_BITS,
    FIRST,
    FREE,
    MASK,
    POINT,
    SECOND,
    WHOLE,
    digit_table,
    multiply,
    read_digits,
    rounded,
    write_digits,
)
from deepzoom.kernels.numbers.floatexps import store_floatexp, top_bit
from deepzoom.kernels.numbers.orbit_state import RUNNING, OrbitState, record_point
from deepzoom.kernels.simd import inline, kernel

C_REAL, C_IMAG, REAL, IMAG, _SUM, _DIFFERENCE, _BASE_REAL, _BASE_IMAG, _SPARE, ROWS = range(FREE, FREE + 10)


@inline
def _carry(rows: np.ndarray, real: int, imag: int, imag_factor: int, c_factor: int, digits: int) -> None:
    """Z = real + i·imag_factor·imag + c_factor·C, with the sum and difference of its parts."""
    x = y = total = gap = 0
    for i in range(POINT + digits, POINT, -1):
        at = np.uint64(i)
        x += rows[real, at] + (rows[C_REAL, at] & -c_factor)
        y += imag_factor * rows[imag, at] + (rows[C_IMAG, at] & -c_factor)
        x_digit, y_digit = x & MASK, y & MASK
        total += x_digit + y_digit
        gap += x_digit - y_digit
        rows[REAL, at], rows[IMAG, at] = x_digit, y_digit
        rows[_SUM, at], rows[_DIFFERENCE, at] = total & MASK, gap & MASK
        x, y, total, gap = x >> DIGIT_BITS, y >> DIGIT_BITS, total >> DIGIT_BITS, gap >> DIGIT_BITS
    x += rows[real, WHOLE] + c_factor * rows[C_REAL, WHOLE]
    y += imag_factor * rows[imag, WHOLE] + c_factor * rows[C_IMAG, WHOLE]
    rows[REAL, WHOLE], rows[IMAG, WHOLE] = x, y
    rows[_SUM, WHOLE], rows[_DIFFERENCE, WHOLE] = total + x + y, gap + x - y


@inline
def _square(rows: np.ndarray, c_factor: int, digits: int) -> None:
    multiply(rows, _SUM, _DIFFERENCE, REAL, IMAG, digits)
    _carry(rows, FIRST, SECOND, 2, c_factor, digits)


@inline
def _times_base(rows: np.ndarray, c_factor: int, digits: int) -> None:
    for part in range(2):
        multiply(rows, REAL, _BASE_REAL + part, IMAG, _BASE_IMAG - part, digits)
        target, sign = (FIRST, 1) if part else (_SPARE, -1)
        for at in range(POINT + digits + 1):
            rows[target, at] = rows[FIRST, at] + sign * rows[SECOND, at]
    _carry(rows, _SPARE, FIRST, 1, c_factor, digits)


@inline
def _step(rows: np.ndarray, power: int, digits: int) -> None:
    """Z = Z^power + C, by squaring and multiplying."""
    if power & (power - 1):
        for at in range(POINT + digits + 1):
            rows[_BASE_REAL, at], rows[_BASE_IMAG, at] = rows[REAL, at], rows[IMAG, at]
    bit = top_bit(power) >> 1
    while bit:
        _square(rows, int(bit == 1 and not power & 1), digits)
        if power & bit:
            _times_base(rows, int(bit == 1), digits)
        bit >>= 1


def digits_for(bits: int) -> int:
    return (bits + 12) // DIGIT_BITS + 2  # one spoilt by truncation, and room for the rounding of the rest


_digits_for = inline(digits_for)


@kernel
def extend_by_digits(one_state: np.ndarray, rows: np.ndarray, orbit: np.ndarray, until: int) -> None:
    """Continue the orbit to index `until`, or to its end."""
    state: OrbitState = one_state[0]
    while state.index < until and state.ending == RUNNING:
        digits = _digits_for(state.bits)
        for at in range(POINT + state.digits + 1, POINT + digits + 1):
            rows[REAL, at] = rows[IMAG, at] = rows[_SUM, at] = rows[_DIFFERENCE, at] = 0
        state.digits = digits
        _step(rows, state.power, digits)
        Z = rounded(rows, REAL, IMAG, digits)
        store_floatexp(orbit[state.index + 1], Z)
        record_point(state, Z)


def start_digits(real: int, imag: int, digits: int) -> np.ndarray:
    """The rows for the orbit of C = (real + i·imag)·2^(−DIGIT_BITS·digits)."""
    rows = digit_table(ROWS, digits)
    write_digits(rows[C_REAL], real, digits)
    write_digits(rows[C_IMAG], imag, digits)
    return rows


def restart_digits(rows: np.ndarray, real: int, imag: int, digits: int) -> None:
    """Set Z, in the same units."""
    for row, value in ((REAL, real), (IMAG, imag), (_SUM, real + imag), (_DIFFERENCE, real - imag)):
        write_digits(rows[row], value, digits)


def latest_digits(rows: np.ndarray, digits: int) -> tuple[int, int]:
    """The parts of Z, in the same units."""
    return read_digits(rows[REAL], digits), read_digits(rows[IMAG], digits)
