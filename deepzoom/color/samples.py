"""Samples, packed for painting."""

from dataclasses import dataclass

import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.color import layers
from deepzoom.color.style import Style, is_textured
from deepzoom.errors import InputError
from deepzoom.kernels.picture import Packed, pack_samples, pack_texture

NO_TEXTURE = np.zeros((0, 0), np.uint32)
_GOLDEN_TURN = 40503  # 65536/φ: periods that are near each other get hues that are not


@dataclass(frozen=True)
class Samples:
    packed: Packed
    origin: float  # the escape time that the packed ones count from
    is_in_cycles: bool = False  # whether those have been put through the scale already


def _texture(time: np.ndarray, phase: np.ndarray | None, power: int) -> np.ndarray:
    texture = np.empty(time.shape, np.uint32)
    phase = np.zeros((0, 0)) if phase is None else phase
    pack_texture(time, np.require(phase, np.float32, ["C", "W"]), layers.band_shift(power), texture)
    return texture


def pack(field: FieldArrays, style: Style | None = None) -> Samples:
    """Keep what a style needs of a field; or else what any style could use."""
    has_texture = field.phase is not None if style is None else is_textured(style)
    style = style or Style()
    if style.needs_phase and field.phase is None:
        raise InputError(
            "this style has stripes or field lines, but the field lacks their phase: render it with `phase=True`"
        )
    if style.atoms and field.atom_period is None:
        raise InputError("this style shows atom domains, which the field lacks: render it with `atoms=True`")
    if style.interior and field.interior_period is None:
        raise InputError("this style shades the interior, which the field lacks: render it with `interior=True`")
    time = field.escape_time
    distance = field.distance
    periods = field.atom_period
    if field.interior_distance is not None:
        distance = distance + field.interior_distance
        periods = field.interior_period if periods is None else periods
    atom = np.zeros((0, 0), np.uint16) if periods is None else (periods * _GOLDEN_TURN).astype(np.uint16)
    origin = float(time.min()) if time.min() < np.inf else 0.0
    time, distance = (np.require(array, float, ["C", "W"]) for array in (time, distance))
    texture = _texture(time, field.phase, field.view.power) if has_texture else NO_TEXTURE
    packed = Packed(
        np.empty(time.shape, np.float32),
        np.empty(time.shape, np.uint16),
        np.empty(time.shape, np.uint16),
        atom,
        texture,
    )
    pack_samples(time, distance, np.require(field.direction, np.float32, ["C", "W"]), origin, packed)
    return Samples(packed, origin)
