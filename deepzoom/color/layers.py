"""The painter's tables for textures, tint, glow and slopes."""

import math

import numpy as np

from deepzoom.color.style import Style
from deepzoom.kernels.picture import BAND_BITS, TURN_BITS, TextureTables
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


def texture_tables(power: int, lag: float) -> TextureTables:
    """Waves are drawn as if every escape time were `lag` less."""
    inward = (np.arange(2**BAND_BITS) + 0.5) / 2**BAND_BITS
    spans = math.tau / (math.log(PHASE_RADIUS) * float(power) ** (1 - inward))
    terms = max(round(math.log(_FINEST_STRIPES, power)), 1)
    return TextureTables(
        spans.astype(np.float32), power, math.log(power), terms, round(lag * 2**BAND_BITS) % 2**TURN_BITS
    )


def strengths_of(style: Style) -> tuple[float, ...]:
    return _STRIPE_LIGHT * style.stripes, style.waves, style.field_lines, _SLOPE_LIGHT * style.slopes, style.tint


def _density(tint: float, distance: np.ndarray) -> np.ndarray:
    return tint * _DENSE / (_DENSE + distance)


def unlined(tint: float, distance: np.ndarray) -> np.ndarray:
    """How far the line along the set gives way to the tint, which it would only muddy."""
    return _UNLINED * _density(tint, distance)


def layers_by_distance(tint: float, glow: float, distance: np.ndarray) -> np.ndarray:
    light = (_GLOW_FLOOR + (1 - _GLOW_FLOOR) * _GLOW / (_GLOW + distance)) ** glow
    steepness = _STEEP * distance / (distance + _NOISY) ** 2 * distance / (distance + _NOISY)
    return np.stack([_density(tint, distance), light, steepness], axis=1)
