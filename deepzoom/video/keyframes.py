"""Exponential-map keyframes for zoomasm, as Kalles Fraktaler writes them."""

import dataclasses
import decimal
import math
from decimal import Decimal

import numpy as np

from deepzoom.engine import (
    Scene,
    Setup,
    Stats,
    Transform,
    flat_grid,
    pixel_size,
    reference_for,
    ring_grid,
    warn_of_undecided,
)
from deepzoom.errors import InputError
from deepzoom.formats import Location, check_keyframe, write_keyframe
from deepzoom.support import checks, files, progress, workers
from deepzoom.support.files import PathLike
from deepzoom.support.watching import watched
from deepzoom.video.output import check_frames_folder
from deepzoom.view import View, check_view, log2_of

_PAST_THE_VIEW = 13  # octaves: the innermost keyframe is smaller than a pixel of the view at 4K
_WIDEST_LOG2 = -4  # the zoom of the outermost


@watched
def write_keyframes(
    view: View | Location, folder: PathLike, size: tuple[int, int] = (12288, 1360), *, threads: int | None = None
) -> None:
    """Write the zoom to a view as exponential maps for zoomasm, one EXR file an octave.

    Keyframe 0 is the deepest, and each next one has half its zoom. The top row is the outermost.

    Args:
        view: Where the zoom ends.
        folder: Where the files go.
        size: Samples round and across an octave.
        threads: How many to use; by default, every core.

    >>> dz.write_keyframes(dz.View(re=0, im=1, zoom=4), "keyframes", (72, 8))
    """
    view = check_view(view)
    folder = files.as_path(folder, "folder")
    width, height = checks.size(size)
    setup = Setup(workers.thread_count(threads))
    checks.memory(f"a keyframe of {width}x{height}", 80 * width * height)
    check_frames_folder(folder)
    if any(folder.glob("[0-9]" * 5 + "_*.exr")):
        raise InputError(f"{folder} already holds keyframes, which would be mixed with the new ones")
    check_keyframe(view)
    with files.refusing(f"cannot write {folder}"):
        folder.mkdir(exist_ok=True)
    reference = reference_for(view, flat_grid(view, (3840, 2160)), Stats())
    transform = Transform.of(view)
    pixel, exponent = pixel_size(view, height)
    count = max(math.ceil(log2_of(view.zoom)) - _WIDEST_LOG2, 0) + _PAST_THE_VIEW + 1
    undecided = 0
    limit = 0
    with progress.stage("Keyframes", count) as advance, progress.only_notes():
        for index in range(count):
            closer = _PAST_THE_VIEW - index
            outer = pixel * math.hypot(width, height) / 2
            # Its samples sit at the corners of their cells, and its angle runs clockwise.
            grid = dataclasses.replace(
                ring_grid(outer, exponent - closer, (width, height), transform),
                columns=transform(np.exp(-1j * math.tau * np.arange(width) / width)),
                layout="",
                row_scales=outer * np.exp2(-np.arange(height) / height),
            )
            field = Scene(view, grid, setup, reference).field()
            field.distance[:] *= (grid.pixel * outer / (pixel * grid.row_scales))[:, None]
            with decimal.localcontext(checks.EXACT, prec=20):
                zoom = Decimal(view.zoom) * Decimal(2) ** closer
            write_keyframe(folder / f"{index:05d}_{zoom:.2e}.exr".replace("+", ""), field, zoom)
            undecided = undecided + field.undecided
            limit = max(limit, field.iterations)
            advance(index + 1)
    warn_of_undecided(undecided, count * width * height, limit, view.iterations is None)
