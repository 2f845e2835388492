"""Smooth changes."""

from dataclasses import dataclass

import numpy as np


def smoothstep(x: np.ndarray) -> np.ndarray:
    x = np.clip(x, 0, 1)
    return x * x * (3 - 2 * x)


def eased(share: np.ndarray, ease: str) -> np.ndarray:
    """The share of a change that is made in this share of its time."""
    x = np.clip(share, 0, 1)
    return {"smooth": smoothstep(x), "linear": x, "in": x * x, "out": x * (2 - x), "cut": np.floor(x + 1e-9)}[ease]


def smooth_curve(knots: np.ndarray, values: np.ndarray, at: np.ndarray, rests: bool = True) -> np.ndarray:
    """A cubic through the values that never overshoots (Fritsch and Butland's slopes), and `rests` at both ends."""
    if len(knots) == 1:
        return np.full(np.shape(at), values[0])
    widths = np.diff(knots)
    slopes = np.diff(values) / widths
    before, after = slopes[:-1], slopes[1:]
    weight_before, weight_after = widths[:-1] + 2 * widths[1:], 2 * widths[:-1] + widths[1:]
    with np.errstate(all="ignore"):
        inner = (weight_before + weight_after) / (weight_before / before + weight_after / after)
    tangents = np.pad(np.where(before * after > 0, inner, 0), 1)
    if not rests:
        tangents[[0, -1]] = slopes[[0, -1]]
    i = np.clip(np.searchsorted(knots, at) - 1, 0, len(widths) - 1)
    t = np.clip((at - knots[i]) / widths[i], 0, 1)
    bend = (1 - t) * (tangents[i] - slopes[i]) - t * (tangents[i + 1] - slopes[i])
    return np.where(t < 1, values[i] + widths[i] * t * (slopes[i] + (1 - t) * bend), values[i + 1])


@dataclass(frozen=True)
class Track:
    """Such a curve."""

    knots: np.ndarray
    values: np.ndarray
    rests: bool = True

    def __call__(self, at: np.ndarray) -> np.ndarray:
        return smooth_curve(self.knots, self.values, at, self.rests)


def track(points: dict[float, float], rests: bool = True) -> Track:
    knots, values = np.array(sorted(points.items()), float).T
    return Track(knots, values, rests)


NO_CHANGE = track({0: 0})
