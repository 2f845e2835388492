"""More samples, for the pixels where the distance estimate says that one is not enough."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.color import Colouring
from deepzoom.engine import Grid, Scene
from deepzoom.support import progress

_USUAL_SAMPLES = 4
_MOST_COST, _MOST_COST_IN_ALL = 40_000, 1e10  # plain steps for a pixel's samples; in a small picture, some seconds'
_SMOOTH_PIXELS = 2.0  # this many line widths from the set, colour changes little across a pixel


def nudges(samples: int) -> np.ndarray:
    """Points of a pixel: the lattice with that many points, one to each row and column, that spreads them best."""
    steps = np.arange(samples)

    def closest(stride: int) -> float:
        across = steps[1:]
        up = steps[1:] * stride % samples
        return float(np.hypot(np.minimum(across, samples - across), np.minimum(up, samples - up)).min())

    stride = max((s for s in range(1, samples) if math.gcd(s, samples) == 1), key=closest)
    return ((steps + 0.5) / samples - 0.5) + 1j * ((steps * stride % samples + 0.5) / samples - 0.5)


def affordable_samples(cost: float, pixels: int) -> int:
    """For a picture whose first samples took this cost each."""
    if cost * _USUAL_SAMPLES <= max(_MOST_COST, _MOST_COST_IN_ALL / pixels):
        return _USUAL_SAMPLES
    progress.note(f"This view is slow, so it is not anti-aliased; `samples={_USUAL_SAMPLES}` would do that.")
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


@dataclass(frozen=True)
class ExtraSamples:
    """The further samples of a field's rough pixels."""

    rough: np.ndarray  # flat indices
    fields: Iterable[FieldArrays]  # each has one for every such pixel

    def blend(self, linear: np.ndarray, painter: Colouring, threads: int) -> None:
        """Replace those pixels of `linear` by their samples' mean."""
        total = np.zeros((len(self.rough), 3), np.float32)
        count = 0
        for field in self.fields:
            total, count = total + painter.linear(field, threads)[0], count + 1
        if count:
            linear.reshape(-1, 3)[self.rough] = total / count


def extra_samples(scene: Scene, part: Grid, field: FieldArrays, line_width: float, samples: int) -> ExtraSamples:
    """They are computed as they are taken."""
    rough = _needs_more(field, line_width)
    grids = (part.points(rough, nudge) for nudge in (nudges(samples) if samples > 1 and len(rough) else ()))
    return ExtraSamples(rough, (scene.field(points, field.iterations, scene.tiles(points)) for points in grids))
