"""Render a view straight to a file, in bands."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from deepzoom import __version__, checks, files, progress, workers
from deepzoom.color.painter import Painter, painter_for
from deepzoom.color.scale import probes, still_scale
from deepzoom.color.space import quantise
from deepzoom.color.style import Style, check_style
from deepzoom.engine.cluster import connected
from deepzoom.engine.grid import flat_grid
from deepzoom.engine.limit import warn_of_undecided
from deepzoom.engine.render import check_precision, render
from deepzoom.engine.scene import Options, Scene, reference_for
from deepzoom.engine.stats import Stats
from deepzoom.errors import InputError
from deepzoom.files import PathLike
from deepzoom.formats import fields, native, pictures
from deepzoom.formats.document import Document
from deepzoom.formats.work import WorkFolder
from deepzoom.stills.annotate import draw_marks, find_marks
from deepzoom.stills.antialias import refine
from deepzoom.view import View, check_view

BAND_PIXELS = 2**22


class Bands:
    """A picture in linear light, a band of rows at a time."""

    def __init__(self, scene: Scene, style: Style, samples: int, annotate: bool = False) -> None:
        self.scene, self.style, self.samples = scene, style, samples
        self.height, self.width = scene.grid.shape
        self.rows = max(1, BAND_PIXELS // self.width)
        self.tops = range(0, self.height, self.rows)
        self.undecided = self.limit = 0
        self._marks = find_marks(scene.view, scene.grid) if annotate else []
        self._painter: Painter | None = None

    def linear(self, top: int) -> np.ndarray:
        part = self.scene.grid.rows(slice(top, top + self.rows))
        field = self.scene.field(part)
        self.undecided, self.limit = self.undecided + field.undecided, max(self.limit, field.iterations)
        if self._painter is None and len(self.tops) == 1:
            self._painter = painter_for(field, self.style)
        elif self._painter is None:
            probed = self.scene.field(self.scene.grid.points(probes((self.width, self.height))))
            self._painter = Painter(self.style, still_scale(probed.escape_time, probed.distance), field.view.power)
        linear = self._painter.linear(field, self.scene.options.threads)
        refine(self.scene, part, field, linear, self._painter, self.samples)
        if self._marks:
            draw_marks(linear, top, self.height, self._marks)
        return linear


def _quantised(bands: Bands, depth: int, folder: WorkFolder | None) -> Iterator[np.ndarray]:
    with progress.stage("Picture", bands.height) as advance:
        for top in bands.tops:
            name = f"rows-{top}-{bands.rows}"
            if folder and (kept := folder.get(name, "rgb", "undecided", "limit")):
                bands.undecided, bands.limit = (
                    bands.undecided + int(kept["undecided"]),
                    max(bands.limit, int(kept["limit"])),
                )
                rgb = kept["rgb"]
            else:
                before = bands.undecided
                rgb = quantise(bands.linear(top), depth, top)
                if folder:
                    folder.put(name, rgb=rgb, undecided=bands.undecided - before, limit=bands.limit)
            yield rgb
            advance(top + len(rgb))


def check_request(path: PathLike, size: Any, samples: int, annotate: bool, work: PathLike | None) -> Path:
    path = files.check_output(path, fields.SUFFIXES)
    if path.suffix.lower() not in fields.RAW:
        pictures.check_size(path, checks.size(size))
    elif samples > 1 or annotate or work is not None:
        raise InputError(
            f"{path.suffix} holds one raw sample a pixel: samples, annotation and a work folder are for pictures"
        )
    return path


def render_file(
    view: View,
    path: PathLike,
    size: tuple[int, int] = (1280, 720),
    *,
    style: Style | None = None,
    samples: int = 1,
    annotate: bool = False,
    work: PathLike | None = None,
    threads: int | None = None,
    scheduler: Any = None,
    tolerance: float | None = None,
    bits: int | None = None,
) -> object:
    """Render a view to a picture (.png .jpg .webp .tif) or to raw data (.npz .exr).

    A picture is made in bands, so a .png or .tif may be of any size. Pixels near the set get
    `samples` samples. `annotate` marks the main nuclei. With a `work` folder, an interrupted call
    resumes. The other options are as in `render`. Returns what `Field.stats` holds.
    """
    view, size, style = check_view(view), checks.size(size), check_style(style)
    samples, annotate = checks.integer("samples", samples, 1, native.MOST_SAMPLES), checks.flag("annotate", annotate)
    path, threads = check_request(path, size, samples, annotate, work), workers.thread_count(threads)
    atoms, interior = bool(style.atoms), bool(style.interior)
    tolerance, bits = check_precision(tolerance, bits, atoms or interior)
    precision: dict[str, Any] = {"tolerance": tolerance, "bits": bits}
    if path.suffix.lower() in fields.RAW:
        field = render(view, size, atoms=atoms, interior=interior, threads=threads, scheduler=scheduler, **precision)
        field.save(path, style)
        return field.stats

    text = native.write(Document(view, style=dataclasses.asdict(style), size=size, samples=samples))
    depth = pictures.depth_of(path)
    job = {"release": __version__, "picture": text, "depth": depth, "annotate": annotate, **precision}
    folder = None if work is None else WorkFolder(work, "picture", job)
    with connected(scheduler) as cluster:
        grid, options, stats = flat_grid(view, size), Options(threads, atoms, interior, tolerance, cluster), Stats()
        scene = Scene(view, grid, options, reference_for(view, grid, stats, bits), stats)
        bands = Bands(scene, style, samples, annotate)
        pictures.write_picture(path, size, _quantised(bands, depth, folder), text)
    warn_of_undecided(bands.undecided, scene.grid.count, bands.limit, view.iterations is None)
    return scene.stats
