"""Pictures that must be quick: drafts, and fields made small."""

import dataclasses
import io
import math
from typing import Any

import numpy as np
from PIL import Image

from deepzoom.arrays import FieldArrays
from deepzoom.color import Fit, Painter, Style, fit_to, painter_for, scale_pixels, still_scale, undithered
from deepzoom.engine import Reference, Scene, Setup, TimeBudget, flat_grid
from deepzoom.support import checks, workers
from deepzoom.view import View

_LEAST_LIMIT = 1000
_TOLERANCE = 1e-2  # pixels by which a skip may move one of a draft
_JPEG_QUALITY = 85
_MISFIT = 3


def scaled(size: tuple[int, int], pixels: float) -> tuple[int, int]:
    """Of the same shape, and no larger."""
    shrink = min(math.sqrt(pixels / math.prod(size)), 1)
    return max(round(size[0] * shrink), 1), max(round(size[1] * shrink), 1)


def draft(
    view: View, size: tuple[int, int], reference: Reference, seconds: float, limit: int
) -> tuple[FieldArrays, float]:
    """With a low limit, raised for the black pixels while there is time. Returns the seconds that a pixel took too."""
    setup = Setup(workers.thread_count(None), tolerance=_TOLERANCE, phase=True)
    scene = Scene(view, flat_grid(view, size), setup, reference)
    budget = TimeBudget(max(limit, _LEAST_LIMIT), view.iterations or checks.MAX_ITERATIONS, seconds)
    field = scene.field(budget=budget)
    return field, max(budget.first_seconds, budget.seconds_spent / 2) / scene.grid.count


def limit_after(field: FieldArrays) -> int:
    """What a draft of a view nearby should start with."""
    escaped = field.escape_time[np.isfinite(field.escape_time)]
    return int(min(3 * np.quantile(escaped, 0.25), checks.MAX_ITERATIONS)) if len(escaped) else 0


def thinned(field: FieldArrays, height: int) -> FieldArrays:
    """Every so many of its pixels, to leave at least this many rows."""
    step = max(len(field.distance) // height, 1)
    arrays = {name: value[::step, ::step] for name, value in vars(field).items() if isinstance(value, np.ndarray)}
    lengths = {name: value / step for name, value in arrays.items() if name.endswith("distance")}
    changes: dict[str, Any] = arrays | lengths
    return dataclasses.replace(field, **changes)


def fit_of(field: FieldArrays) -> Fit | None:
    height, width = field.escape_time.shape
    return fit_to(field.escape_time.flat[scale_pixels((width, height))])


def misfits(style: Style, field: FieldArrays) -> bool:
    """Whether the style's fit makes this picture much flatter, or much busier, than its own would."""
    if style.cycle or not style.fit or not (own := fit_of(field)):
        return False
    times, nothing = np.cumsum(own), np.zeros(0)
    kept, fresh = (np.ptp(still_scale(nothing, nothing, fit)(times)) for fit in (style.fit, own))
    return not 1 / _MISFIT < kept / fresh < _MISFIT


def painter_of(field: FieldArrays, style: Style) -> Painter:
    """Without the layers that this field cannot show."""
    lacking = {"atoms": field.atom_period, "interior": field.interior_period}
    return painter_for(field, style.replace(**{layer: 0 for layer, array in lacking.items() if array is None}))


def rough_rgb(field: FieldArrays, style: Style) -> np.ndarray:
    return undithered(painter_of(field, style).linear(field, workers.thread_count(None)))


def encoded(rgb: np.ndarray, is_lossless: bool = False) -> bytes:
    stream = io.BytesIO()
    if is_lossless:
        Image.fromarray(rgb).save(stream, "PNG", compress_level=1)
    else:
        Image.fromarray(rgb).save(stream, "JPEG", quality=_JPEG_QUALITY)
    return stream.getvalue()
