"""Exponential-map keyframes for zoomasm, as Kalles Fraktaler writes them."""

import dataclasses
import decimal
import math
import warnings
from decimal import Decimal
from pathlib import Path

import numpy as np

from deepzoom import checks, files, progress, workers
from deepzoom.engine.grid import Lens, flat_grid, pixel_size, ring_grid
from deepzoom.engine.limit import warn_of_undecided
from deepzoom.engine.scene import Options, Scene, reference_for
from deepzoom.engine.stats import Stats
from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.files import PathLike
from deepzoom.formats import exr, kalles
from deepzoom.formats.document import Document
from deepzoom.video.output import check_frames_folder
from deepzoom.view import View, log2_of

_PAST_THE_VIEW = 13  # octaves: the innermost keyframe is smaller than a pixel of the view at 4K
_WIDEST_LOG2 = -4  # the zoom of the outermost


def write_keyframes(view: View, folder: PathLike, size: tuple[int, int], threads: int | None) -> None:
    """Keyframe 0 is the deepest, and each next one has half its zoom. The top row is the outermost."""
    folder, (width, height), options = Path(folder), checks.size(size), Options(workers.thread_count(threads))
    checks.memory(f"a keyframe of {width}x{height}", 80 * width * height)
    check_frames_folder(folder)
    if any(folder.glob("[0-9]" * 5 + "_*.exr")):
        raise InputError(f"{folder} already holds keyframes, which would be mixed with the new ones")
    kalles.write(Document(view))  # refuses a view that the keyframes could not describe
    with files.refusing(f"cannot write {folder}"):
        folder.mkdir(exist_ok=True)
    reference, lens = reference_for(view, flat_grid(view, (3840, 2160)), Stats()), Lens.of(view)
    pixel, exponent = pixel_size(view, height)
    count, undecided, limit = max(math.ceil(log2_of(view.zoom)) - _WIDEST_LOG2, 0) + _PAST_THE_VIEW + 1, 0, 0
    with progress.stage("Keyframes", count) as advance, progress.listening(progress.only_notes()):
        for index in range(count):
            closer, outer = _PAST_THE_VIEW - index, pixel * math.hypot(width, height) / 2
            # Its samples sit at the corners of their cells, and its angle runs clockwise.
            grid = dataclasses.replace(
                ring_grid(outer, exponent - closer, (width, height), lens),
                columns=lens(np.exp(-1j * math.tau * np.arange(width) / width)),
                row_scales=outer * np.exp2(-np.arange(height) / height),
            )
            field = Scene(view, grid, options, reference).field()
            field.distance[:] *= (grid.pixel * outer / (pixel * grid.row_scales))[:, None]
            with decimal.localcontext(checks.EXACT, prec=20):
                zoom = Decimal(view.zoom) * Decimal(2) ** closer
            settings = f"ImageWidth: {width}\r\nImageHeight: {height}\r\nExponentialMap: 1\r\nZoomSize: 2\r\n"
            with warnings.catch_warnings(action="ignore", category=DeepZoomWarning):  # it is deeper than its digits
                text = kalles.write(Document(view.replace(zoom=zoom, iterations=field.iterations))) + settings
            exr.write(folder / f"{index:05d}_{zoom:.2e}.exr".replace("+", ""), field, exr.KALLES, {exr.KALLES: text})
            undecided, limit = undecided + field.undecided, max(limit, field.iterations)
            advance(index + 1)
    warn_of_undecided(undecided, count * width * height, limit, view.iterations is None)
