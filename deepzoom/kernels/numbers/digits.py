"""Long fixed-point numbers, multiplied a vector of digits at a time.

A number is a row of a table of int64. `row[WHOLE]` is its signed integer part, and `row[POINT + i]`,
from i = 1, is an unsigned digit of weight 2^(−DIGIT_BITS·i). Zeros before the point let loads run off the
front. Products keep only their leading half, which is all that fixed point needs.
"""

import numpy as np

from deepzoom.kernels.numbers.floatexps import FloatExp, in_range, scaled, two_to
from deepzoom.kernels.simd import (
    FACTOR_BITS,
    HAS_AVX2,
    HAS_IFMA,
    WIDTH,
    add_high_product,
    add_low_product,
    broadcast_word,
    inline,
    load_words,
    store,
)

DIGIT_BITS = FACTOR_BITS
MASK = (1 << DIGIT_BITS) - 1
WHOLE, POINT = 0, 2 * WIDTH
# Past 4095 digits a column's sum overflows. Without IFMA, GMP's cleverer products win sooner.
MOST_DIGITS = 4095 if HAS_IFMA else 1000 if HAS_AVX2 else 300

# The rows that `multiply` uses, and the first that is free for its caller.
FIRST, SECOND, _FIRST_LOW, _FIRST_HIGH, _SECOND_LOW, _SECOND_HIGH, FREE = range(7)


def digit_table(rows: int, digits: int) -> np.ndarray:
    return np.zeros((rows, POINT + digits + 2 * WIDTH), np.int64)


def write_digits(row: np.ndarray, value: int, digits: int) -> None:
    """Set a row to value·2^(−DIGIT_BITS·digits)."""
    row[WHOLE] = value >> (DIGIT_BITS * digits)
    for i in range(digits, 0, -1):
        row[POINT + i] = value & MASK
        value >>= DIGIT_BITS


def read_digits(row: np.ndarray, digits: int) -> int:
    """The reverse of `write_digits`."""
    value = int(row[WHOLE])
    for digit in row[POINT + 1 : POINT + digits + 1].tolist():
        value = (value << DIGIT_BITS) + digit
    return value


@inline
def _fold(rows: np.ndarray, result: int, low: int, high: int, a: int, b: int, digits: int) -> None:
    """Gather the sums of a·b into columns, and add the terms of the integer parts."""
    whole_a, whole_b = rows[a, WHOLE], rows[b, WHOLE]
    for at in range(POINT, POINT + digits + 1, WIDTH):
        column = (load_words(rows[low], at) & MASK) + (load_words(rows[low], at + 1) >> DIGIT_BITS)
        column = column + (load_words(rows[high], at + 1) & MASK) + (load_words(rows[high], at + 2) >> DIGIT_BITS)
        store(rows[result], at, column + whole_a * load_words(rows[b], at) + whole_b * load_words(rows[a], at))
    rows[result, WHOLE] = whole_a * whole_b + rows[result, POINT]


@inline
def multiply(rows: np.ndarray, a: int, b: int, c: int, d: int, digits: int) -> None:
    """Put a·b in FIRST and c·d in SECOND, with carries still to be made. The last digit is not reliable.

    Two products at once keep enough sums in flight to fill the multipliers.
    """
    zero = broadcast_word(0)
    for last in range(digits, 0, -WIDTH):
        at = POINT + last - WIDTH + 1
        first_low = first_high = second_low = second_high = zero
        for i in range(1, last):
            digit = rows[a, np.uint64(POINT + i)]
            others = load_words(rows[b], at - i)
            first_low = add_low_product(first_low, digit, others)
            first_high = add_high_product(first_high, digit, others)
            digit = rows[c, np.uint64(POINT + i)]
            others = load_words(rows[d], at - i)
            second_low = add_low_product(second_low, digit, others)
            second_high = add_high_product(second_high, digit, others)
        store(rows[_FIRST_LOW], at, first_low)
        store(rows[_FIRST_HIGH], at, first_high)
        store(rows[_SECOND_LOW], at, second_low)
        store(rows[_SECOND_HIGH], at, second_high)
    for row in range(_FIRST_LOW, FREE):  # a longer product may have left sums past the end
        store(rows[row], POINT + digits + 1, zero)
    _fold(rows, FIRST, _FIRST_LOW, _FIRST_HIGH, a, b, digits)
    _fold(rows, SECOND, _SECOND_LOW, _SECOND_HIGH, c, d, digits)


@inline
def rounded(rows: np.ndarray, real: int, imag: int, digits: int) -> FloatExp:
    """Two rows as one complex number, to double precision however small it is."""
    x, y = float(rows[real, WHOLE]), float(rows[imag, WHOLE])
    i = 0
    while i < digits and abs(x) + abs(y) < 2.0**60:
        i += 1
        x = x * 2.0**DIGIT_BITS + rows[real, np.uint64(POINT + i)]
        y = y * 2.0**DIGIT_BITS + rows[imag, np.uint64(POINT + i)]
    if DIGIT_BITS * i < 160:  # ordinary numbers share the exponent 0
        return in_range(scaled(complex(x, y), two_to(-DIGIT_BITS * i)), 0)
    return in_range(complex(x, y), -DIGIT_BITS * i)
