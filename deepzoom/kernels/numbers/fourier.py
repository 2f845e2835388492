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


class FourierLength(Record):
    """One length of transform. It starts from two blocks, modulo x^(L/2) ∓ 1."""

    cells: int  # of each of those
    odd: int  # the radix of the first pass: 3, 5, or 1 for none
    two: int  # and of the next: 2, or 1 for none. The rest have radix 4
    first_twiddle: int  # of its passes, in order: w, w² and w³ for each block
    first_leaf: int  # of its last pass: the same as three cells for each leaf, since each lane is a block


@inline
def _butterfly4(a: Cell, b: Cell, c: Cell, d: Cell) -> Four:
    even = a + c
    even_gap = a - c
    odd = b + d
    odd_gap = times_i(b - d)
    return even + odd, even_gap + odd_gap, even - odd, even_gap - odd_gap


@inline
def _split_four(a: Cell, b: Cell, c: Cell, d: Cell, w1: Cell | complex, w2: Cell | complex, w3: Cell | complex) -> Four:
    return _butterfly4(a, b * w1, c * w2, d * w3)


@inline
def _join_four(a: Cell, b: Cell, c: Cell, d: Cell, w1: Cell | complex, w2: Cell | complex, w3: Cell | complex) -> Four:
    """Given the twiddles' conjugates."""
    a, d, c, b = _butterfly4(a, b, c, d)
    return a, b * w1, c * w2, d * w3


@inline
def _butterfly3(a: Cell, b: Cell, c: Cell) -> tuple[Cell, Cell, Cell]:
    both = b + c
    gap = times_i(b - c)
    rest = muladd(both, -0.5, a)
    return a + both, muladd(gap, _SIN_THIRD, rest), muladd(gap, -_SIN_THIRD, rest)


@inline
def _butterfly5(a: Cell, b: Cell, c: Cell, d: Cell, e: Cell) -> tuple[Cell, Cell, Cell, Cell, Cell]:
    outer = b + e
    inner = c + d
    outer_gap = times_i(b - e)
    inner_gap = times_i(c - d)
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
def _load_four(buffer: np.ndarray, at: int, step: int) -> Four:
    return (
        load_cell(buffer, at),
        load_cell(buffer, at + step),
        load_cell(buffer, at + 2 * step),
        load_cell(buffer, at + 3 * step),
    )


@inline
def _store_four(buffer: np.ndarray, at: int, step: int, cells: Four) -> None:
    for piece in range(4):
        store_cell(buffer, at + piece * step, cells[piece])


@inline
def _twiddles(twiddles: np.ndarray, block: int, is_back: bool) -> tuple[complex, complex, complex]:
    row = twiddles[np.uint64(block)]
    return (row[0].conjugate(), row[1].conjugate(), row[2].conjugate()) if is_back else (row[0], row[1], row[2])


@inline
def _pass(buffer: np.ndarray, radix: int, blocks: int, piece: int, twiddles: np.ndarray, is_back: bool) -> None:
    """Over blocks of `radix` pieces, each of so many cells."""
    for block in range(blocks):
        w1, w2, w3 = _twiddles(twiddles, block, is_back)
        for at in range(block * radix * piece, (block * radix + 1) * piece):
            a, b = load_cell(buffer, at), load_cell(buffer, at + piece)
            if radix == 4:
                c, d = load_cell(buffer, at + 2 * piece), load_cell(buffer, at + 3 * piece)
                a, b, c, d = _join_four(a, b, c, d, w1, w2, w3) if is_back else _split_four(a, b, c, d, w1, w2, w3)
                store_cell(buffer, at + 2 * piece, c)
                store_cell(buffer, at + 3 * piece, d)
            elif is_back:
                a, b = a + b, (a - b) * w1
            else:
                a, b = a + b * w1, a - b * w1
            store_cell(buffer, at, a)
            store_cell(buffer, at + piece, b)


@inline
def _odd_pass(buffer: np.ndarray, radix: int, piece: int, is_back: bool) -> None:
    """Over the two first blocks."""
    for block in range(2):
        w = 1.0 - 2 * block
        before, after = (1.0, w) if is_back else (w, 1.0)
        for at in range(block * radix * piece, (block * radix + 1) * piece):
            a = load_cell(buffer, at)
            b = load_cell(buffer, at + piece) * before
            c = load_cell(buffer, at + 2 * piece)
            if radix == 3:
                a, b, c = _butterfly3(a, c, b) if is_back else _butterfly3(a, b, c)
            else:
                d = load_cell(buffer, at + 3 * piece) * before
                e = load_cell(buffer, at + 4 * piece)
                a, b, c, d, e = _butterfly5(a, e, d, c, b) if is_back else _butterfly5(a, b, c, d, e)
                store_cell(buffer, at + 3 * piece, d * after)
                store_cell(buffer, at + 4 * piece, e)
            store_cell(buffer, at, a)
            store_cell(buffer, at + piece, b * after)
            store_cell(buffer, at + 2 * piece, c)


@inline
def _square_leaves(buffer: np.ndarray, count: int, twiddles: np.ndarray, leaves: np.ndarray, first: int) -> None:
    """In three loops, since the processor cannot overlap the turns of one that long."""
    for leaf in range(count):
        split = _split_four(*_load_four(buffer, _LEAF * leaf, 1), *_twiddles(twiddles, leaf, False))
        _store_four(buffer, _LEAF * leaf, 1, transposed(*split))
    for leaf in range(count):
        w1, w2, w3, _ = _load_four(leaves, first + 3 * leaf, 1)
        a, b, c, d = _split_four(*_load_four(buffer, _LEAF * leaf, 1), w1, w2, w3)
        joined = _join_four(square(a), square(b), square(c), square(d), conjugate(w1), conjugate(w2), conjugate(w3))
        _store_four(buffer, _LEAF * leaf, 1, joined)
    for leaf in range(count):
        joined = _join_four(*transposed(*_load_four(buffer, _LEAF * leaf, 1)), *_twiddles(twiddles, leaf, True))
        _store_four(buffer, _LEAF * leaf, 1, joined)


@inline
def square_halves(buffer: np.ndarray, size: FourierLength, twiddles: np.ndarray, leaves: np.ndarray) -> None:
    """Square the two blocks at the start of `work`. The results are too large by the count of numbers in one."""
    odd = size.odd
    two = size.two
    twiddles = twiddles[size.first_twiddle :]
    used = 2 * odd * (two == 2)
    blocks = 2 * odd * two
    cells = size.cells // (odd * two)
    if odd > 1:
        _odd_pass(buffer, odd, cells * two, False)
    if two == 2:
        _pass(buffer, 2, 2 * odd, cells, twiddles, False)
    while cells > _LEAF:
        _pass(buffer, 4, blocks, cells >> 2, twiddles[used:], False)
        used = used + blocks
        blocks = blocks << 2
        cells = cells >> 2
    _square_leaves(buffer, blocks, twiddles[used:], leaves, size.first_leaf)
    while blocks > 2 * odd * two:
        blocks >>= 2
        used -= blocks
        _pass(buffer, 4, blocks, cells, twiddles[used:], True)
        cells <<= 2
    if two == 2:
        _pass(buffer, 2, 2 * odd, cells, twiddles, True)
    if odd > 1:
        _odd_pass(buffer, odd, cells * two, True)


def _first_radices(cells: int) -> tuple[int, int]:
    doublings = (cells & -cells).bit_length() - 1
    return cells >> doublings, 1 + doublings % 2


def _tables_of(cells: int) -> tuple[np.ndarray, np.ndarray]:
    odd, two = _first_radices(cells)
    radices = [2] * (two == 2) + [4] * round(math.log(4 * cells / (odd * two), 4))
    # After the odd pass. Each block's r is e^(2πi·root/turn).
    roots = np.add.outer([0, odd], 2 * np.arange(odd)).ravel()
    turn = 2 * odd
    passes = []
    for radix in radices:
        angles = np.outer(roots, [1, 2, 3]).astype(np.longdouble) / (turn * radix)
        passes.append(np.exp(8j * np.arctan(np.longdouble(1)) * (angles - np.rint(angles))).astype(complex))
        roots = np.add.outer(roots, turn * np.arange(radix)).ravel()
        turn = turn * radix
    by_lane = passes.pop().reshape(-1, 4, 3).transpose(0, 2, 1)
    return np.concatenate(passes), np.stack([by_lane.real, by_lane.imag], axis=2).reshape(-1, 8)


@functools.lru_cache(maxsize=8)
def transform_tables(lengths: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The sizes, twiddles and leaves for blocks of these many cells: 4, 12 or 20, times a power of two."""
    twiddles, leaves = zip(*map(_tables_of, lengths), strict=True)
    sizes = FourierLength.zeros(len(lengths))
    sizes["cells"] = lengths
    sizes["odd"], sizes["two"] = zip(*map(_first_radices, lengths), strict=True)
    sizes["first_twiddle"][1:], sizes["first_leaf"][1:] = (
        np.cumsum([*map(len, each)])[:-1] for each in (twiddles, leaves)
    )
    flat = np.concatenate(leaves).ravel()
    lanes = aligned(len(flat) + 8)  # a cell more, since they are loaded in fours
    lanes[: len(flat)] = flat
    return sizes, np.concatenate(twiddles), lanes
