"""Apply a style to samples."""

import functools
import math
from typing import Protocol

import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.color import layers, palettes
from deepzoom.color.samples import Samples, pack
from deepzoom.color.scale import MixedScale, Scale, scale_pixels, still_scale
from deepzoom.color.space import from_oklab
from deepzoom.color.style import Style, has_layers, is_textured
from deepzoom.errors import warn
from deepzoom.kernels.picture import (
    ANGLES,
    DISTANCE_SHIFT,
    PALETTE_SIZE,
    TIME_CODES,
    TIME_SHIFT,
    TINT_SLOWNESS,
    Layers,
    PaintTables,
    paint,
)
from deepzoom.kernels.simd import SINGLES
from deepzoom.support import workers

_SPARSE, _VISIBLE_STEP = 8, 1 / 64  # pixels between those that are looked at; a share of a cycle or an iteration
_CHECKED = 5  # samples between those at which the table by time is compared with the scale
_LEAST_CLEAR_CODE = int(np.float32(0.5).view(np.uint32)) >> DISTANCE_SHIFT  # nearer the set, times scatter anyway
_BAND = 65_536  # pixels for one task
_KEPT_TABLES = 4  # of each kind, for a style of which only other fields change
_KEPT_ORIGINS = 40  # tables by time: more than there are strips in view
_TURNS = math.tau * (np.arange(ANGLES) + 0.5) / ANGLES


class Colouring(Protocol):
    """What colours samples: a style's `Painter`, or a user's `ShaderPainter`."""

    def resolved(self, samples: Samples) -> Samples:
        """As `paint` needs them."""

    def paint(self, samples: Samples, rows: np.ndarray, columns: np.ndarray, code_shift: int = 0) -> np.ndarray:
        """Linear light by row, channel and column: at [j, :, i], the mean of the samples at `rows[j]` × `columns[i]`.

        `code_shift` is how much larger than a sample a pixel is, in distance codes. Rows may be longer than asked.
        """

    def linear(self, field: FieldArrays, threads: int) -> np.ndarray:
        """A field's pixels in linear light."""


def _decoded(codes: range, shift: int) -> np.ndarray:
    """The value of every code, for codes that are a float32 shifted right."""
    return (np.arange(codes.start, codes.stop, dtype=np.uint32) << shift).view(np.float32).astype(float)


_TIMES = _decoded(range(TIME_CODES.start, TIME_CODES.stop + 1), TIME_SHIFT)  # where each row starts, and the last ends
_DISTANCES = _decoded(range(0x7F800000 >> DISTANCE_SHIFT), DISTANCE_SHIFT)


def _table(rows: np.ndarray) -> np.ndarray:
    return np.pad(rows.astype(np.float32), ((0, 0), (0, 4 - rows.shape[1])))


@functools.lru_cache(_KEPT_TABLES)
def _by_distance(lines: float, line_width: float, relief: float, interior: float, tint: float) -> np.ndarray:
    distance = _DISTANCES / line_width
    # The square root keeps some tone where the set is finer than a pixel everywhere.
    lit = np.maximum(np.sqrt(np.tanh(distance / 1.5)), layers.unlined(tint, distance))
    line = 1 - (1 - lines * (1 - lit)) ** 2.2  # strengths are as seen, not in linear light
    lighting = relief * np.tanh(distance / 1.5) / (1 + distance / 300)
    shading = interior * (distance / (distance + 40)) ** 1.2
    return _table(np.stack([line, lighting, shading], axis=1))


@functools.lru_cache(_KEPT_TABLES)
def _layers_by_distance(tint: float, glow: float) -> np.ndarray:
    return _table(layers.layers_by_distance(tint, glow, _DISTANCES))


@functools.cache
def _hues() -> np.ndarray:
    return _table(
        from_oklab(np.stack([0.76 + 0.1 * np.sin(5 * _TURNS), 0.11 * np.cos(_TURNS), 0.11 * np.sin(_TURNS)], 1))
    )


def _finer(knots: np.ndarray) -> np.ndarray:
    """Enough times for a scale to be straight between them, even where it is a logarithm."""
    between = np.linspace(knots[:-1], knots[1:], 4, endpoint=False)
    last_gap = knots[-1] - knots[max(len(knots) - 2, 0)]
    return np.append(between, knots[-1] + last_gap * (2 ** np.arange(0, 50, 0.25) - 1))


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
    warn(message)


class Painter:
    def __init__(
        self, style: Style, scale: Scale | MixedScale, power: int, turn: float = 0.0, loop: palettes.Loop | None = None
    ) -> None:
        """Every sample's direction counts as `turn` degrees more. A `loop` takes the place of the style's palette."""
        self.style = style
        self.scale = scale
        self._log_power = math.log(power)
        self._by_origin: dict[tuple[float, bool], PaintTables] = {}
        loop = loop or palettes.loop_of(style.palette, PALETTE_SIZE)
        facing = np.cos(_TURNS - math.radians(style.light - turn))  # the set is the ridge, so slopes face outwards
        fixed = np.vstack([loop.colors.mean(axis=0), palettes.linear_rgb([style.line_color, style.interior_color])])
        more = None
        if has_layers(style):
            more = Layers(
                by_distance=_layers_by_distance(style.tint, style.glow),
                tints=_table(loop.tints if style.tint else loop.colors),
                facing=facing.astype(np.float32),
                strengths=layers.strengths_of(style),
                textures=layers.texture_tables(power, scale.lag if isinstance(scale, MixedScale) else 0),
            )
        self._tables = PaintTables(
            by_time=np.zeros((0, 4), np.float32),
            palette=_table(loop.colors),
            hues=_hues(),
            by_distance=_by_distance(style.lines, style.line_width, style.relief, style.interior, style.tint),
            lighting=(0.7 * facing - 0.2 + 0.35 * np.maximum(facing, 0) ** 6).astype(np.float32),
            fixed=fixed.astype(np.float32),
            atoms=style.atoms,
            layers=more,
        )

    def resolved(self, samples: Samples) -> Samples:
        """Put through the scale one by one, if that has a steep part which the table would miss.

        In a valley, times come in bands that are far apart, and a film's scale rises steeply in one after another.
        """
        time = samples.packed.time
        knots = self.scale.knots
        if self.style.cycle or not len(knots := knots[knots > samples.origin]):
            return samples
        table_times = samples.origin + _TIMES
        by_table = self.scale(table_times)

        def is_missed(times: np.ndarray) -> bool:
            misses = abs(np.interp(times, table_times, by_table) - self.scale(times))
            return bool(np.any(misses * self.style.density > _VISIBLE_STEP))

        if not is_missed(knots):
            return samples
        some, codes = time[::_CHECKED, ::_CHECKED], samples.packed.distance[::_CHECKED, ::_CHECKED]
        if not is_missed(samples.origin + some[(some < np.inf) & (codes >= _LEAST_CLEAR_CODE)].astype(float)):
            return samples
        offsets = np.union1d(np.append(0, _TIMES), _finer(self.scale.knots).clip(samples.origin) - samples.origin)
        cycles = self.scale(samples.origin + offsets) - self.scale(np.array(samples.origin))
        resolved = np.interp(time, offsets, np.maximum(cycles, 0), right=np.inf).astype(np.float32)
        return Samples(samples.packed._replace(time=resolved), samples.origin, True)

    def _times_of_cycles(self, origin: float) -> tuple[np.ndarray, np.ndarray]:
        """For each row of the table, if samples are in cycles: the escape time, and the scale's slope there."""
        times = np.union1d(origin + np.append(0, _TIMES), self.scale.knots[self.scale.knots > origin])
        cycles = self.scale(times) - self.scale(times[:1])
        rows = np.searchsorted(cycles, _TIMES, side="right").clip(1, len(times) - 1) - 1
        return times[rows], (np.diff(cycles) / np.diff(times))[rows[:-1]]

    def _by_time(self, origin: float, is_in_cycles: bool) -> np.ndarray:
        """For samples whose times count from `origin`."""
        times = origin + _TIMES
        if is_in_cycles:
            position = self.style.density * (self.scale(np.array(origin)) + _TIMES)
        else:
            position = self.style.density * (times / self.style.cycle if self.style.cycle else self.scale(times))
        rate = time_rate = np.diff(position) / np.diff(_TIMES)
        if is_in_cycles:
            times, slopes = self._times_of_cycles(origin)
            time_rate = self.style.density * slopes
        # The least time is never blurred, so that stored styles keep their pictures.
        time_rate = np.append(0, time_rate[1:])
        start = (position[:-1] + self.style.offset) % TINT_SLOWNESS
        columns = (
            start * PALETTE_SIZE,
            rate * PALETTE_SIZE,
            2 * time_rate / self._log_power,
            self.scale.lines(times[:-1]),
        )
        return _table(np.column_stack(columns))

    def paint(self, samples: Samples, rows: np.ndarray, columns: np.ndarray, code_shift: int = 0) -> np.ndarray:
        key = samples.origin, samples.is_in_cycles
        if (tables := self._by_origin.get(key)) is None:
            tables = self._tables._replace(by_time=self._by_time(*key))
            self._by_origin = dict([*self._by_origin.items(), (key, tables)][-_KEPT_ORIGINS:])  # threads share it
        padded = np.zeros((columns.shape[1], len(columns) + -len(columns) % SINGLES), np.int32)
        padded[:, : len(columns)] = columns.T
        out = np.empty((len(rows), 3, padded.shape[1]), np.float32)
        paint(tables, samples.packed, rows, padded, code_shift, out)
        return out

    def linear(self, field: FieldArrays, threads: int) -> np.ndarray:
        samples = pack(field, self.style)
        _warn_if_coarse(self.style, field.escape_time)
        return linear_light(self, samples, threads)


def linear_light(painter: Colouring, samples: Samples, threads: int) -> np.ndarray:
    """Each sample's own colour, by row, column and channel."""
    height, width = samples.packed.time.shape
    out = np.empty((height, width, 3), np.float32)
    step = max(1, _BAND // width)

    def tile(corner: tuple[int, int]) -> None:
        part = out[corner[0] : corner[0] + step, corner[1] : corner[1] + _BAND]
        rows, columns = (np.arange(at, at + side).reshape(-1, 1) for at, side in zip(corner, part.shape, strict=False))
        for channel, values in enumerate(painter.paint(samples, rows, columns).swapaxes(0, 1)):
            part[..., channel] = values[:, : len(columns)]

    workers.each(tile, [(top, left) for top in range(0, height, step) for left in range(0, width, _BAND)], threads)
    return out


def painter_for(field: FieldArrays, style: Style) -> Painter:
    height, width = field.escape_time.shape
    sparse = scale_pixels((width, height))
    scale = still_scale(field.escape_time.flat[sparse], field.distance.flat[sparse], style.fit)
    return Painter(style, scale, field.view.power)


def linear_picture(field: FieldArrays, style: Style) -> np.ndarray:
    """A whole field in linear light."""
    return painter_for(field, style).linear(field, workers.thread_count(None))
