"""The reference orbit at full precision: Z → Z^k + C, rounded to wide doubles as it goes."""

import math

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
from deepzoom.kernels.numbers.scalars import StoredWide, Wide, keep, magnitude, recall, slope, top_bit, wide
from deepzoom.kernels.simd import Record, inline, kernel

RUNNING, CLOSED, ESCAPED, ATTRACTED = range(4)

# An error of 2^−GUARD_BITS pixels at every step adds up to nothing that shows.
GUARD_BITS = 56
_LEAST_BITS = 64
# Exterior orbits keep |dZₙ/dZ₁|·n² above about 1/e, even while they crawl past a parabolic point.
ATTRACTED_LOG2 = -6.0


class Watch(Record):
    """What is known of an orbit so far, and when it is to end."""

    power: int
    log2_spacing: float  # the finest detail that the orbit must resolve
    log2_reach: float  # the orbit closes once a disc this large covers 0
    n: int
    by_c: StoredWide  # dZₙ₊₁/dC
    by_z: StoredWide  # dZₙ₊₁/dZ₁
    bits: int  # after the point, for the next step
    digits: int  # held by the rows now
    ending: int


C_REAL, C_IMAG, REAL, IMAG, _SUM, _DIFFERENCE, _BASE_REAL, _BASE_IMAG, _SPARE, ROWS = range(FREE, FREE + 10)


@inline
def _observe(watch: Watch, Z: Wide) -> None:
    """Take in the next point: decide whether the orbit ends there, and how exact the next must be."""
    watch.n += 1
    by_c, size = recall(watch.by_c), magnitude(Z)
    stretch = slope(Z, watch.power)
    by_z = recall(watch.by_z) * stretch
    if size < watch.log2_reach + magnitude(by_c):
        watch.ending = CLOSED
    elif size > 0 and math.log2(abs(Z.mantissa)) + Z.exponent > 2 / (watch.power - 1):
        watch.ending = ESCAPED
    elif magnitude(by_z) + 2 * magnitude(wide(watch.n, 0)) < ATTRACTED_LOG2 - 4:
        watch.ending = ATTRACTED
    by_c = by_c * stretch + wide(1, 0)
    keep(watch.by_c, by_c)
    keep(watch.by_z, by_z)
    # An error here is as bad as moving C by that error over dZ/dC, so precision tapers off.
    watch.bits = max(int(GUARD_BITS - watch.log2_spacing - max(magnitude(by_c), 0.0)), _LEAST_BITS)


@kernel
def observe(watches: np.ndarray, orbit: np.ndarray) -> None:
    """Take in a point that the caller has computed and stored."""
    _observe(watches[0], recall(orbit[watches[0].n + 1]))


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
def extend_orbit(watches: np.ndarray, rows: np.ndarray, orbit: np.ndarray, until: int) -> None:
    """Continue the orbit to index `until`, or to its end."""
    watch: Watch = watches[0]
    while watch.n < until and watch.ending == RUNNING:
        digits = _digits_for(watch.bits)
        for at in range(POINT + watch.digits + 1, POINT + digits + 1):
            rows[REAL, at] = rows[IMAG, at] = rows[_SUM, at] = rows[_DIFFERENCE, at] = 0
        watch.digits = digits
        _step(rows, watch.power, digits)
        Z = rounded(rows, REAL, IMAG, digits)
        keep(orbit[watch.n + 1], Z)
        _observe(watch, Z)


def start_rows(real: int, imag: int, digits: int) -> np.ndarray:
    """The rows for the orbit of C = (real + i·imag)·2^(−DIGIT_BITS·digits)."""
    rows = digit_table(ROWS, digits)
    write_digits(rows[C_REAL], real, digits)
    write_digits(rows[C_IMAG], imag, digits)
    return rows


def latest_point(rows: np.ndarray, digits: int) -> tuple[int, int]:
    """The parts of Z, in the same units."""
    return read_digits(rows[REAL], digits), read_digits(rows[IMAG], digits)
