"""Square a polynomial with complex coefficients, by a fast Fourier transform.

A block is a polynomial modulo xᴸ − r. A pass of radix p splits it into its remainders modulo the p factors
x^(L/p) − w·ωʲ, where wᵖ = r and ωᵖ = 1: it multiplies piece m by wᵐ, and takes a transform of length p across the
pieces. So a block has one twiddle, and nothing is ever reordered. When the blocks are single numbers they are
squared, and the passes are undone. A radix of 3 or 5 comes first, where r is ±1 and so w may be too.
"""

import functools
import math

import numpy as np

from deepzoom.kernels.simd import (
    Cell,
    Record,
    aligned,
    conjugate,
    inline,
    load_cell,
    muladd,
    square,
    store_cell,
    times_i,
    transposed,
)

_LEAF = 4  # cells: the last two passes and the squares are done together, in registers
_SIN_THIRD = math.sqrt(3) / 2
_COS_FIFTH, _COS_TWO_FIFTHS = math.cos(math.tau / 5), math.cos(2 * math.tau / 5)
_SIN_FIFTH, _SIN_TWO_FIFTHS = math.sin(math.tau / 5), math.sin(2 * math.tau / 5)

Four = tuple[Cell, Cell, Cell, Cell]


class Size(Record):
    """One length of transform. It starts from two blocks, modulo x^(L/2) ∓ 1."""

    cells: int  # of each of those
    odd: int  # the radix of the first pass: 3, 5, or 1 for none
    two: int  # and of the next: 2, or 1 for none. The rest have radix 4
    first_twiddle: int  # of its passes, in order: w, w² and w³ for each block
    first_leaf: int  # of its last pass: the same as three cells for each leaf, since each lane is a block


@inline
def _spread_four(a: Cell, b: Cell, c: Cell, d: Cell) -> Four:
    even, even_gap, odd, odd_gap = a + c, a - c, b + d, times_i(b - d)
    return even + odd, even_gap + odd_gap, even - odd, even_gap - odd_gap


@inline
def _split_four(a: Cell, b: Cell, c: Cell, d: Cell, w1: Cell | complex, w2: Cell | complex, w3: Cell | complex) -> Four:
    return _spread_four(a, b * w1, c * w2, d * w3)


@inline
def _join_four(a: Cell, b: Cell, c: Cell, d: Cell, w1: Cell | complex, w2: Cell | complex, w3: Cell | complex) -> Four:
    """Given the twiddles' conjugates."""
    a, d, c, b = _spread_four(a, b, c, d)
    return a, b * w1, c * w2, d * w3


@inline
def _spread_three(a: Cell, b: Cell, c: Cell) -> tuple[Cell, Cell, Cell]:
    both, gap = b + c, times_i(b - c)
    rest = muladd(both, -0.5, a)
    return a + both, muladd(gap, _SIN_THIRD, rest), muladd(gap, -_SIN_THIRD, rest)


@inline
def _spread_five(a: Cell, b: Cell, c: Cell, d: Cell, e: Cell) -> tuple[Cell, Cell, Cell, Cell, Cell]:
    outer, inner, outer_gap, inner_gap = b + e, c + d, times_i(b - e), times_i(c - d)
    first = muladd(outer, _COS_FIFTH, muladd(inner, _COS_TWO_FIFTHS, a))
    second = muladd(outer, _COS_TWO_FIFTHS, muladd(inner, _COS_FIFTH, a))
    first_gap = muladd(inner_gap, _SIN_TWO_FIFTHS / _SIN_FIFTH, outer_gap)
    second_gap = muladd(outer_gap, -_SIN_TWO_FIFTHS / _SIN_FIFTH, inner_gap)
    return (
        a + outer + inner,
        muladd(first_gap, _SIN_FIFTH, first),
        muladd(second_gap, -_SIN_FIFTH, second),
        muladd(second_gap, _SIN_FIFTH, second),
        muladd(first_gap, -_SIN_FIFTH, first),
    )


@inline
def _load_four(work: np.ndarray, at: int, step: int) -> Four:
    return (
        load_cell(work, at),
        load_cell(work, at + step),
        load_cell(work, at + 2 * step),
        load_cell(work, at + 3 * step),
    )


@inline
def _store_four(work: np.ndarray, at: int, step: int, cells: Four) -> None:
    for piece in range(4):
        store_cell(work, at + piece * step, cells[piece])


@inline
def _twiddles(twiddles: np.ndarray, block: int, is_back: bool) -> tuple[complex, complex, complex]:
    row = twiddles[np.uint64(block)]
    return (row[0].conjugate(), row[1].conjugate(), row[2].conjugate()) if is_back else (row[0], row[1], row[2])


@inline
def _pass(work: np.ndarray, radix: int, blocks: int, piece: int, twiddles: np.ndarray, is_back: bool) -> None:
    """Over blocks of `radix` pieces, each of so many cells."""
    for block in range(blocks):
        w1, w2, w3 = _twiddles(twiddles, block, is_back)
        for at in range(block * radix * piece, (block * radix + 1) * piece):
            a, b = load_cell(work, at), load_cell(work, at + piece)
            if radix == 4:
                c, d = load_cell(work, at + 2 * piece), load_cell(work, at + 3 * piece)
                a, b, c, d = _join_four(a, b, c, d, w1, w2, w3) if is_back else _split_four(a, b, c, d, w1, w2, w3)
                store_cell(work, at + 2 * piece, c)
                store_cell(work, at + 3 * piece, d)
            elif is_back:
                a, b = a + b, (a - b) * w1
            else:
                a, b = a + b * w1, a - b * w1
            store_cell(work, at, a)
            store_cell(work, at + piece, b)


@inline
def _odd_pass(work: np.ndarray, radix: int, piece: int, is_back: bool) -> None:
    """Over the two first blocks."""
    for block in range(2):
        w = 1.0 - 2 * block
        before, after = (1.0, w) if is_back else (w, 1.0)
        for at in range(block * radix * piece, (block * radix + 1) * piece):
            a, b, c = load_cell(work, at), load_cell(work, at + piece) * before, load_cell(work, at + 2 * piece)
            if radix == 3:
                a, b, c = _spread_three(a, c, b) if is_back else _spread_three(a, b, c)
            else:
                d, e = load_cell(work, at + 3 * piece) * before, load_cell(work, at + 4 * piece)
                a, b, c, d, e = _spread_five(a, e, d, c, b) if is_back else _spread_five(a, b, c, d, e)
                store_cell(work, at + 3 * piece, d * after)
                store_cell(work, at + 4 * piece, e)
            store_cell(work, at, a)
            store_cell(work, at + piece, b * after)
            store_cell(work, at + 2 * piece, c)


@inline
def _square_leaves(work: np.ndarray, count: int, twiddles: np.ndarray, leaves: np.ndarray, first: int) -> None:
    """In three loops, since the processor cannot overlap the turns of one that long."""
    for leaf in range(count):
        split = _split_four(*_load_four(work, _LEAF * leaf, 1), *_twiddles(twiddles, leaf, False))
        _store_four(work, _LEAF * leaf, 1, transposed(*split))
    for leaf in range(count):
        w1, w2, w3, _ = _load_four(leaves, first + 3 * leaf, 1)
        a, b, c, d = _split_four(*_load_four(work, _LEAF * leaf, 1), w1, w2, w3)
        joined = _join_four(square(a), square(b), square(c), square(d), conjugate(w1), conjugate(w2), conjugate(w3))
        _store_four(work, _LEAF * leaf, 1, joined)
    for leaf in range(count):
        joined = _join_four(*transposed(*_load_four(work, _LEAF * leaf, 1)), *_twiddles(twiddles, leaf, True))
        _store_four(work, _LEAF * leaf, 1, joined)


@inline
def square_halves(work: np.ndarray, size: Size, twiddles: np.ndarray, leaves: np.ndarray) -> None:
    """Square the two blocks at the start of `work`. The results are too large by the count of numbers in one."""
    odd, two, twiddles = size.odd, size.two, twiddles[size.first_twiddle :]
    used, blocks, cells = 2 * odd * (two == 2), 2 * odd * two, size.cells // (odd * two)
    if odd > 1:
        _odd_pass(work, odd, cells * two, False)
    if two == 2:
        _pass(work, 2, 2 * odd, cells, twiddles, False)
    while cells > _LEAF:
        _pass(work, 4, blocks, cells >> 2, twiddles[used:], False)
        used, blocks, cells = used + blocks, blocks << 2, cells >> 2
    _square_leaves(work, blocks, twiddles[used:], leaves, size.first_leaf)
    while blocks > 2 * odd * two:
        blocks >>= 2
        used -= blocks
        _pass(work, 4, blocks, cells, twiddles[used:], True)
        cells <<= 2
    if two == 2:
        _pass(work, 2, 2 * odd, cells, twiddles, True)
    if odd > 1:
        _odd_pass(work, odd, cells * two, True)


def _first_radices(cells: int) -> tuple[int, int]:
    doublings = (cells & -cells).bit_length() - 1
    return cells >> doublings, 1 + doublings % 2


def _tables_of(cells: int) -> tuple[np.ndarray, np.ndarray]:
    odd, two = _first_radices(cells)
    radices = [2] * (two == 2) + [4] * round(math.log(4 * cells / (odd * two), 4))
    # After the odd pass. Each block's r is e^(2πi·root/turn).
    roots, turn, passes = np.add.outer([0, odd], 2 * np.arange(odd)).ravel(), 2 * odd, []
    for radix in radices:
        angles = np.outer(roots, [1, 2, 3]).astype(np.longdouble) / (turn * radix)
        passes.append(np.exp(8j * np.arctan(np.longdouble(1)) * (angles - np.rint(angles))).astype(complex))
        roots, turn = np.add.outer(roots, turn * np.arange(radix)).ravel(), turn * radix
    by_lane = passes.pop().reshape(-1, 4, 3).transpose(0, 2, 1)
    return np.concatenate(passes), np.stack([by_lane.real, by_lane.imag], axis=2).reshape(-1, 8)


@functools.lru_cache(maxsize=8)
def transform_tables(lengths: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The sizes, twiddles and leaves for blocks of these many cells: 4, 12 or 20, times a power of two."""
    twiddles, leaves = zip(*map(_tables_of, lengths), strict=True)
    sizes = Size.zeros(len(lengths))
    sizes["cells"] = lengths
    sizes["odd"], sizes["two"] = zip(*map(_first_radices, lengths), strict=True)
    sizes["first_twiddle"][1:], sizes["first_leaf"][1:] = (
        np.cumsum([*map(len, each)])[:-1] for each in (twiddles, leaves)
    )
    flat = np.concatenate(leaves).ravel()
    lanes = aligned(len(flat) + 8)  # a cell more, since they are loaded in fours
    lanes[: len(flat)] = flat
    return sizes, np.concatenate(twiddles), lanes
