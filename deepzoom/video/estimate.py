"""What a film will cost."""

import math
import shutil
import warnings
from pathlib import Path

from deepzoom import progress
from deepzoom.errors import DeepZoomWarning
from deepzoom.video.film import Film
from deepzoom.video.output import Output
from deepzoom.video.strips import BYTES_PER_SAMPLE

_FRAME_SECONDS_A_PIXEL = 1.2e-8  # on one core


def announce(film: Film, output: Output) -> None:
    """Say what the job will cost, and warn if the disk looks too small."""
    shot, codec, to_compute = film.shot, output.codec, film.samples_to_compute()
    options = shot.options
    pixels = shot.frame_count * math.prod(options.size)
    seconds = to_compute * film.seconds_a_sample
    seconds += pixels * (_FRAME_SECONDS_A_PIXEL + 1 / (codec.pixels_a_second if codec else 1e7)) / options.thread_count
    film_bytes = pixels * (codec.bits_a_pixel if codec else 14) / 8
    needs = {output.path.parent: 2 * film_bytes}
    space = f"{math.ceil(film_bytes / 1e6):,} MB"
    if options.work is not None:
        needs[Path(options.work)] = to_compute * BYTES_PER_SAMPLE + film_bytes
        space += f", and {needs[Path(options.work)] / 1e6:,.0f} MB more in the work folder"
    wait = (
        f"{math.ceil(seconds)} s"
        if seconds < 100
        else f"{seconds / 60:.0f} min"
        if seconds < 6000
        else f"{seconds / 3600:.1f} h"
    )
    frames = f"{shot.frame_count:,} frames" if shot.frame_count > 1 else "One frame"
    progress.note(f"{frames} ({shot.frame_count / options.fps:.1f} s). Expect roughly {wait} and {space}.")
    for folder, needed in needs.items():
        if needed > (free := shutil.disk_usage(folder).free):
            warnings.warn(f"{folder} has only {free / 1e6:,.0f} MB free", DeepZoomWarning, stacklevel=4)
