"""Render a view straight to a file, in bands."""

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from deepzoom.color import quantise
from deepzoom.dynamics.core import periods_of
from deepzoom.engine import Stats, flat_scene, warn_of_undecided
from deepzoom.errors import InputError
from deepzoom.field import render
from deepzoom.formats import (
    PIECES_RELEASE,
    WorkFolder,
    bits_of,
    check_output,
    check_picture_size,
    holds_field,
    metadata,
    suggest_work_folder,
    write_picture,
)
from deepzoom.stills.bands import Bands
from deepzoom.stills.options import StillOptions
from deepzoom.support import progress
from deepzoom.support.files import PathLike
from deepzoom.support.options import AsKeywords
from deepzoom.view import View, check_view


def _quantised(bands: Bands, bits: int, folder: WorkFolder | None) -> Iterator[np.ndarray]:
    names = {top: f"rows-{top}-{bands.rows}" for top in bands.tops}
    if folder and (count := sum(map(folder.has, names.values()))):
        progress.note(f"Resuming: {count:,} of {len(names):,} bands are in the work folder.")
    with progress.stage("Picture", bands.height) as advance:
        for top, name in names.items():
            begun = time.monotonic()
            if folder and (kept := folder.get(name, "rgb", "undecided", "limit")):
                bands.undecided = bands.undecided + int(kept["undecided"])
                bands.limit = max(bands.limit, int(kept["limit"]))
                rgb = kept["rgb"]
                bands.is_resumed = True
            else:
                before = bands.undecided
                rgb = quantise(bands.linear(top), bits, top)
                if folder:
                    folder.put(name, rgb=rgb, undecided=bands.undecided - before, limit=bands.limit)
                elif len(names) > 1:
                    suggest_work_folder((time.monotonic() - begun) * len(names))
            yield rgb
            advance(top + len(rgb))


def _raw(view: View, path: Path, options: StillOptions) -> Stats | None:
    if (options.samples or 1) > 1 or options.annotate or options.rays or options.work is not None:
        raise InputError(
            f"{path.suffix} holds one raw sample a pixel: samples, annotation, rays and a work folder are for pictures"
        )
    field = render(view, **vars(options.for_field()))
    field.save(path, options.chosen_style)
    return field.stats


def _picture(view: View, path: Path, options: StillOptions) -> Stats:
    check_picture_size(path, options.size)
    if options.phase:
        raise InputError(f"{path.suffix} holds only colours: the phase is kept in .npz and .exr")
    for angle in options.angles:
        periods_of(angle, view.power)  # refuses one that is too long
    needed = options.for_field()
    bits = bits_of(path)
    text = metadata(view, options.chosen_style, options.size, options.samples)
    job = {"release": PIECES_RELEASE, "picture": text, "bits_a_channel": bits, **options.in_pixels()}
    folder = None if options.work is None else WorkFolder(options.work, "picture", job)
    with flat_scene(view, needed, folder) as scene:
        bands = Bands(scene, options)
        write_picture(path, options.size, _quantised(bands, bits, folder), text)
    warn_of_undecided(bands.undecided, scene.grid.count, bands.limit, view.iterations is None)
    if not bands.is_resumed:
        bands.blank_check.warn(scene)
    return scene.stats


@AsKeywords(StillOptions)
def render_file(view: View, path: PathLike, options: StillOptions) -> Stats | None:
    """Render a view straight to a file. Returns what `Field.stats` holds.

    Args:
        view: Where to look.
        path: A picture (.png .jpg .webp .tif) or raw data (.npz .exr). A .png or .tif may be of any size.
        size: (width, height) in pixels.
        style: Its colours.
        samples: For each pixel near the set: by default 4, unless the view is very slow. Raw data has one.
        annotate: Mark the main nuclei.
        rays: External angles to draw.
        phase: Keep the phase in raw data, even if the style does not need it.
        work: A folder from which an interrupted call resumes.
        threads, scheduler, reference, tolerance, bits: As in `render`.

    >>> stats = dz.render_file(dz.View(re=0, im=1, zoom="1e30"), "dendrite.png", (64, 36))
    """
    view = check_view(view)
    path = check_output(path, "still")
    return _raw(view, path, options) if holds_field(path) else _picture(view, path, options)
