"""The painter's tables for textures, tint, glow and slopes."""

import math

import numpy as np

from deepzoom.color.style import Style
from deepzoom.kernels.picture import BAND_BITS, SINE_BITS, TextureTables
from deepzoom.kernels.pixels import PHASE_RADIUS

_FINEST_STRIPES = 16  # in one turn of the phase
_STRIPE_LIGHT, _SLOPE_LIGHT = 0.42, 1.5  # in the logarithm of the light, at full strength
_UNLINED = 0.2
# In pixels from the set.
_DENSE = 0.09  # half of the tint
_GLOW, _GLOW_FLOOR = 3.0, 0.05  # the light has halved; and how much never fades
_STEEP, _NOISY = 40.0, 0.7  # slopes are at 45°; their direction is too fine to show


def band_shift(power: int) -> float:
    """Added to an escape time, it gives a whole number where |zₙ| is the phase's radius."""
    return math.log(math.log(PHASE_RADIUS), power)


def texture_tables(power: int) -> TextureTables:
    inward = (np.arange(2**BAND_BITS) + 0.5) / 2**BAND_BITS
    spans = math.tau / (math.log(PHASE_RADIUS) * float(power) ** (1 - inward))
    sines = np.sin(math.tau * (np.arange(2**SINE_BITS) + 0.5) / 2**SINE_BITS)
    terms = max(round(math.log(_FINEST_STRIPES, power)), 1)
    return TextureTables(sines.astype(np.float32), spans.astype(np.float32), power, math.log(power), terms)


def strengths_of(style: Style) -> tuple[np.float32, ...]:
    scaled = _STRIPE_LIGHT * style.stripes, style.waves, style.field_lines, _SLOPE_LIGHT * style.slopes, style.tint
    return tuple(map(np.float32, scaled))


def _density(style: Style, distance: np.ndarray) -> np.ndarray:
    return style.tint * _DENSE / (_DENSE + distance)


def unlined(style: Style, distance: np.ndarray) -> np.ndarray:
    """How far the line along the set gives way to the tint, which it would only muddy."""
    return _UNLINED * _density(style, distance)


def layers_by_distance(style: Style, distance: np.ndarray) -> np.ndarray:
    glow = (_GLOW_FLOOR + (1 - _GLOW_FLOOR) * _GLOW / (_GLOW + distance)) ** style.glow
    steepness = _STEEP * distance / (distance + _NOISY) ** 2 * distance / (distance + _NOISY)
    return np.stack([_density(style, distance), glow, steepness], axis=1).astype(np.float32)
