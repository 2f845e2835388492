"""An orbit of Z → Z² + C by Fourier transforms, for long numbers.

Z is one polynomial whose coefficients are complex digits, from the whole part down, so that one transform squares
both its parts. Digits are balanced, from −½ to ½ of the base, which keeps sums small. The square's coefficients are
whole numbers but for rounding, and how far they are from whole is measured on every step.
"""

import numpy as np

from deepzoom.kernels.numbers.floatexps import FloatExp, in_range, scaled, store_floatexp, two_to
from deepzoom.kernels.numbers.fourier import FourierLength, square_halves
from deepzoom.kernels.numbers.orbit_state import RUNNING, OrbitState, record_point
from deepzoom.kernels.simd import (
    Cell,
    Record,
    align_stack,
    inline,
    kernel,
    largest_part,
    load_cell,
    muladd,
    shifted,
    store_cell,
    widest,
)

_ROUNDER = 1.5 * 2.0**52 * (1 + 1j)  # adding this rounds both parts to whole numbers
_LARGEST_SUM = 2.0**50  # past this, a double is too coarse to show its own error
SPOILT_DIGITS = 3  # the whole part, and two at the end that lack the carries from beyond it


class FourierState(Record):
    digit_bits: int
    size: int  # the index of the transform whose length Z has now
    allowed_error: float
    worst_error: float  # of the steps that were accepted


@inline
def _whole(a: Cell, factor: float) -> Cell:
    return muladd(a, factor, _ROUNDER) - _ROUNDER


@inline
def _carry(buffer: np.ndarray, c: np.ndarray, cells: int, base: float) -> float:
    """The leading half of the square, plus C, as digits in both halves of `work`. Returns the rounding error."""
    scale, down = 1 / (8 * cells), 1 / base
    error = largest = carry = last_carry = load_cell(c, 0) * 0.0
    for at in range(cells - 1, -1, -1):
        sums = load_cell(buffer, at) + load_cell(buffer, at + cells)
        exact = _whole(sums, scale)
        own = _whole(exact, down)
        error, largest = widest(error, muladd(sums, -scale, exact)), widest(largest, own)
        store_cell(buffer, at, muladd(own, -base, exact) + load_cell(c, at) + shifted(own, carry))
        carry = own
    # A second round leaves the digits so near to balanced that no carry need run further.
    for at in range(cells - 1, -1, -1):
        digits = load_cell(buffer, at)
        own = _whole(digits, down)
        digits = muladd(own, -base, digits) + shifted(own, last_carry)
        last_carry = own
        store_cell(buffer, at, digits)
        store_cell(buffer, at + cells, digits)
    return largest_part(widest(error, largest * (base / _LARGEST_SUM / 2)))


@inline
def _resize(buffer: np.ndarray, before: int, cells: int) -> None:
    for at in range(cells):
        digits = load_cell(buffer, at) if at < before else load_cell(buffer, 0) * 0.0
        store_cell(buffer, at, digits)
    for at in range(cells):
        store_cell(buffer, at + cells, load_cell(buffer, at))


@inline
def _rounded(buffer: np.ndarray, digits: int, digit_bits: int) -> FloatExp:
    """Z to double precision, however small it is."""
    base = two_to(digit_bits)
    x = ((buffer[0] * base + buffer[1]) * base + buffer[2]) * base + buffer[3]
    y = ((buffer[4] * base + buffer[5]) * base + buffer[6]) * base + buffer[7]
    used = 4
    while used < digits and abs(x) + abs(y) < 2.0**54:
        at = np.uint64(2 * used - (used & 3))
        x, y, used = x * base + buffer[at], y * base + buffer[at + np.uint64(4)], used + 1
    exponent = -digit_bits * (used - 1)
    if exponent > -160:  # ordinary numbers share the exponent 0
        return in_range(scaled(complex(x, y), two_to(exponent)), 0)
    return in_range(complex(x, y), exponent)


@inline
def _bits_held(size: FourierLength, digit_bits: int) -> int:
    return (4 * size.cells - SPOILT_DIGITS) * digit_bits


@kernel
def extend_by_fourier(
    one_state: np.ndarray,
    one_fourier: np.ndarray,
    tables: tuple[np.ndarray, np.ndarray, np.ndarray],
    c: np.ndarray,
    buffer: np.ndarray,
    orbit: np.ndarray,
    until: int,
) -> bool:
    """Continue the orbit to index `until`, or to its end. Returns False, with Z spoilt, if a step is in doubt."""
    align_stack()
    state: OrbitState = one_state[0]
    fourier: FourierState = one_fourier[0]
    sizes, twiddles, leaves = tables
    digit_bits = fourier.digit_bits
    while state.index < until and state.ending == RUNNING:
        index = fourier.size
        while index + 1 < len(sizes) and state.bits > _bits_held(sizes[index], digit_bits):
            index += 1
        while index > 0 and state.bits <= _bits_held(sizes[index - 1], digit_bits):
            index -= 1
        size: FourierLength = sizes[index]
        if index != fourier.size:
            _resize(buffer, sizes[fourier.size].cells, size.cells)
            fourier.size = index
        square_halves(buffer, size, twiddles, leaves)
        error = _carry(buffer, c, size.cells, two_to(digit_bits))
        if not error <= fourier.allowed_error:
            return False
        fourier.worst_error = max(fourier.worst_error, error)
        Z = _rounded(buffer, 4 * size.cells, digit_bits)
        store_floatexp(orbit[state.index + 1], Z)
        record_point(state, Z)
    return True
