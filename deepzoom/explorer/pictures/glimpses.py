"""Pictures that must be quick: drafts, and fields made small."""

import dataclasses
import functools
import io
import math
import time
from typing import Any

import numpy as np
from PIL import Image

from deepzoom import checks, workers
from deepzoom.arrays import FieldArrays
from deepzoom.color import Painter, Style, painter_for, to_srgb
from deepzoom.engine import Reference, Scene, Setup, flat_grid
from deepzoom.view import View

_LEAST_LIMIT, _GROWTH = 1000, 8
_TOLERANCE = 1e-2  # pixels by which a skip may move one of a draft
_UNDECIDED = 0.03  # a share of a draft that is not worth waiting for
_BLANK_PATIENCE = 10  # times the budget, while nothing at all has escaped
_SRGB_STEPS, _JPEG_QUALITY = 4095, 85


def scaled(size: tuple[int, int], pixels: float) -> tuple[int, int]:
    """Of the same shape, and no larger."""
    shrink = min(math.sqrt(pixels / math.prod(size)), 1)
    return max(round(size[0] * shrink), 1), max(round(size[1] * shrink), 1)


def draft(
    view: View, size: tuple[int, int], reference: Reference, seconds: float, limit: int
) -> tuple[FieldArrays, float]:
    """With a low limit, raised for the black pixels while there is time. Returns the seconds that a pixel took too."""
    setup, highest = (
        Setup(workers.thread_count(None), tolerance=_TOLERANCE, phase=True),
        view.iterations or checks.MAX_ITERATIONS,
    )
    scene, begun = Scene(view, flat_grid(view, size), setup, reference), time.perf_counter()
    field = scene.field(limit=min(max(limit, _LEAST_LIMIT), highest))
    first = time.perf_counter() - begun
    while field.undecided > _UNDECIDED * scene.grid.count and field.iterations < highest:
        is_blank, spent = field.undecided == scene.grid.count, time.perf_counter() - begun
        if spent * _GROWTH * field.undecided / scene.grid.count > seconds * (
            _BLANK_PATIENCE * _GROWTH if is_blank else 1
        ):
            break
        black = np.flatnonzero(np.isinf(field.escape_time))
        more = scene.field(scene.grid.points(black), min(field.iterations * _GROWTH, highest))
        for name in ("escape_time", "distance", "direction", "phase"):
            getattr(field, name).flat[black] = getattr(more, name)
        field = dataclasses.replace(field, iterations=more.iterations, undecided=more.undecided)
    return field, max(first, (time.perf_counter() - begun) / 2) / scene.grid.count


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


def painter_of(field: FieldArrays, style: Style) -> Painter:
    """Without the layers that this field cannot show."""
    lacking = {"atoms": field.atom_period, "interior": field.interior_period}
    return painter_for(field, style.replace(**{layer: 0 for layer, array in lacking.items() if array is None}))


@functools.cache
def _srgb() -> np.ndarray:
    return (255 * to_srgb(np.arange(_SRGB_STEPS + 1) / _SRGB_STEPS) + 0.5).astype(np.uint8)


def rough_rgb(field: FieldArrays, style: Style) -> np.ndarray:
    linear = painter_of(field, style).linear(field, workers.thread_count(None))
    return _srgb().take((linear * _SRGB_STEPS).astype(np.intp), mode="clip")


def encoded(rgb: np.ndarray, is_lossless: bool = False) -> bytes:
    stream = io.BytesIO()
    if is_lossless:
        Image.fromarray(rgb).save(stream, "PNG", compress_level=1)
    else:
        Image.fromarray(rgb).save(stream, "JPEG", quality=_JPEG_QUALITY)
    return stream.getvalue()
