"""More samples, for the pixels where the distance estimate says that one is not enough."""

import math

import numpy as np

from deepzoom import progress
from deepzoom.arrays import FieldArrays
from deepzoom.color import Painter
from deepzoom.engine import Grid, Scene

_USUAL_SAMPLES = 4
_MOST_WORK, _MOST_WORK_IN_ALL = 40_000, 1e10  # plain steps for a pixel's samples; in a small picture, some seconds'
_SMOOTH_PIXELS = 2.0  # this many line widths from the set, colour changes little across a pixel


def nudges(samples: int) -> np.ndarray:
    """Points of a pixel: the lattice with that many points, one to each row and column, that spreads them best."""
    steps = np.arange(samples)

    def closest(stride: int) -> float:
        across, up = steps[1:], steps[1:] * stride % samples
        return float(np.hypot(np.minimum(across, samples - across), np.minimum(up, samples - up)).min())

    stride = max((s for s in range(1, samples) if math.gcd(s, samples) == 1), key=closest)
    return ((steps + 0.5) / samples - 0.5) + 1j * ((steps * stride % samples + 0.5) / samples - 0.5)


def affordable_samples(work: float, pixels: int) -> int:
    """For a picture whose first samples took this much work each."""
    if work * _USUAL_SAMPLES <= max(_MOST_WORK, _MOST_WORK_IN_ALL / pixels):
        return _USUAL_SAMPLES
    progress.note(f"This view is slow, so it is not anti-aliased; --samples {_USUAL_SAMPLES} would do that.")
    return 1


def _needs_more(field: FieldArrays, line_width: float) -> np.ndarray:
    inside = np.isinf(field.escape_time)
    rough = ~inside & (field.distance < _SMOOTH_PIXELS * max(line_width, 1))
    kinds = inside if field.atom_period is None else 2 * field.atom_period + inside
    if field.interior_distance is not None:
        rough |= inside & (field.interior_distance < _SMOOTH_PIXELS)
    for near, far in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        edge = kinds[near] != kinds[far]
        rough[near] |= edge
        rough[far] |= edge
    return np.flatnonzero(rough)


def refine(scene: Scene, part: Grid, field: FieldArrays, linear: np.ndarray, painter: Painter, samples: int) -> None:
    """Replace the rough pixels of `linear` by the mean of `samples`, in linear light."""
    rough = _needs_more(field, painter.style.line_width)
    if samples == 1 or not len(rough):
        return
    total = np.zeros((len(rough), 3), np.float32)
    for nudge in nudges(samples):
        points = part.points(rough, nudge)
        total += painter.linear(scene.field(points, field.iterations, scene.tiles(points)), scene.setup.threads)[0]
    linear.reshape(-1, 3)[rough] = total / samples
