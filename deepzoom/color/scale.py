"""How escape time runs through the palette, so that no picture is flat and none is noise."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

MOST_PROBES = 40_000

_STILL_CYCLES = 0.46  # for each factor e in escape time above the picture's least
_LEAST_SPREAD = 5.0  # iterations
_FRAME_CYCLES = 1.3  # that a frame of a zoom should span
_OCTAVE_CYCLES = (0.03, 0.7)  # the least and most that one octave may add
_STEPS = np.array([0, 0.05, 0.15, 0.3, 0.6, 1, 1.7, 3, 6])


@dataclass(frozen=True)
class Scale:
    """Cycles of the palette by escape time: straight between knots, and logarithmic beyond them."""

    knots: np.ndarray
    phases: np.ndarray
    tail_start: float
    tail_spread: float

    def __call__(self, times: np.ndarray) -> np.ndarray:
        beyond = (times - self.tail_start) / self.tail_spread
        tail = np.log1p(np.maximum(beyond, 0)) + np.minimum(beyond, 0) * (len(self.knots) == 1)
        return np.interp(times, self.knots, self.phases) + _STILL_CYCLES * tail


def _start_and_spread(times: np.ndarray) -> tuple[float, float] | None:
    escaped = times[np.isfinite(times)]
    if not len(escaped):
        return None
    start, middle = np.quantile(escaped, [0.01, 0.5])
    return float(start), max(float(middle - start), _LEAST_SPREAD)


def probes(size: tuple[int, int]) -> np.ndarray:
    """The flat indices of the pixels from which a still's scale is taken."""
    width, height = size
    step = max(1, int((width * height / MOST_PROBES) ** 0.5))
    rows, columns = np.arange(min(step, height) // 2, height, step), np.arange(min(step, width) // 2, width, step)
    return (rows[:, None] * width + columns).ravel()


def still_scale(times: np.ndarray) -> Scale:
    return Scale(np.zeros(1), np.zeros(1), *(_start_and_spread(times) or (0.0, _LEAST_SPREAD)))


def zoom_scale(octaves: Sequence[np.ndarray]) -> Scale:
    """One scale for a whole zoom, from a few escape times of each octave, so that colours never flicker.

    Each octave adds an S-curve over its own range of times. Ranges overlap, so the curves' heights
    are balanced until every octave spans about the same number of cycles.
    """
    measured = [each for each in map(_start_and_spread, octaves) if each]
    if not measured:
        return still_scale(np.zeros(0))
    starts, spreads = np.array(measured).T

    def phases_at(times: np.ndarray, heights: np.ndarray) -> np.ndarray:
        total = np.zeros(len(times))
        for start, spread, height in zip(starts, spreads, heights, strict=True):
            above = np.maximum(times - start, 0)
            total += height * above / (above + spread)
        return total

    heights = np.full(len(starts), 0.2)
    ends = np.maximum(starts + 3 * spreads, np.append(starts, [starts[-1]] * 2)[2:])  # a frame shows three octaves
    for _ in range(6):
        spans = np.maximum(phases_at(ends, heights) - phases_at(starts, heights), 1e-3)
        heights = np.clip(heights * (_FRAME_CYCLES / spans) ** 0.7, *_OCTAVE_CYCLES)
    tail_start, tail_spread = float(ends.max()), float(3 * spreads.max())
    knots = np.unique(np.append(starts[:, None] + spreads[:, None] * _STEPS, tail_start))
    return Scale(knots, phases_at(knots, heights), tail_start, tail_spread)
