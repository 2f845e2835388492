"""Textures from where an orbit escaped: its phase T, and how far it is across its band of equal iteration count.

With L = ln|zₙ|, T turns by L/distance radians a pixel, and the escape time changes by 1/(distance·ln k). So each
term knows how many pixels it takes to repeat, and fades out before they are too few. From one band to the next
inwards T is multiplied by k, and each term hands its weight on to its neighbour, so there is no seam.
"""

import math
from typing import NamedTuple

import numpy as np

from deepzoom.kernels.simd import (
    Ints,
    Singles,
    any_less,
    at_least,
    at_most,
    gather_singles,
    if_less,
    inline,
    singles,
)

TURN_BITS = 16  # of a phase, and of the clock
BAND_BITS = 8  # the clock is the escape time, in 2^BAND_BITS ticks a band
_TURN = (1 << TURN_BITS) - 1
_SINE_BITS = 12  # of an angle that count
_SINE = tuple((-1) ** n * math.tau ** (2 * n + 1) / math.factorial(2 * n + 1) for n in range(5))  # of turns up to ¼

# Pixels to a repeat, under which a term is gone; at twice as many it is whole.
_FINEST, _FINEST_LINES = 3.0, 5.0
_LINE_LEVELS, _LINE_PIXELS = 2, 1.1  # levels that fade in, and how far a line reaches each way
# Waves in one turn of the clock, which share no factor, and what each adds to the light and to the palette's place.
_WAVES = ((2, 0.3, 0.0), (7, 0.4, 0.07), (23, 0.5, 0.05), (85, 0.75, 0.012))


class TextureTables(NamedTuple):
    """What textures share for one power."""

    spans: np.ndarray  # by tick of a band: the pixels in which T makes one turn, at a distance of 1
    power: int
    log_power: float
    terms: int  # J: stripes have the frequencies k⁰ to k^J
    wave_lag: int  # ticks by which the waves' clock is put back


@inline
def _sine(turns: Ints) -> Singles:
    angle = (singles((turns & _TURN) >> (TURN_BITS - _SINE_BITS)) + 0.5) * 2.0**-_SINE_BITS
    x = at_least(at_most(angle, 0.5 - angle), angle - 1.0)  # the same sine, within a quarter turn of 0
    square = x * x
    return x * (_SINE[0] + square * (_SINE[1] + square * (_SINE[2] + square * (_SINE[3] + square * _SINE[4]))))


@inline
def _shown(pixels: Singles, finest: float) -> Singles:
    return at_most(at_least(pixels * (1 / finest) - 1.0, 0.0), 1.0)


@inline
def _band(textures: TextureTables, clock: Ints, distance: Singles) -> tuple[Singles, Singles]:
    """The share of the way inwards across the band, and the pixels in which T makes one turn."""
    tick = clock & ((1 << BAND_BITS) - 1)
    return (singles(tick) + 0.5) * 2.0**-BAND_BITS, distance * gather_singles(textures.spans, tick)


@inline
def stripes(textures: TextureTables, turns: Ints, clock: Ints, distance: Singles) -> Singles:
    """Σ wⱼ·sin(kʲ·T), where w₀ falls across the band as w_J rises."""
    inward, pixels = _band(textures, clock, distance)
    total = singles(0.0)
    weight = 1.0 - inward
    for term in range(textures.terms + 1):
        if not any_less(singles(_FINEST), pixels):
            break
        total = total + (inward if term == textures.terms else weight) * _shown(pixels, _FINEST) * _sine(turns)
        turns = turns * textures.power
        pixels = pixels * (1 / textures.power)
        weight = singles(1.0)
    return total


@inline
def field_lines(textures: TextureTables, turns: Ints, clock: Ints, distance: Singles) -> Singles:
    """How much of a pixel the lines kʲ·T = 0 cover. Those with j = 0 have come from every band further out."""
    inward, pixels = _band(textures, clock, distance)
    # The next band cannot tell those from the ones with j = 1, so by its edge they must have faded alike.
    cover = singles(0.0)
    shown = _shown(distance * textures.spans[0], _FINEST_LINES)
    for level in range(_LINE_LEVELS + 1):
        away = singles(at_most(turns & _TURN, (0 - turns) & _TURN)) * 2.0**-TURN_BITS * pixels
        weight = at_most((inward + (_LINE_LEVELS - level)) * (1 / _LINE_LEVELS), 1.0) * shown
        cover = at_least(weight * (1.0 - away * (1 / _LINE_PIXELS)), cover)
        turns = turns * textures.power
        pixels = pixels * (1 / textures.power)
        shown = if_less(singles(0.0), shown, _shown(pixels, _FINEST_LINES), 0.0)
    return cover


@inline
def waves(textures: TextureTables, clock: Ints, distance: Singles) -> tuple[Singles, Singles]:
    """What they add to the logarithm of the light, and to the place in the palette."""
    light = singles(0.0)
    shift = singles(0.0)
    pixels = distance * (textures.log_power * 2 ** (TURN_BITS - BAND_BITS))
    for count, on_light, on_position in _WAVES:
        wave = _shown(pixels * (1 / count), _FINEST) * _sine((clock - textures.wave_lag) * count)
        light = light + on_light * wave
        shift = shift + on_position * wave
    return light, shift
