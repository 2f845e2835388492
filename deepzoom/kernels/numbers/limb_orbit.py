"""An orbit of Z → Z² + C for numbers of a few words, which are too short to fill vectors.

Limb i of a number is a signed word of weight 2^(−LIMB_BITS·(i + 1)), and the first also holds the whole part. The
square is summed a column at a time from the last that matters, with its carry running ahead in the same sum.
"""

import numpy as np

from deepzoom.kernels.numbers.floatexps import FloatExp, in_range, scaled, store_floatexp, two_to
from deepzoom.kernels.numbers.orbit_state import RUNNING, OrbitState, record_point
from deepzoom.kernels.simd import Record, add_product, add_sums, inline, kernel, long_sum, split_sum

LIMB_BITS = 58  # so that the first limb holds the Z of up to 24 with which an orbit may escape
_HALF = 1 << (LIMB_BITS - 1)
_SPOILT_BITS = 8  # by the columns that are left out


class Limb(Record):
    """Of Z = x + iy, and of the sums that its square needs. C's are offset by a half, which balances those of Z."""

    x: int
    y: int
    total: int
    gap: int
    twice_x: int
    minus_twice_y: int
    c_real: int
    c_imag: int


def limbs_for(bits: int) -> int:
    return (bits + _SPOILT_BITS) // LIMB_BITS + 1


_limbs_for = inline(limbs_for)


@inline
def _put(limb: Limb, x: int, y: int) -> None:
    limb.x = x
    limb.y = y
    limb.total = x + y
    limb.gap = y - x
    limb.twice_x = x + x
    limb.minus_twice_y = -y - y


@inline
def _step(rows: np.ndarray, limbs: int) -> None:
    real = imag = long_sum(0)
    for column in range(limbs - 1, -1, -1):
        common = long_sum(0)
        for i in range((column + 1) >> 1):  # 2ab for each pair of limbs, in Gauss's three products
            a, b = rows[np.uint64(i)], rows[np.uint64(column - i)]
            common = add_product(common, a.twice_x, b.total)
            real, imag = add_product(real, a.total, b.minus_twice_y), add_product(imag, a.gap, b.twice_x)
        real, imag = add_sums(real, common), add_sums(imag, common)
        if not column & 1:
            middle: Limb = rows[np.uint64(column >> 1)]
            real, imag = add_product(real, middle.total, -middle.gap), add_product(imag, middle.twice_x, middle.y)
        limb: Limb = rows[np.uint64(column + 1)]
        real, x = split_sum(add_product(real, limb.c_real, 1), LIMB_BITS)
        imag, y = split_sum(add_product(imag, limb.c_imag, 1), LIMB_BITS)
        _put(limb, x - _HALF, y - _HALF)
    _put(rows[0], split_sum(real, 64)[1] + rows[0].c_real, split_sum(imag, 64)[1] + rows[0].c_imag)


@inline
def _rounded(rows: np.ndarray, limbs: int) -> FloatExp:
    """Z to double precision, however small it is."""
    x = rows[0].x * 2.0**LIMB_BITS + rows[1].x
    y = rows[0].y * 2.0**LIMB_BITS + rows[1].y
    used = 2
    while used < limbs and abs(x) + abs(y) < 2.0**60:
        limb: Limb = rows[np.uint64(used)]
        x, y, used = x * 2.0**LIMB_BITS + limb.x, y * 2.0**LIMB_BITS + limb.y, used + 1
    if used <= 3:  # ordinary numbers share the exponent 0
        return in_range(scaled(complex(x, y), two_to(-LIMB_BITS * used)), 0)
    return in_range(complex(x, y), -LIMB_BITS * used)


@kernel
def extend_by_limbs(one_state: np.ndarray, rows: np.ndarray, orbit: np.ndarray, until: int) -> None:
    """Continue the orbit to index `until`, or to its end."""
    state: OrbitState = one_state[0]
    while state.index < until and state.ending == RUNNING:
        limbs = _limbs_for(state.bits)
        for limb in range(state.digits + 1, limbs):
            _put(rows[limb], 0, 0)
        state.digits = limbs
        _step(rows, limbs)
        Z = _rounded(rows, limbs)
        store_floatexp(orbit[state.index + 1], Z)
        record_point(state, Z)


def start_limbs(real: int, imag: int, limbs: int) -> np.ndarray:
    """The rows for the orbit of C = (real + i·imag)·2^(−LIMB_BITS·limbs)."""
    rows = Limb.zeros(limbs + 1)
    for part, value in ((rows["c_real"], real), (rows["c_imag"], imag)):
        part[limbs] = _HALF
        for limb in range(limbs - 1, 0, -1):
            value, part[limb] = divmod(value + _HALF, 2 * _HALF)
        part[0] = value
    return rows


def restart_limbs(rows: np.ndarray, real: int, imag: int, limbs: int) -> None:
    """Set Z, in the same units."""
    x, y = np.empty((2, limbs), np.int64)
    for part, value in ((x, real), (y, imag)):
        for limb in range(limbs - 1, 0, -1):
            value, rest = divmod(value + _HALF, 2 * _HALF)
            part[limb] = rest - _HALF
        part[0] = value
    columns = rows.view(np.int64).reshape(len(rows), -1)
    columns[:limbs, : Limb.column("c_real")] = np.array([x, y, x + y, y - x, 2 * x, -2 * y]).T


def latest_limbs(rows: np.ndarray, limbs: int) -> tuple[int, int]:
    """The parts of Z, in the same units."""
    real = imag = 0
    for x, y in rows[["x", "y"]][:limbs].tolist():
        real, imag = (real << LIMB_BITS) + x, (imag << LIMB_BITS) + y
    return real, imag
