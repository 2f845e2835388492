"""How escape time runs through the palette, so that no picture is flat, none is noise and none is murky."""

import math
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
_FIT_DIGITS = 5  # of its spread, to which a fit is kept

Fit = tuple[float, float]  # the escape time at which a palette starts, and how far the median is beyond that


@dataclass(frozen=True, eq=False)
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


def _start_and_spread(times: np.ndarray) -> Fit | None:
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


def fit_to(times: np.ndarray) -> Fit | None:
    """What a still of these escape times chooses, in few enough digits to be written down."""
    if not (fit := _start_and_spread(times)):
        return None
    decimals = _FIT_DIGITS - math.ceil(math.log10(fit[1]))
    return round(fit[0], decimals), round(fit[1], decimals)


def still_scale(times: np.ndarray, distances: np.ndarray, fit: Fit | None = None) -> Scale:
    origin = np.zeros(1)
    lines = np.array([_line_strength(times, distances)])
    return Scale(origin, origin, *(fit or _start_and_spread(times) or (0.0, _LEAST_SPREAD)), origin, lines)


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


def ending_as(zoom: Scale, still: Scale, least: float) -> Scale:
    """A still's scale from its `least` escape time on, and a zoom's before that."""
    least = min(least, still.tail_start)
    earlier = np.append(zoom.knots, zoom.tail_start + zoom.tail_spread * _STEPS)
    earlier = np.unique(np.append(earlier[earlier < least], [min(zoom.knots[0], least) - _LEAST_SPREAD, least]))
    # The tail has knots too, which add nothing but tell a painter where it is steep.
    later = still.tail_start + still.tail_spread * _STEPS[int(least == still.tail_start) :]
    positions = zoom(earlier) - zoom(earlier[-1:]) + still(earlier[-1:])
    has_lines = zoom.line_times < least
    return Scale(
        np.append(earlier, later),
        np.append(positions, np.zeros(len(later))),
        still.tail_start,
        still.tail_spread,
        np.append(zoom.line_times[has_lines], least),
        np.append(zoom.line_strengths[has_lines], still.line_strengths),
    )


@dataclass(frozen=True)
class Spacing:
    """A scale as a style uses it."""

    scale: "Scale | MixedScale"
    density: float = 1.0
    cycle: float | None = None

    def __call__(self, times: np.ndarray) -> np.ndarray:
        return self.density * (times / self.cycle if self.cycle else self.scale(times))


@dataclass(frozen=True)
class MixedScale:
    """Part of the way from one spacing to another, for escape times that are `lag` less."""

    before: Spacing
    after: Spacing
    share: float = 0.0
    lag: float = 0.0
    cycles: float = 0.0  # added to the second: whole ones, which save the colours from racing on the way there

    @property
    def knots(self) -> np.ndarray:
        scaled = [each.scale.knots for each in (self.before, self.after) if not each.cycle]
        return np.unique(np.concatenate([[], *scaled])) + self.lag

    def lines(self, times: np.ndarray) -> np.ndarray:
        before, after = (each.scale.lines(times - self.lag) for each in (self.before, self.after))
        return before + (after - before) * self.share

    def __call__(self, times: np.ndarray) -> np.ndarray:
        before = self.before(times - self.lag)
        return before + (self.after(times - self.lag) + self.cycles - before) * self.share if self.share else before
