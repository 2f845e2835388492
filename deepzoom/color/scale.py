"""How escape time runs through the palette, so that no picture is flat, none is noise and none is murky."""

from dataclasses import dataclass

import numpy as np

MOST_SCALE_PIXELS = 40_000

_STILL_CYCLES = 0.46  # for each factor e in escape time above the picture's least
_LEAST_SPREAD = 5.0  # iterations
_FRAME_CYCLES = 1.3  # that a frame of a zoom should span
_OCTAVE_CYCLES = (0.03, 0.7)  # the least and most that one octave may add
_OCTAVES_WITHIN, _LEAST_SHARE = 12, 2.0**-19
_CROWDED = 0.3  # pixels from the set
_LINES_BY_CROWDING = (0.7, 0.85, 0.97), (1, 0.8, 0.45)
_STEPS = np.array([0, 0.05, 0.15, 0.3, 0.6, 1, 1.7, 3, 6])


@dataclass(frozen=True)
class Scale:
    """Cycles of the palette by escape time: straight between knots, and logarithmic beyond them."""

    knots: np.ndarray
    positions: np.ndarray
    tail_start: float
    tail_spread: float
    line_times: np.ndarray
    line_strengths: np.ndarray

    def lines(self, times: np.ndarray) -> np.ndarray:
        """What to multiply the line along the set by. Where it is everywhere, it would only darken the picture."""
        return np.interp(times, self.line_times, self.line_strengths)

    def __call__(self, times: np.ndarray) -> np.ndarray:
        beyond = (times - self.tail_start) / self.tail_spread
        tail = np.log1p(np.maximum(beyond, 0)) + np.minimum(beyond, 0) * (len(self.knots) == 1)
        return np.interp(times, self.knots, self.positions) + _STILL_CYCLES * tail


def _start_and_spread(times: np.ndarray) -> tuple[float, float] | None:
    escaped = times[np.isfinite(times)]
    if not len(escaped):
        return None
    start, middle = np.quantile(escaped, [0.01, 0.5])
    return float(start), max(float(middle - start), _LEAST_SPREAD)


def _line_strength(times: np.ndarray, distances: np.ndarray) -> float:
    outside = distances[np.isfinite(times)]
    return float(np.interp((outside < _CROWDED).mean() if len(outside) else 0, *_LINES_BY_CROWDING))


def scale_pixels(size: tuple[int, int]) -> np.ndarray:
    """The flat indices of the pixels from which a still's scale is taken."""
    width, height = size
    step = max(1, int((width * height / MOST_SCALE_PIXELS) ** 0.5))
    rows, columns = np.arange(min(step, height) // 2, height, step), np.arange(min(step, width) // 2, width, step)
    return (rows[:, None] * width + columns).ravel()


def still_scale(times: np.ndarray, distances: np.ndarray) -> Scale:
    origin = np.zeros(1)
    lines = np.array([_line_strength(times, distances)])
    return Scale(origin, origin, *(_start_and_spread(times) or (0.0, _LEAST_SPREAD)), origin, lines)


def zoom_scale(times: np.ndarray, distances: np.ndarray) -> Scale:
    """One scale for a whole zoom, from a row of samples for each octave, so that colours never flicker.

    Each octave adds an S-curve over its own range of times. Ranges overlap, so the curves' heights
    are balanced until every octave spans about the same number of cycles.
    """
    octaves = zip(map(_start_and_spread, times), map(_line_strength, times, distances), strict=True)
    measured = [(*spread, strength) for spread, strength in octaves if spread]
    if not measured:
        return still_scale(np.zeros(0), np.zeros(0))
    starts, spreads, strengths = np.array(measured).T
    # A strip holds times as float32 from its own least, and must show the colours of the octaves within it.
    earlier = np.lib.stride_tricks.sliding_window_view(
        np.pad(starts, (_OCTAVES_WITHIN, 0), "edge"), _OCTAVES_WITHIN + 1
    )
    spreads = np.maximum(spreads, (starts - earlier.min(axis=1)) * _LEAST_SHARE)

    def positions_at(times: np.ndarray, heights: np.ndarray) -> np.ndarray:
        total = np.zeros(len(times))
        for start, spread, height in zip(starts, spreads, heights, strict=True):
            above = np.maximum(times - start, 0)
            total += height * above / (above + spread)
        return total

    heights = np.full(len(starts), 0.2)
    ends = np.maximum(starts + 3 * spreads, np.append(starts, [starts[-1]] * 2)[2:])  # a frame shows three octaves
    for _ in range(6):
        spans = np.maximum(positions_at(ends, heights) - positions_at(starts, heights), 1e-3)
        heights = np.clip(heights * (_FRAME_CYCLES / spans) ** 0.7, *_OCTAVE_CYCLES)
    tail_start, tail_spread = float(ends.max()), float(3 * spreads.max())
    knots = np.unique(np.append(starts[:, None] + spreads[:, None] * _STEPS, tail_start))
    # Lines weaken only where a whole frame is crowded, not for one octave of it.
    strengths = np.lib.stride_tricks.sliding_window_view(np.pad(strengths, 1, "edge"), 3).max(axis=1)
    return Scale(knots, positions_at(knots, heights), tail_start, tail_spread, np.maximum.accumulate(starts), strengths)
