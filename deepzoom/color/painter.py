"""Apply a style to samples."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.color import layers, palettes
from deepzoom.color.scale import Scale, scale_pixels, still_scale
from deepzoom.color.space import from_oklab
from deepzoom.color.style import Style, is_textured
from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.kernels.picture import (
    ANGLES,
    DISTANCE_SHIFT,
    PALETTE_SIZE,
    TIME_SHIFT,
    TINT_SLOWNESS,
    Layers,
    Packed,
    PaintTables,
    pack_samples,
    pack_texture,
    paint,
)
from deepzoom.support import workers

_GOLDEN_TURN = 40503  # 65536/φ: periods that are near each other get hues that are not
_SPARSE, _VISIBLE_STEP = 8, 1 / 64  # pixels between those that are looked at; a share of a cycle or an iteration
NO_TEXTURE = np.zeros((0, 0), np.uint32)
_BAND = 65_536  # pixels for one task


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


def _decoded(shift: int) -> np.ndarray:
    """The value of every code, for codes that are a float32 shifted right."""
    return (np.arange(0x7F800000 >> shift, dtype=np.uint32) << shift).view(np.float32).astype(float)


def _by_distance(style: Style) -> np.ndarray:
    distance = _decoded(DISTANCE_SHIFT) / style.line_width
    # The square root keeps some tone where the set is finer than a pixel everywhere.
    lit = np.sqrt(np.tanh(distance / 1.5))
    lit = np.maximum(lit, layers.unlined(style, distance))
    line = 1 - (1 - style.lines * (1 - lit)) ** 2.2  # strengths are as seen, not in linear light
    relief = style.relief * np.tanh(distance / 1.5) / (1 + distance / 300)
    shading = style.interior * (distance / (distance + 40)) ** 1.2
    return np.stack([line, relief, shading], axis=1).astype(np.float32)


def _layers(style: Style, palette: np.ndarray, facing: np.ndarray, power: int) -> Layers | None:
    if not (is_textured(style) or style.slopes or style.tint or style.glow):
        return None
    return Layers(
        by_distance=layers.layers_by_distance(style, _decoded(DISTANCE_SHIFT)),
        tints=(palettes.deepened(palette) if style.tint else palette).astype(np.float32),
        facing=facing.astype(np.float32),
        strengths=layers.strengths_of(style),
        textures=layers.texture_tables(power),
    )


def _warn_if_coarse(style: Style, times: np.ndarray) -> None:
    """Escape times are doubles, and are coloured as float32 offsets from the least."""
    some = times[::_SPARSE, ::_SPARSE]
    if not (style.cycle or is_textured(style)) or not len(some := some[np.isfinite(some)]):
        return
    typical = float(np.median(some))
    step = max(math.ulp(typical), (typical - some.min()) * 2.0**-24)
    if style.cycle and step * style.density / style.cycle > _VISIBLE_STEP:
        message = f"escape times of {typical:.0e} are too coarse for a cycle of {style.cycle:g}; lengthen `cycle`"
    elif is_textured(style) and math.ulp(typical) > _VISIBLE_STEP:
        message = f"escape times of {typical:.0e} have too few decimals for stripes, waves or field lines to be smooth"
    else:
        return
    warnings.warn(message, DeepZoomWarning, stacklevel=4)


class Painter:
    def __init__(self, style: Style, scale: Scale, power: int) -> None:
        self.style = style
        self._scale = scale
        self._log_power = math.log(power)
        palette = palettes.loop(style.palette, PALETTE_SIZE)
        turns = math.tau * (np.arange(ANGLES) + 0.5) / ANGLES
        hues = from_oklab(
            np.stack([0.76 + 0.1 * np.sin(5 * turns), 0.11 * np.cos(turns), 0.11 * np.sin(turns)], axis=1)
        )
        facing = np.cos(turns - math.radians(style.light))  # the set is the ridge, so slopes face outwards
        fixed = np.vstack([palette.mean(axis=0), palettes.linear_rgb([style.line_color, style.interior_color])])
        self._times = _decoded(TIME_SHIFT)
        self._tables = PaintTables(
            by_time=np.zeros((0, 4)),
            palette=palette.astype(np.float32),
            hues=hues.astype(np.float32),
            by_distance=_by_distance(style),
            lighting=(0.7 * facing - 0.2 + 0.35 * np.maximum(facing, 0) ** 6).astype(np.float32),
            fixed=fixed.astype(np.float32),
            atoms=style.atoms,
            layers=_layers(style, palette, facing, power),
        )

    def _table_times(self, origin: float) -> np.ndarray:
        return origin + np.minimum(np.append(self._times, np.inf), 1e16)

    def resolved(self, samples: Samples) -> Samples:
        """Put through the scale one by one, if that has a steep part which the table would miss.

        In a valley, times come in bands that are far apart, and a film's scale rises steeply in one after another.
        """
        time = samples.packed.time
        knots = self._scale.knots
        if self.style.cycle or not len(knots := knots[knots > samples.origin]):
            return samples
        table_times = self._table_times(samples.origin)
        misses = abs(np.interp(knots, table_times, self._scale(table_times)) - self._scale(knots))
        missed = knots[misses * self.style.density > _VISIBLE_STEP] - samples.origin
        if not len(missed) or not np.any((time > missed[0] / 2) & (time < np.inf)):
            return samples
        cycles = self._scale(samples.origin + time.astype(float)) - self._scale(np.array(samples.origin))
        return Samples(samples.packed._replace(time=np.maximum(cycles, 0).astype(np.float32)), samples.origin, True)

    def _times_of_cycles(self, origin: float) -> tuple[np.ndarray, np.ndarray]:
        """For each row of the table, if samples are in cycles: the escape time, and the scale's slope there."""
        times = np.union1d(self._table_times(origin), self._scale.knots[self._scale.knots > origin])
        cycles = self._scale(times) - self._scale(times[:1])
        rows = np.searchsorted(cycles, self._table_times(0), side="right").clip(1, len(times) - 1) - 1
        return times[rows], (np.diff(cycles) / np.diff(times))[rows[:-1]]

    def tables(self, origin: float, offset: float = 0.0, is_in_cycles: bool = False) -> PaintTables:
        """The tables for samples whose times count from `origin`."""
        times = self._table_times(origin)
        if is_in_cycles:
            position = self.style.density * (self._scale(times[:1]) + self._table_times(0))
        else:
            position = self.style.density * (times / self.style.cycle if self.style.cycle else self._scale(times))
        position += self.style.offset + offset
        position = np.minimum(position - position[0] // TINT_SLOWNESS * TINT_SLOWNESS, 1e14)
        rate = np.diff(position) / np.diff(self._times, append=np.inf)
        time_rate = rate
        if is_in_cycles:
            times, slopes = self._times_of_cycles(origin)
            time_rate = self.style.density * slopes
        columns = (
            position[:-1] * PALETTE_SIZE,
            rate * PALETTE_SIZE,
            2 * time_rate / self._log_power,
            self._scale.lines(times[:-1]),
        )
        return self._tables._replace(by_time=np.column_stack(columns))

    def linear(self, field: FieldArrays, threads: int) -> np.ndarray:
        """A field's pixels in linear light."""
        samples = pack(field, self.style)
        _warn_if_coarse(self.style, field.escape_time)
        height, width = field.escape_time.shape
        tables = self.tables(samples.origin)
        out = np.empty((height, width, 3), np.float32)
        rows = np.arange(height)[:, None].copy()
        columns = np.arange(width)[:, None].copy()
        step = max(1, _BAND // width)

        def band(top: int) -> None:
            paint(tables, samples.packed, rows[top : top + step], columns, 0, out[top : top + step])

        workers.each(band, range(0, height, step), threads)
        return out


def painter_for(field: FieldArrays, style: Style) -> Painter:
    height, width = field.escape_time.shape
    sparse = scale_pixels((width, height))
    return Painter(style, still_scale(field.escape_time.flat[sparse], field.distance.flat[sparse]), field.view.power)


def linear_picture(field: FieldArrays, style: Style) -> np.ndarray:
    """A whole field in linear light."""
    return painter_for(field, style).linear(field, workers.thread_count(None))
