"""Render a view straight to a file, in bands."""

import dataclasses
import secrets
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from deepzoom.color import fingerprint, quantise, warn_if_styled
from deepzoom.dynamics.core import periods_of
from deepzoom.engine import Stats, flat_scene, warn_of_undecided
from deepzoom.errors import InputError
from deepzoom.field import render
from deepzoom.formats import (
    PIECES_RELEASE,
    Location,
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
from deepzoom.support.watching import watched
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
    field.save(path, options.chosen_style, shader=options.shader)
    return field.stats


def _folder(job: dict[str, object], options: StillOptions) -> WorkFolder | None:
    if options.work is None:
        return None
    if shader := options.chosen_shader:
        if (recognised := fingerprint(shader)) is None:
            progress.note("The shader depends on values that cannot be compared, so no band is used again.")
        job = job | {"shader": recognised or secrets.token_hex()}
    return WorkFolder(options.work, "picture", job)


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
    folder = _folder(job, options)
    with flat_scene(view, needed, folder) as scene:
        bands = Bands(scene, options)
        write_picture(path, options.size, _quantised(bands, bits, folder), text)
    warn_of_undecided(bands.undecided, scene.grid.count, bands.limit, view.iterations is None)
    if not bands.is_resumed:
        bands.blank_check.warn(scene)
    return scene.stats


@watched
@AsKeywords(StillOptions)
def render_file(view: View | Location, path: PathLike, options: StillOptions) -> Stats | None:
    """Render a view straight to a file. Returns what `Field.stats` holds.

    Args:
        view: Where to look: a view, or a location, whose style is then the default.
        path: A picture (.png .jpg .webp .tif) or raw data (.npz .exr). A .png or .tif may be of any size.
        size: (width, height) in pixels.
        style: Its colours: a style or the name of a look.
        shader: Or your own function of `samples`, a `PointValues`, whose arrays have any one shape. It returns that
            shape × 3, as sRGB from 0 to 1. It is called on parts of the picture, on several threads, so each colour
            must depend on its own sample alone. Inside the set `escape_time` is inf. In a still, its time is 0.
        samples: For each pixel near the set: by default 4, unless the view is very slow. Raw data has one.
        annotate: Mark the main nuclei.
        rays: External angles to draw.
        phase: Keep the phase in raw data, even if the style does not need it.
        work: A folder from which an interrupted call resumes.
        threads, scheduler, reference, tolerance, bits: As in `render`.

    >>> stats = dz.render_file(dz.View(re=0, im=1, zoom="1e30"), "dendrite.png", (64, 36))
    >>> import numpy as np
    >>> def ink(samples, time):
    ...     bands = 0.75 + 0.25 * np.cos(np.nan_to_num(samples.escape_time, posinf=0) - time)
    ...     return (np.tanh(samples.distance) * bands)[..., None] * (1.0, 0.9, 0.7)
    >>> stats = dz.render_file(dz.View(), "ink.png", (64, 36), shader=ink)
    """
    if isinstance(view, Location) and options.style is None and not options.shader:
        options = dataclasses.replace(options, style=view.style())
    view = check_view(view, options.size)
    if shader := options.chosen_shader:
        shader.trial()
        warn_if_styled(options.style)
    path = check_output(path, "still")
    return _raw(view, path, options) if holds_field(path) else _picture(view, path, options)
