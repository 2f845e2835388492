"""Textures from where an orbit escaped: its phase T, and how far it is across its band of equal iteration count.

With L = ln|zₙ|, T turns by L/distance radians a pixel, and the escape time changes by 1/(distance·ln k). So each
term knows how many pixels it takes to repeat, and fades out before they are too few. From one band to the next
inwards T is multiplied by k, and each term hands its weight on to its neighbour, so there is no seam.
"""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.simd import inline

TURN_BITS = 16  # of a phase, and of the clock
BAND_BITS = 8  # the clock is the escape time, in 2^BAND_BITS ticks a band
SINE_BITS = 12
_TURN = (1 << TURN_BITS) - 1
_F = np.float32

# Pixels to a repeat, under which a term is gone; at twice as many it is whole.
_FINEST, _FINEST_LINES = _F(3.0), _F(5.0)
_LINE_LEVELS, _LINE_PIXELS = 2, _F(1.1)  # levels that fade in, and how far a line reaches each way
# Waves in one turn of the clock, which share no factor, and what each adds to the light and to the palette's place.
_WAVES = ((2, _F(0.3), _F(0.0)), (7, _F(0.4), _F(0.07)), (23, _F(0.5), _F(0.05)), (85, _F(0.75), _F(0.012)))


class TextureTables(NamedTuple):
    """What textures share for one power."""

    sines: np.ndarray
    spans: np.ndarray  # by tick of a band: the pixels in which T makes one turn, at a distance of 1
    power: int
    log_power: float
    terms: int  # J: stripes have the frequencies k⁰ to k^J


@inline
def _sine(textures: TextureTables, turns: int) -> np.float32:
    return textures.sines[np.uint64((turns & _TURN) >> (TURN_BITS - SINE_BITS))]


@inline
def _shown(pixels: np.float32, finest: np.float32) -> np.float32:
    return min(max(pixels * (_F(1) / finest) - _F(1), _F(0)), _F(1))


@inline
def _band(textures: TextureTables, clock: int, distance: np.float32) -> tuple[np.float32, np.float32]:
    """The share of the way inwards across the band, and the pixels in which T makes one turn."""
    tick = clock & ((1 << BAND_BITS) - 1)
    return (_F(tick) + _F(0.5)) * _F(2.0**-BAND_BITS), distance * textures.spans[np.uint64(tick)]


@inline
def stripes(textures: TextureTables, turns: int, clock: int, distance: np.float32) -> np.float32:
    """Σ wⱼ·sin(kʲ·T), where w₀ falls across the band as w_J rises."""
    inward, pixels = _band(textures, clock, distance)
    total = _F(0)
    weight = _F(1) - inward
    finer = _F(1) / _F(textures.power)
    for term in range(textures.terms + 1):
        if pixels <= _FINEST:
            break
        total += (inward if term == textures.terms else weight) * _shown(pixels, _FINEST) * _sine(textures, turns)
        turns = turns * textures.power
        pixels = pixels * finer
        weight = _F(1)
    return total


@inline
def field_lines(textures: TextureTables, turns: int, clock: int, distance: np.float32) -> np.float32:
    """How much of a pixel the lines kʲ·T = 0 cover. Those with j = 0 have come from every band further out."""
    inward, pixels = _band(textures, clock, distance)
    # The next band cannot tell those from the ones with j = 1, so by its edge they must have faded alike.
    cover = _F(0)
    shown = _shown(distance * textures.spans[0], _FINEST_LINES)
    for level in range(_LINE_LEVELS + 1):
        if not shown:
            break
        away = _F(min(turns & _TURN, -turns & _TURN)) * _F(2.0**-TURN_BITS) * pixels
        weight = min((_F(_LINE_LEVELS - level) + inward) * _F(1 / _LINE_LEVELS), _F(1)) * shown
        cover = max(cover, weight * (_F(1) - away * (_F(1) / _LINE_PIXELS)))
        turns = turns * textures.power
        pixels = pixels / _F(textures.power)
        shown = _shown(pixels, _FINEST_LINES)
    return cover


@inline
def waves(textures: TextureTables, clock: int, distance: np.float32) -> tuple[np.float32, np.float32]:
    """What they add to the logarithm of the light, and to the place in the palette."""
    light = _F(0)
    shift = _F(0)
    pixels = distance * _F(textures.log_power * 2 ** (TURN_BITS - BAND_BITS))
    for count, on_light, on_position in _WAVES:
        if pixels <= _FINEST * _F(count):
            break
        wave = _shown(pixels * (_F(1) / _F(count)), _FINEST) * _sine(textures, clock * count)
        light, shift = light + on_light * wave, shift + on_position * wave
    return light, shift
