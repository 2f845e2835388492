"""Make a video frame from exponential-map strips.

A frame's pixel lies at a fixed angle and log radius, so zooming and turning only shift where it
looks in the map. The map is finer towards the centre, so it is kept at several levels, each half
as fine as the last, and a pixel blends the two whose texels are nearest its own size. A level is a
ring of RING octaves with a border of one texel; angles and depths are 32-bit fractions that wrap.
A texel is three 13-bit channels of linear light in one word, which are interpolated together.
"""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.picture.painting import DITHER_SIZE, SRGB_STEPS
from deepzoom.kernels.simd import (
    WIDTH,
    WordLanes,
    gather_pairs,
    inline,
    kernel,
    load_words,
    maximum,
    prefetch,
    spread_word,
    store,
)

RING = 4
DEPTH_BITS = 26  # of a pixel's depth in octaves, after the point
_START, _COLUMNS, _ROWS = range(3)  # the columns of the table of levels; sizes are without the border

_FIELD = 21
_ONES = 1 | 1 << _FIELD | 1 << 2 * _FIELD
_WRAP = 0xFFFFFFFF


class Maps(NamedTuple):
    texels: np.ndarray  # all levels, end to end
    levels: np.ndarray
    places: np.ndarray  # by pixel: depth << 32 | angle; rows are padded to whole packets
    used: np.ndarray  # by packet: its first and last level
    srgb: np.ndarray  # 256 × the 8-bit value, by linear light
    dither: np.ndarray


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
def _narrowed(sums: WordLanes) -> WordLanes:
    """Channels that have been weighted out of 256, rounded back to 13 bits."""
    return ((sums + 128 * _ONES) >> 8) & (SRGB_STEPS * _ONES)


@inline
def _blend(a: WordLanes, b: WordLanes, share: WordLanes) -> WordLanes:
    return _narrowed((a << 8) + (b - a) * share)


@inline
def _find(level: np.ndarray, places: WordLanes, moment: np.ndarray) -> tuple[WordLanes, WordLanes, WordLanes]:
    """The upper left of the four texels round each pixel, and the pixel's x and y in 256ths of a texel."""
    angle = (places + moment[0]) & _WRAP
    depth = (((places >> 32) + moment[1]) << (30 - DEPTH_BITS)) & _WRAP
    x, y = ((angle * (level[_COLUMNS] & _WRAP)) >> 24) + 128, ((depth * (level[_ROWS] & _WRAP)) >> 24) + 128
    return (y >> 8) * ((level[_COLUMNS] + 2) & _WRAP) + (x >> 8) + level[_START], x, y


@inline
def _bilinear(texels: np.ndarray, level: np.ndarray, places: WordLanes, moment: np.ndarray) -> WordLanes:
    (top, x, y), stride = _find(level, places, moment), level[_COLUMNS] + 2
    upper_left, upper_right = gather_pairs(texels, top)
    lower_left, lower_right = gather_pairs(texels, top + stride)
    return _blend(_blend(upper_left, upper_right, x & 255), _blend(lower_left, lower_right, x & 255), y & 255)


@inline
def _light(
    texels: np.ndarray, levels: np.ndarray, used: np.ndarray, places: WordLanes, moment: np.ndarray
) -> WordLanes:
    """A packet of pixels at one moment, from the levels that any of them uses."""
    own_depth, total = places >> 32, spread_word(0)
    for level in range(used[0], used[1] + 1):
        apart = (own_depth >> (DEPTH_BITS - 8)) - 256 * level
        weight = maximum(256 - maximum(apart, 0 - apart), 0)
        total = total + _bilinear(texels, levels[level], places, moment) * weight
    return _narrowed(total)


@inline
def _fetch_ahead(maps: Maps, j: int, left: int, moment: np.ndarray) -> None:
    """The maps are far larger than the cache, and the processor cannot guess where a packet will look."""
    places, used = load_words(maps.places[j], left), maps.used[j, left // WIDTH]
    for level in range(used[0], used[1] + 1):
        top = _find(maps.levels[level], places, moment)[0]
        prefetch(maps.texels, top + (j & 1) * (maps.levels[level, _COLUMNS] + 2))  # the two rows in turn


@kernel
def resample(maps: Maps, moments: np.ndarray, scratch: np.ndarray, frame: np.ndarray, top: int) -> None:
    """Rows of a frame, by row from `top`, channel and column, padded to whole packets.

    `moments` holds the camera's angle and depth during the exposure.
    """
    share, srgb = (1 << 16) // len(moments) + 1, maps.srgb
    for left in range(0, frame.shape[2], WIDTH):  # down each column of packets, whose texels lie close together
        for j in range(top, top + len(frame)):
            if left + WIDTH < frame.shape[2]:
                _fetch_ahead(maps, j, left + WIDTH, moments[0])
            places, used, total = load_words(maps.places[j], left), maps.used[j, left // WIDTH], spread_word(0)
            for moment in range(len(moments)):
                total = total + _light(maps.texels, maps.levels, used, places, moments[moment])
            for channel in range(3):
                store(scratch, channel * WIDTH, (((total >> (_FIELD * channel)) & (2**_FIELD - 1)) * share) >> 16)
            noise = maps.dither[j % DITHER_SIZE, left % DITHER_SIZE :]
            for channel in range(3):
                out = frame[j - top, channel, left:]
                for lane in range(WIDTH):
                    out[lane] = (srgb[np.uint64(scratch[channel * WIDTH + lane])] + noise[lane]) >> 8
