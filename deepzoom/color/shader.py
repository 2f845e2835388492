"""Colour by the user's own function."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from deepzoom.arrays import FieldArrays, PointValues
from deepzoom.color.samples import Samples
from deepzoom.color.space import to_linear
from deepzoom.color.style import Style, check_style
from deepzoom.errors import InputError, warn
from deepzoom.kernels.picture import CODES_PER_OCTAVE, DISTANCE_SHIFT, TURN_BITS, average_light
from deepzoom.support import cancellation

ShaderFunction = Callable[..., np.ndarray]

_AT_ONCE = 32_768  # samples: NumPy's temporaries then stay in the cache
_STEPS = 4096  # of sRGB, between which its light is interpolated
_LIGHT = to_linear(np.arange(_STEPS + 2) / _STEPS).astype(np.float32)
_F = np.float32
_SURELY_BYTES, _BYTE = 200, 255  # colours that reach the first, and never pass the second
_TIME_NAMES = ("time", "t")


def _trial_values() -> PointValues:
    """Some of every magnitude, and the inside."""
    rng = np.random.default_rng(0)
    times, distances, directions, phases = rng.random((4, 8, 64))
    times, distances = 10 ** (9 * times**2), 10 ** (6 * distances - 3)
    times[0, :4], distances[0, :4], directions[0, :4], phases[0, :4] = np.inf, 0, 0.5, 0
    return PointValues(times, distances, ((directions - 0.5) * math.tau).astype(_F), phases.astype(_F))


@dataclass(frozen=True)
class Shader:
    function: ShaderFunction
    takes_time: bool
    time_keyword: str | None = None  # if it cannot be given by place

    @property
    def name(self) -> str:
        return getattr(self.function, "__name__", type(self.function).__name__)

    def _called(self, values: PointValues, time: float) -> object:
        if self.time_keyword:
            return self.function(values, **{self.time_keyword: time})
        return self.function(values, time) if self.takes_time else self.function(values)

    def __call__(self, values: PointValues, time: float) -> np.ndarray:
        """Its colours, checked."""
        with np.errstate(invalid="ignore", divide="ignore"):
            result = self._called(values, time)
        result = result.filled(0) if isinstance(result, np.ma.MaskedArray) else result
        shape = (*values.escape_time.shape, 3)
        if not isinstance(result, np.ndarray) or result.shape != shape or result.dtype.kind not in "fiub":
            given = type(result).__name__
            if isinstance(result, np.ndarray):
                given = f"{result.dtype} of shape {result.shape}" + "; [..., :3] drops an alpha" * (
                    result.shape[-1:] == (4,)
                )
            wanted = f"for samples of shape {shape[:-1]}, numbers in an array of shape {shape}"
            raise InputError(f"the shader {self.name} must return, {wanted}, not {given}")
        if result.dtype.kind in "iu" and result.max(initial=0) > 1:
            raise InputError(f"the shader {self.name} must return colours from 0 to 1, not whole numbers up to 255")
        if math.isnan(result.max(initial=0)):
            is_lost = np.isnan(result).any(axis=-1)
            if (is_outside := is_lost & np.isfinite(values.escape_time)).any():
                escape_time, distance = values.escape_time[is_outside][0], values.distance[is_outside][0]
                where = f"escape_time {escape_time:.6g} and distance {distance:.3g}"
                raise InputError(f"the shader {self.name} returned NaN for a sample with {where}")
            message = "inside the set, where escape_time is inf; give those a colour with np.where"
            raise InputError(f"the shader {self.name} returned NaN {message}")
        return result

    def trial(self, time: float = 0.0) -> np.ndarray:
        """Its colours for some made-up samples."""
        colours = self(_trial_values(), time)
        if _SURELY_BYTES < colours.max() <= _BYTE and colours.min() >= 0:
            raise InputError(f"the shader {self.name} must return colours from 0 to 1, not up to 255")
        return colours


def check_shader(name: str, function: object) -> Shader:
    if isinstance(function, Shader):
        return function
    if not callable(function):
        raise InputError(f"{name} must be a function from samples to colours, not {type(function).__name__}")
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:  # a built-in one
        parameters = []
    by_place = [each for each in parameters if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)]
    takes_time = len(by_place) > 1 and (by_place[1].default is by_place[1].empty or by_place[1].name in _TIME_NAMES)
    by_name = (each.name for each in parameters if each.name in _TIME_NAMES and each not in by_place[:2])
    keyword = None if takes_time else next(by_name, None)
    if keyword in getattr(function, "keywords", ()):  # a partial that has been given its time
        keyword = None
    return Shader(function, takes_time or keyword is not None, keyword)


def warn_if_styled(style: Style | str | None) -> None:
    """Beside a shader."""
    if check_style(style) != Style():
        warn("the shader does all the colouring, so the style changes nothing")


class _WithoutPhase(PointValues):
    def __getattribute__(self, name: str) -> object:
        if name == "phase":
            raise InputError("the shader reads the phase, but the field lacks it: render it with `phase=True`")
        return super().__getattribute__(name)


class ShaderPainter:
    def __init__(self, shader: Shader, time: float = 0.0, turn: float = 0.0, lag: float = 0.0) -> None:
        """Every sample's direction counts as `turn` degrees more, and its escape time as `lag` less."""
        self._shader = shader
        self._time = time
        self._lag = lag
        self._turn = round(turn / 360 * 2**16) % 2**16

    def resolved(self, samples: Samples) -> Samples:
        return samples

    def _light(self, values: PointValues, out: np.ndarray, picks: tuple[int, int] = (1, 1)) -> None:
        cancellation.check()
        colours = np.ascontiguousarray(self._shader(values, self._time), _F)
        average_light(colours if colours.flags.writeable else colours.copy(), _LIGHT, picks, out)

    def paint(self, samples: Samples, rows: np.ndarray, columns: np.ndarray, code_shift: int = 0) -> np.ndarray:
        packed = samples.packed
        out = np.empty((len(rows), 3, len(columns)), _F)
        is_whole = np.array_equal(columns.ravel(), np.arange(packed.time.shape[1]))
        step = max(_AT_ONCE // (rows.shape[1] * columns.size), 1)
        for top in range(0, len(rows), step):
            picked = rows[top : top + step].ravel()
            time, codes, direction, texture = (
                array[picked] if is_whole else array[picked].take(columns.ravel(), axis=1)
                for array in (packed.time, packed.distance, packed.direction, packed.texture)
            )
            # A code is the distance cut short, so half a step is put back. The inside has code 0, and distance 0.
            factor = 2.0 ** ((0.5 - code_shift) / CODES_PER_OCTAVE)
            values = PointValues(
                np.add(time, samples.origin - self._lag, dtype=float),
                np.multiply((codes.astype(np.uint32) << DISTANCE_SHIFT).view(_F), factor, dtype=float),
                (direction + np.uint16(self._turn)).view(np.int16) * _F(math.tau / 2**16),
                texture.astype(np.uint16) * _F(2.0**-TURN_BITS),
            )
            self._light(values, out[top : top + step], (rows.shape[1], columns.shape[1]))
        return out

    def linear(self, field: FieldArrays, threads: int) -> np.ndarray:
        """The function is given the whole field at once, and arrays that it cannot spoil."""
        phase = np.zeros(0, _F) if field.phase is None else field.phase
        arrays = (array.copy() for array in (field.escape_time, field.distance, field.direction, phase))
        out = np.empty((len(field.distance), 3, field.distance.shape[1]), _F)
        self._light((_WithoutPhase if field.phase is None else PointValues)(*arrays), out)
        return np.ascontiguousarray(out.swapaxes(1, 2))
