"""Frames from flat pictures that are held as planes: R, G and B; or BT.709 luma, and chroma at half size.

A plane is int16, and its values are 8-bit codes with FRACTION_BITS more. Its rows are padded to whole vectors.
"""

import numpy as np

from deepzoom.kernels.simd import (
    SHORTS,
    Shorts,
    at_least,
    at_most,
    if_less,
    inline,
    kernel,
    load_shorts,
    store_narrow,
)

FRACTION_BITS = 6
WHITE = 255 << FRACTION_BITS
DITHER_SIZE = 64
MOST_SKEW = 1 / (SHORTS - 1)  # of a warp's scale from 1, and of its turn in radians: a vector then spans one more pixel
WARP_BORDER = 3  # pixels beyond those that a warp lands on, which it reads

_RED, _BLUE = 0.2126, 0.0722
_ONE = 1 << 14
_LUMA = tuple(np.int32(round(share * 219 / 255 * _ONE)) for share in (_RED, 1 - _RED - _BLUE, _BLUE))
_CB_RED, _CB_BLUE = (np.int32(round(share / (1 - _BLUE) * 112 / 255 * _ONE)) for share in (-_RED, 1 - _BLUE))
_CR_RED, _CR_BLUE = (np.int32(round(share / (1 - _RED) * 112 / 255 * _ONE)) for share in (1 - _RED, -_BLUE))
_BLACK, _GREY = 16 << FRACTION_BITS, 128 << FRACTION_BITS  # in limited range
_TENSION = round(0.75 * 2**15)  # −a in Keys's cubic
_PLACE_BITS = 32  # after the point
_HALF, _FRACTION = 1 << 14, (1 << 15) - 1  # as factors


@kernel
def to_luma_and_chroma(rgb: np.ndarray, luma: np.ndarray, cb: np.ndarray, cr: np.ndarray) -> None:
    """An even number of rows. `rgb` is by row, channel and column."""
    for j in range(len(rgb)):
        red = rgb[j, 0]
        green = rgb[j, 1]
        blue = rgb[j, 2]
        out = luma[j]
        for i in range(len(red)):
            out[i] = _BLACK + (np.int32(_LUMA[0] * red[i] + _LUMA[1] * green[i] + _LUMA[2] * blue[i] + _ONE // 2) >> 14)
    for j in range(len(cb)):
        upper, lower = rgb[2 * j], rgb[2 * j + 1]
        for i in range(rgb.shape[2] // 2):
            left, right = np.uint64(2 * i), np.uint64(2 * i + 1)
            green = upper[1, left] + upper[1, right] + lower[1, left] + lower[1, right]
            red = np.int32(upper[0, left] + upper[0, right] + lower[0, left] + lower[0, right] - green)
            blue = np.int32(upper[2, left] + upper[2, right] + lower[2, left] + lower[2, right] - green)
            cb[j, i] = _GREY + (np.int32(_CB_RED * red + _CB_BLUE * blue + 2 * _ONE) >> 16)
            cr[j, i] = _GREY + (np.int32(_CR_RED * red + _CR_BLUE * blue + 2 * _ONE) >> 16)


@inline
def _cubic(plane: np.ndarray, at: int, stride: int, place: Shorts, sharpening: int) -> Shorts:
    """Keys's cubic convolution, at `place` strides on from `at`: from 0 to under 2, with 14 bits after the point.

    `sharpening` is the fraction of the second difference that is taken off.
    """
    t = (place << 1) & _FRACTION
    p0, p1, p2 = load_shorts(plane, at - stride), load_shorts(plane, at), load_shorts(plane, at + stride)
    p3, p4 = load_shorts(plane, at + 2 * stride), load_shorts(plane, at + 3 * stride)
    p0 = if_less(place, _HALF, p0, p1)
    p1 = if_less(place, _HALF, p1, p2)
    p2 = if_less(place, _HALF, p2, p3)
    p3 = if_less(place, _HALF, p3, p4)
    arch = t - t * t
    rise = p2 - p1
    outer = (p0 - p2) - (p0 - p2) * t + (p3 - p1) * t
    near = (p0 - p1) * sharpening + rise * sharpening
    far = (p3 - p2) * sharpening - rise * sharpening
    return p1 - near + (rise + near - far) * t + rise * (arch * ((t - _HALF) << 1)) - outer * (arch * _TENSION)


@inline
def _fixed(place: float) -> int:
    return int(place * 2**_PLACE_BITS)


@inline
def _fraction(place: int) -> int:
    """As `_cubic` takes it."""
    return (place >> (_PLACE_BITS - 14)) & (_HALF - 1)


@inline
def _ramp(step: float, scratch: np.ndarray) -> tuple[Shorts, float]:
    """How far each lane is beyond the least, if each is `step` beyond the last; and where that least is."""
    least = min(step * (SHORTS - 1), 0.0)
    for lane in range(SHORTS):
        scratch[lane] = (step * lane - least) * _HALF
    return load_shorts(scratch, 0), least


@kernel
def warp(
    source: np.ndarray,
    factor: complex,
    corner: complex,
    sharpening: float,
    weight: float,
    is_first: bool,
    line: np.ndarray,
    out: np.ndarray,
) -> None:
    """Add to out[y, x], with this weight, `source` at corner + factor·(x + iy). The weights come to 1.

    A factor near 1 needs no gathers: one pass down the columns fills `line`, and one along that fills a row.
    """
    height, stride = source.shape
    width = out.shape[1]
    descent = factor.imag / factor.real  # of a row of `out`, for each column of the source
    down, down_least = _ramp(descent, line)
    along, along_least = _ramp(factor.real - 1, line)
    sharp, share = int(sharpening * _FRACTION), int(weight * _FRACTION)
    for y in range(len(out)):
        start = corner + factor * complex(0, y)
        first = max(int(start.real) - WARP_BORDER, 0) // SHORTS
        last = min(int(start.real + factor.real * width) + WARP_BORDER + SHORTS, stride) // SHORTS
        v = _fixed(start.imag + (first * SHORTS - start.real) * descent + down_least)
        for u in range(first * SHORTS, last * SHORTS, SHORTS):
            row = min(max(v >> _PLACE_BITS, 1), height - 4)
            store_narrow(line, u, _cubic(source, row * stride + u, stride, down + _fraction(v), sharp))
            v += _fixed(descent * SHORTS)
        place = _fixed(start.real + along_least)
        for at in range(y * width, (y + 1) * width, SHORTS):
            value = _cubic(line, min(max(place >> _PLACE_BITS, 1), stride), 1, along + _fraction(place), sharp)
            if weight < 1:
                value = value * share if is_first else value * share + load_shorts(out, at)
            store_narrow(out, at, value)
            place += _fixed(factor.real * SHORTS)


@kernel
def dither(plane: np.ndarray, noise: np.ndarray, dropped_bits: int, out: np.ndarray) -> None:
    """To fewer bits, in `out` of the same shape. `noise` is a square of thresholds below 2^dropped_bits."""
    for y in range(len(out)):
        for x in range(0, out.shape[1], SHORTS):
            at = y * out.shape[1] + x
            value = at_most(at_least(load_shorts(plane, at), 0), WHITE)
            threshold = load_shorts(noise, y % DITHER_SIZE * DITHER_SIZE + x % DITHER_SIZE)
            store_narrow(out, at, (value + threshold) >> dropped_bits)
