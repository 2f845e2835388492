"""An orbit of Z → Z² + C by Fourier transforms, for long numbers.

Z is one polynomial whose coefficients are complex digits, from the whole part down, so that one transform squares
both its parts. Digits are balanced, from −½ to ½ of the base, which keeps sums small. The square's coefficients are
whole numbers but for rounding, and how far they are from whole is watched on every step.
"""

import numpy as np

from deepzoom.kernels.numbers.fourier import Size, square_halves
from deepzoom.kernels.numbers.scalars import Wide, keep, scaled, tidy, two_to
from deepzoom.kernels.numbers.watch import RUNNING, Watch, take_in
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


class Squarer(Record):
    digit_bits: int
    size: int  # the index of the transform whose length Z has now
    allowed_error: float
    worst_error: float  # of the steps that were accepted


@inline
def _whole(a: Cell, factor: float) -> Cell:
    return muladd(a, factor, _ROUNDER) - _ROUNDER


@inline
def _carry(work: np.ndarray, c: np.ndarray, cells: int, base: float) -> float:
    """The leading half of the square, plus C, as digits in both halves of `work`. Returns the rounding error."""
    scale, down = 1 / (8 * cells), 1 / base
    error = largest = carry = last_carry = load_cell(c, 0) * 0.0
    for at in range(cells - 1, -1, -1):
        sums = load_cell(work, at) + load_cell(work, at + cells)
        exact = _whole(sums, scale)
        own = _whole(exact, down)
        error, largest = widest(error, muladd(sums, -scale, exact)), widest(largest, own)
        store_cell(work, at, muladd(own, -base, exact) + load_cell(c, at) + shifted(own, carry))
        carry = own
    # A second round leaves the digits so near to balanced that no carry need run further.
    for at in range(cells - 1, -1, -1):
        digits = load_cell(work, at)
        own = _whole(digits, down)
        digits, last_carry = muladd(own, -base, digits) + shifted(own, last_carry), own
        store_cell(work, at, digits)
        store_cell(work, at + cells, digits)
    return largest_part(widest(error, largest * (base / _LARGEST_SUM / 2)))


@inline
def _resize(work: np.ndarray, before: int, cells: int) -> None:
    for at in range(cells):
        digits = load_cell(work, at) if at < before else load_cell(work, 0) * 0.0
        store_cell(work, at, digits)
    for at in range(cells):
        store_cell(work, at + cells, load_cell(work, at))


@inline
def _rounded(work: np.ndarray, digits: int, digit_bits: int) -> Wide:
    """Z to double precision, however small it is."""
    base = two_to(digit_bits)
    x = ((work[0] * base + work[1]) * base + work[2]) * base + work[3]
    y = ((work[4] * base + work[5]) * base + work[6]) * base + work[7]
    used = 4
    while used < digits and abs(x) + abs(y) < 2.0**54:
        at = np.uint64(2 * used - (used & 3))
        x, y, used = x * base + work[at], y * base + work[at + np.uint64(4)], used + 1
    exponent = -digit_bits * (used - 1)
    if exponent > -160:  # ordinary numbers share the exponent 0
        return tidy(scaled(complex(x, y), two_to(exponent)), 0)
    return tidy(complex(x, y), exponent)


@inline
def _bits_held(size: Size, digit_bits: int) -> int:
    return (4 * size.cells - SPOILT_DIGITS) * digit_bits


@kernel
def extend_by_squares(
    watches: np.ndarray,
    squarers: np.ndarray,
    tables: tuple[np.ndarray, np.ndarray, np.ndarray],
    c: np.ndarray,
    work: np.ndarray,
    orbit: np.ndarray,
    until: int,
) -> bool:
    """Continue the orbit to index `until`, or to its end. Returns False, with Z spoilt, if a step is in doubt."""
    align_stack()
    watch: Watch = watches[0]
    squarer: Squarer = squarers[0]
    sizes, twiddles, leaves = tables
    digit_bits = squarer.digit_bits
    while watch.n < until and watch.ending == RUNNING:
        index = squarer.size
        while index + 1 < len(sizes) and watch.bits > _bits_held(sizes[index], digit_bits):
            index += 1
        while index > 0 and watch.bits <= _bits_held(sizes[index - 1], digit_bits):
            index -= 1
        size: Size = sizes[index]
        if index != squarer.size:
            _resize(work, sizes[squarer.size].cells, size.cells)
            squarer.size = index
        square_halves(work, size, twiddles, leaves)
        error = _carry(work, c, size.cells, two_to(digit_bits))
        if not error <= squarer.allowed_error:
            return False
        squarer.worst_error = max(squarer.worst_error, error)
        Z = _rounded(work, 4 * size.cells, digit_bits)
        keep(orbit[watch.n + 1], Z)
        take_in(watch, Z)
    return True
