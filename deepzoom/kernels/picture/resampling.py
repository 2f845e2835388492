"""Make a flat picture from exponential-map strips.

A picture's pixel lies at a fixed angle and log radius, so zooming and turning only shift where it
looks in the map. The map is finer towards the centre, so it is kept at several levels, each half
as fine as the last, and a pixel blends the two whose texels are nearest its own size. A level is a
ring of up to RING octaves with a border of one texel; angles and depths are 32-bit fractions that wrap.
A texel is three 15-bit channels of linear light in one word, which are interpolated together.
"""

from typing import NamedTuple

import numpy as np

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
# The columns of the table of levels. Sizes are without the border; the last is log₂ of the ring's octaves.
_START, _COLUMNS, _ROWS, _RING_BITS = range(4)

_FIELD = 16  # bits of a channel
FULL_LIGHT = _FULL = 2**15 - 1  # in a texel; and a weight
TAP_WORDS = 2 * WIDTH  # words: where a packet looks at one level and moment, and with what weights
_WRAP = 0xFFFFFFFF


class Maps(NamedTuple):
    texels: np.ndarray  # all levels, end to end
    levels: np.ndarray
    places: np.ndarray  # by column of packets, row and lane: depth << 32 | angle
    used: np.ndarray  # by column and row: the packet's first and last level
    lag: int  # the depth that level 0 suits
    srgb: np.ndarray  # the value in a plane, by linear light
    spare_bits: int  # of the light, below those that are looked up


@inline
def _channel(light: np.float32) -> np.int64:
    return np.int64(np.int32(min(light, np.float32(1)) * np.float32(FULL_LIGHT) + np.float32(0.5)))


@kernel
def store_texels(colours: np.ndarray, texels: np.ndarray) -> None:
    """Linear RGB, by row, channel and column, into rows of a level, with their left and right borders."""
    for j in range(len(colours)):
        red, green, blue = colours[j, 0], colours[j, 1], colours[j, 2]
        row = texels[j, 1:]
        for i in range(len(row) - 1):
            row[i] = _channel(red[i]) | _channel(green[i]) << _FIELD | _channel(blue[i]) << 2 * _FIELD
        texels[j, 0], texels[j, -1] = texels[j, -2], texels[j, 1]


@inline
def _find_taps(
    maps: Maps, level: np.ndarray, places: WordLanes, moment: np.ndarray, weight: WordLanes, taps: np.ndarray, odd: int
) -> None:
    """Note the upper left of the four texels round each pixel, and the pixel's x, y and weight among them."""
    angle = (places + moment[0]) & _WRAP
    depth = (((places >> 32) + moment[1]) << (32 - DEPTH_BITS - level[_RING_BITS])) & _WRAP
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
def resample(
    maps: Maps, moments: np.ndarray, taps: np.ndarray, frame: np.ndarray, top: int, packets: tuple[int, int]
) -> None:
    """Rows of sRGB, by row from `top`, channel and column, in this range of the columns of packets.

    `moments` holds the camera's angle and depth during the exposure. It goes down each column of packets, whose
    texels lie close together, and meanwhile works out in one half of `taps` where the next column will look.
    """
    align_stack()
    share = (2**15 // len(moments)) & _WRAP
    first, columns = packets
    half = len(taps) // 2
    lit = taps[-WIDTH:]
    light = lit.view(np.uint16)
    for column in range(first - 1, columns):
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
            if column < first:
                continue
            total = broadcast_word(0)
            used = maps.used[column, j]
            for level in range(used[0], used[1] + 1):
                for _ in range(len(moments)):
                    total = total + _light(maps.texels, maps.levels[level, _COLUMNS] + 2, taps[now:])
                    now = now + TAP_WORDS
            store(lit, 0, total)
            for channel in range(3):
                out = frame[j - top, channel, column * WIDTH :]
                for lane in range(WIDTH):
                    out[lane] = maps.srgb[np.uint64(light[4 * lane + channel] >> maps.spare_bits)]
