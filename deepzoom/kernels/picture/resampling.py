"""Make a video frame from exponential-map strips.

A frame's pixel lies at a fixed angle and log radius, so zooming and turning only shift where it
looks in the map. The map is finer towards the centre, so it is kept at several levels, each half
as fine as the last, and a pixel blends the two whose texels are nearest its own size. A level is a
ring of RING octaves with a border of one texel; angles and depths are 32-bit fractions that wrap.
A texel is three 15-bit channels of linear light in one word, which are interpolated together.
"""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.picture.painting import DITHER_SIZE, SRGB_STEPS
from deepzoom.kernels.simd import (
    WIDTH,
    WordLanes,
    add_quarters,
    align_stack,
    broadcast_word,
    gather_pairs,
    inline,
    kernel,
    load_words,
    maximum,
    prefetch,
    store,
    subtract_quarters,
    weigh_quarters,
)

RING = 4
DEPTH_BITS = 26  # of a pixel's depth in octaves, after the point
_START, _COLUMNS, _ROWS = range(3)  # the columns of the table of levels; sizes are without the border

_FIELD, _SPARE_BITS = 16, 2  # of a channel, and below those that are looked up
_FULL = 2**15 - 1  # a weight
TAP_WORDS = 2 * WIDTH  # words: where a packet looks at one level and moment, and with what weights
_WRAP = 0xFFFFFFFF


class Maps(NamedTuple):
    texels: np.ndarray  # all levels, end to end
    levels: np.ndarray
    places: np.ndarray  # by column of packets, row and lane: depth << 32 | angle
    used: np.ndarray  # by column and row: the packet's first and last level
    lag: int  # the depth that level 0 suits
    srgb: np.ndarray  # 256 × the 8-bit value, by linear light
    dither: np.ndarray


@kernel
def store_texels(colours: np.ndarray, texels: np.ndarray) -> None:
    """Rows of linear RGB into rows of a level, with their left and right borders."""
    for j in range(colours.shape[0]):
        for i in range(colours.shape[1]):
            texel = 0
            for channel in range(3):
                texel |= int(min(colours[j, i, channel], 1) * (SRGB_STEPS << _SPARE_BITS) + 0.5) << (_FIELD * channel)
            texels[j, i + 1] = texel
        texels[j, 0], texels[j, -1] = texels[j, -2], texels[j, 1]


@inline
def _find_taps(
    maps: Maps, level: np.ndarray, places: WordLanes, moment: np.ndarray, weight: WordLanes, taps: np.ndarray, odd: int
) -> None:
    """Note the upper left of the four texels round each pixel, and the pixel's x, y and weight among them."""
    angle = (places + moment[0]) & _WRAP
    depth = (((places >> 32) + moment[1]) << (30 - DEPTH_BITS)) & _WRAP
    x, y = angle * (level[_COLUMNS] & _WRAP) + 2**31, depth * (level[_ROWS] & _WRAP) + 2**31
    stride = (level[_COLUMNS] + 2) & _WRAP
    first = (y >> 32) * stride + (x >> 32) + level[_START]
    store(taps, 0, first)
    store(taps, WIDTH, ((x >> 17) & _FULL) + ((y >> 1) & (_FULL << 16)) + (weight << 32))
    # The maps are far larger than the cache, and the processor cannot guess where a packet will look.
    prefetch(maps.texels, first + odd * stride)  # the two rows in turn


@inline
def _blend(a: WordLanes, b: WordLanes, share: WordLanes) -> WordLanes:
    return add_quarters(a, weigh_quarters(subtract_quarters(b, a), share))


@inline
def _light(texels: np.ndarray, stride: int, taps: np.ndarray) -> WordLanes:
    first, shares = load_words(taps, 0), load_words(taps, WIDTH)
    upper, lower = _blend(*gather_pairs(texels, first), shares), _blend(*gather_pairs(texels[stride:], first), shares)
    return weigh_quarters(_blend(upper, lower, shares >> 16), shares >> 32)


@kernel
def resample(maps: Maps, moments: np.ndarray, taps: np.ndarray, frame: np.ndarray, top: int) -> None:
    """Rows of a frame, by row from `top`, channel and column, padded to whole packets.

    `moments` holds the camera's angle and depth during the exposure. It goes down each column of packets, whose
    texels lie close together, and meanwhile works out in one half of `looks` where the next column will look.
    """
    align_stack()
    share = (2**15 // len(moments)) & _WRAP
    columns = len(maps.places)
    half = len(taps) // 2
    lit = taps[-WIDTH:]
    light = lit.view(np.uint16)
    for column in range(-1, columns):
        now, ahead = (column & 1) * half, (~column & 1) * half
        for j in range(top, top + len(frame)):
            if column + 1 < columns:
                places = load_words(maps.places[column + 1, j], 0)
                used = maps.used[column + 1, j]
                for level in range(used[0], used[1] + 1):
                    apart = (maximum((places >> 32) - maps.lag, 0) >> (DEPTH_BITS - 15)) - (level << 15)
                    weight = (maximum(_FULL - maximum(apart, 0 - apart), 0) & _WRAP) * share >> 15
                    for moment in range(len(moments)):
                        _find_taps(maps, maps.levels[level], places, moments[moment], weight, taps[ahead:], j & 1)
                        ahead += TAP_WORDS
            if column < 0:
                continue
            total = broadcast_word(0)
            used = maps.used[column, j]
            for level in range(used[0], used[1] + 1):
                for _ in range(len(moments)):
                    total = total + _light(maps.texels, maps.levels[level, _COLUMNS] + 2, taps[now:])
                    now = now + TAP_WORDS
            store(lit, 0, total)
            noise = maps.dither[j % DITHER_SIZE, column * WIDTH % DITHER_SIZE :]
            for channel in range(3):
                out = frame[j - top, channel, column * WIDTH :]
                for lane in range(WIDTH):
                    out[lane] = (maps.srgb[np.uint64(light[4 * lane + channel] >> _SPARE_BITS)] + noise[lane]) >> 8
