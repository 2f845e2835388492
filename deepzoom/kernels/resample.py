"""Make a video frame from exponential-map strips.

A frame's pixel lies at a fixed angle and log radius, so zooming and turning only shift where it
looks in the map. The map is finer towards the centre, so it is kept at several levels, each half
as fine as the last, and a pixel blends the two whose texels are nearest its own size. A level is a
ring of RING octaves with a border of one texel; angles and depths are 32-bit fractions that wrap.
A texel is three 13-bit channels of linear light in one word, which are interpolated together.
"""

import numpy as np

from deepzoom.kernels.jit import inline, kernel
from deepzoom.kernels.paint import DITHER_SIZE, SRGB_STEPS

RING = 4
DEPTH_BITS = 26  # of a pixel's depth in octaves, after the point
START, WIDTH, HEIGHT = range(3)  # the columns of the table of levels; sizes are without the border

_FIELD = 21
_ONES = 1 | 1 << _FIELD | 1 << 2 * _FIELD
_TILE = 64
_WRAP = 0xFFFFFFFF


@kernel
def store_texels(colours: np.ndarray, texels: np.ndarray) -> None:
    """Rows of linear RGB into rows of a level, with their left and right borders."""
    for j in range(colours.shape[0]):
        for i in range(colours.shape[1]):
            texel = 0
            for channel in range(3):
                texel |= int(min(colours[j, i, channel], 1) * SRGB_STEPS + 0.5) << (_FIELD * channel)
            texels[j, i + 1] = texel
        texels[j, 0], texels[j, -1] = texels[j, -2], texels[j, 1]


@inline
def _blend(a: int, b: int, share: int) -> int:
    """a + (b − a)·share/256 in every channel."""
    return (((a << 8) + (b - a) * share + 128 * _ONES) >> 8) & (SRGB_STEPS * _ONES)


@inline
def _bilinear(texels: np.ndarray, levels: np.ndarray, level: int, angle: int, depth: int) -> int:
    at = np.uint64(level)
    x, y = ((angle * levels[at, WIDTH]) >> 24) + 128, ((depth * levels[at, HEIGHT]) >> 24) + 128
    stride = levels[at, WIDTH] + 2
    top = levels[at, START] + (y >> 8) * stride + (x >> 8)
    upper = _blend(texels[np.uint64(top)], texels[np.uint64(top + 1)], x & 255)
    lower = _blend(texels[np.uint64(top + stride)], texels[np.uint64(top + stride + 1)], x & 255)
    return _blend(upper, lower, y & 255)


@kernel
def resample(
    texels: np.ndarray,
    levels: np.ndarray,
    places: np.ndarray,
    moments: np.ndarray,
    srgb: np.ndarray,
    dither: np.ndarray,
    frame: np.ndarray,
    top: int,
    bottom: int,
) -> None:
    """Rows of a frame. `places` holds each pixel's angle and depth; `moments`, the camera's during the exposure."""
    share = (1 << 16) // len(moments) + 1
    for left in range(0, frame.shape[1], _TILE):
        for j in range(top, bottom):
            row, noise, out = places[j], dither[j & (DITHER_SIZE - 1)], frame[j]
            for i in range(np.uint64(left), np.uint64(min(left + _TILE, frame.shape[1]))):
                own_angle, own_depth = np.int64(row[i, 0]), np.int64(row[i, 1])
                level, coarseness = own_depth >> DEPTH_BITS, (own_depth >> (DEPTH_BITS - 8)) & 255
                total = 0
                for moment in range(len(moments)):
                    angle = (own_angle + moments[moment, 0]) & _WRAP
                    depth = ((own_depth + moments[moment, 1]) << (32 - DEPTH_BITS) >> 2) & _WRAP
                    fine = _bilinear(texels, levels, level, angle, depth)
                    total += _blend(fine, _bilinear(texels, levels, level + 1, angle, depth), coarseness)
                for channel in range(3):
                    light = (((total >> (_FIELD * channel)) & ((1 << _FIELD) - 1)) * share) >> 16
                    out[i, channel] = (srgb[np.uint64(light)] + noise[i & np.uint64(DITHER_SIZE - 1)]) >> 8
