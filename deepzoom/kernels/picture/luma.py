"""Frames as encoders take them: BT.709 luma and chroma in limited range, with chroma at half size."""

import numpy as np

from deepzoom.kernels.simd import kernel

_RED, _BLUE = 0.2126, 0.0722
_ONE = 1 << 16
_LUMA = tuple(np.int32(round(share * 219 / 255 * _ONE)) for share in (_RED, 1 - _RED - _BLUE, _BLUE))
_CB = tuple(np.int32(round(share / (1 - _BLUE) * 112 / 255 * _ONE)) for share in (-_RED, _RED + _BLUE - 1, 1 - _BLUE))
_CR = tuple(np.int32(round(share / (1 - _RED) * 112 / 255 * _ONE)) for share in (1 - _RED, _RED + _BLUE - 1, -_BLUE))
_BLACK, _GREY = np.int32(16.5 * _ONE), np.int32(128.5 * 4 * _ONE)  # with a half, to round


@kernel
def to_planes(rgb: np.ndarray, luma: np.ndarray, cb: np.ndarray, cr: np.ndarray) -> None:
    """An even number of rows. `rgb` is by row, channel and column."""
    for j in range(len(rgb)):
        red = rgb[j, 0]
        green = rgb[j, 1]
        blue = rgb[j, 2]
        out = luma[j]
        for i in range(len(out)):
            out[i] = np.int32(_LUMA[0] * red[i] + _LUMA[1] * green[i] + _LUMA[2] * blue[i] + _BLACK) >> 16
    for j in range(len(cb)):
        upper, lower = rgb[2 * j], rgb[2 * j + 1]
        for i in range(cb.shape[1]):
            left, right = np.uint64(2 * i), np.uint64(2 * i + 1)
            red = upper[0, left] + upper[0, right] + lower[0, left] + lower[0, right]
            green = upper[1, left] + upper[1, right] + lower[1, left] + lower[1, right]
            blue = upper[2, left] + upper[2, right] + lower[2, left] + lower[2, right]
            red, green, blue = np.int32(red), np.int32(green), np.int32(blue)
            cb[j, i] = np.int32(_CB[0] * red + _CB[1] * green + _CB[2] * blue + _GREY) >> 18
            cr[j, i] = np.int32(_CR[0] * red + _CR[1] * green + _CR[2] * blue + _GREY) >> 18
