"""Long fixed-point numbers, multiplied a vector of digits at a time.

A number is a row of a table of int64. `row[WHOLE]` is its signed integer part, and `row[POINT + i]`,
from i = 1, is an unsigned digit of weight 2^(−BITS·i). Zeros before the point let loads run off the
front. Products keep only their leading half, which is all that fixed point needs.
"""

from typing import Any

import numpy as np

from deepzoom.kernels.cpu import HAS_AVX2, HAS_IFMA, WIDTH
from deepzoom.kernels.jit import inline
from deepzoom.kernels.lanes import spread_word
from deepzoom.kernels.memory import load, store
from deepzoom.kernels.vectors import WORD, WORDS, call, concatenate, constant, primitive, shuffle
from deepzoom.kernels.wide import Wide, scaled, tidy, two_to

BITS = 52 if HAS_IFMA else 26
MASK = (1 << BITS) - 1
WHOLE, POINT = 0, 2 * WIDTH
# Past 4095 digits a column's sum overflows. Without IFMA, GMP's cleverer products win sooner.
MOST_DIGITS = 4095 if HAS_IFMA else 1000 if HAS_AVX2 else 300

# The rows that `multiply` uses, and the first that is free for its caller.
FIRST, SECOND, _FIRST_LOW, _FIRST_HIGH, _SECOND_LOW, _SECOND_HIGH, FREE = range(7)


def table(rows: int, digits: int) -> np.ndarray:
    return np.zeros((rows, POINT + digits + 2 * WIDTH), np.int64)


def write(row: np.ndarray, value: int, digits: int) -> None:
    """Set a row to value·2^(−BITS·digits)."""
    row[WHOLE] = value >> (BITS * digits)
    for i in range(digits, 0, -1):
        row[POINT + i] = value & MASK
        value >>= BITS


def read(row: np.ndarray, digits: int) -> int:
    """The reverse of `write`."""
    value = int(row[WHOLE])
    for digit in row[POINT + 1 : POINT + digits + 1].tolist():
        value = (value << BITS) + digit
    return value


def _ifma(builder: Any, half: str, *operands: Any) -> Any:
    parts = [[shuffle(builder, v, v, range(at, at + 8)) for v in operands] for at in range(0, WIDTH, 8)]
    return concatenate(builder, [call(builder, f"llvm.x86.avx512.vpmadd52{half}.uq.512", *p) for p in parts])


@primitive(WORD, WORD, WORD, WORD)
def _add_low(builder: Any, total: Any, a: Any, b: Any) -> Any:
    """total + the low 52 bits of a·b."""
    if HAS_IFMA:
        return _ifma(builder, "l", total, a, b)
    half = constant(WORDS, 0xFFFFFFFF)  # tells LLVM that a 32-bit multiplier will do
    return builder.add(total, builder.mul(builder.and_(a, half), builder.and_(b, half)))


@primitive(WORD, WORD, WORD, WORD)
def _add_high(builder: Any, total: Any, a: Any, b: Any) -> Any:
    """total + the rest of a·b, of which 26-bit digits have none."""
    return _ifma(builder, "h", total, a, b) if HAS_IFMA else total


@inline
def _fold(rows: np.ndarray, result: int, low: int, high: int, a: int, b: int, digits: int) -> None:
    """Gather the sums of a·b into columns, and add the terms of the integer parts."""
    whole_a, whole_b = rows[a, WHOLE], rows[b, WHOLE]
    for at in range(POINT, POINT + digits + 1, WIDTH):
        column = (load(rows[low], at) & MASK) + (load(rows[low], at + 1) >> BITS)
        column = column + (load(rows[high], at + 1) & MASK) + (load(rows[high], at + 2) >> BITS)
        store(rows[result], at, column + whole_a * load(rows[b], at) + whole_b * load(rows[a], at))
    rows[result, WHOLE] = whole_a * whole_b + rows[result, POINT]


@inline
def multiply(rows: np.ndarray, a: int, b: int, c: int, d: int, digits: int) -> None:
    """Put a·b in FIRST and c·d in SECOND, with carries still to be made. The last digit is not reliable.

    Two products at once keep enough sums in flight to fill the multipliers.
    """
    zero = spread_word(0)
    for last in range(digits, 0, -WIDTH):
        at = POINT + last - WIDTH + 1
        first_low = first_high = second_low = second_high = zero
        for i in range(1, last):
            digit, others = rows[a, np.uint64(POINT + i)], load(rows[b], at - i)
            first_low, first_high = _add_low(first_low, digit, others), _add_high(first_high, digit, others)
            digit, others = rows[c, np.uint64(POINT + i)], load(rows[d], at - i)
            second_low, second_high = _add_low(second_low, digit, others), _add_high(second_high, digit, others)
        store(rows[_FIRST_LOW], at, first_low)
        store(rows[_FIRST_HIGH], at, first_high)
        store(rows[_SECOND_LOW], at, second_low)
        store(rows[_SECOND_HIGH], at, second_high)
    for row in range(_FIRST_LOW, FREE):  # a longer product may have left sums past the end
        store(rows[row], POINT + digits + 1, zero)
    _fold(rows, FIRST, _FIRST_LOW, _FIRST_HIGH, a, b, digits)
    _fold(rows, SECOND, _SECOND_LOW, _SECOND_HIGH, c, d, digits)


@inline
def rounded(rows: np.ndarray, real: int, imag: int, digits: int) -> Wide:
    """Two rows as one complex number, to double precision however small it is."""
    x, y = float(rows[real, WHOLE]), float(rows[imag, WHOLE])
    i = 0
    while i < digits and abs(x) + abs(y) < 2.0**60:
        i += 1
        x = x * 2.0**BITS + rows[real, np.uint64(POINT + i)]
        y = y * 2.0**BITS + rows[imag, np.uint64(POINT + i)]
    if BITS * i < 160:  # ordinary numbers share the exponent 0
        return tidy(scaled(complex(x, y), two_to(-BITS * i)), 0)
    return tidy(complex(x, y), -BITS * i)
