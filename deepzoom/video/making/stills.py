"""The flat picture of a pose, sampled as a still is. A film takes its colours from one, and shows it where it rests."""

import cmath
import dataclasses
import hashlib
import math
from typing import NamedTuple

import numpy as np

from deepzoom.color import NO_TEXTURE, Colouring, Samples, linear_light, pack, scale_pixels
from deepzoom.engine import Grid, Scene, Transform, pixel_size
from deepzoom.formats import WorkFolder
from deepzoom.kernels.picture import Packed
from deepzoom.stills import affordable_samples, extra_samples
from deepzoom.support import progress
from deepzoom.video.making.flats import Flat
from deepzoom.video.making.layout import Layout
from deepzoom.video.making.shots import Pose
from deepzoom.video.making.strips import Strips
from deepzoom.view import View, log2_of

_BAND_PIXELS = 2**20


def grid_at(view: View, pose: Pose, height: int, size: tuple[int, int]) -> Grid:
    """Of this size, with the pixels of a frame of that height."""
    turn = cmath.rect(1, math.radians(pose.rotate - view.rotate) * (-1 if view.reflect else 1))
    own = Transform.of(view)
    transform = Transform(own.plain * turn, own.mirrored / turn)
    pixel, exponent = pixel_size(view, height)
    octaves, rest = divmod(log2_of(view.zoom) - pose.depth, 1)
    pixel *= 2**rest
    columns = transform(pixel * (np.arange(size[0]) + 0.5 - size[0] / 2).astype(complex))
    rows = transform(pixel * (pose.pan + 1j * (size[1] / 2 - np.arange(size[1]) - 0.5)))
    radius = float(abs(columns[[0, -1]] + rows[[0, -1], None]).max()) + pixel * (abs(own.plain) + abs(own.mirrored))
    layout = "" if pose.pan else "flat"
    return Grid(columns, np.ones(size[1]), rows, exponent + int(octaves), pixel, radius, transform, layout=layout)


def _name(kind: str, *decisive: object) -> str:
    return f"{kind}-{hashlib.sha256(repr(decisive).encode()).hexdigest()[:16]}"


def _scene(strips: Strips, pose: Pose, layout: Layout, size: tuple[int, int], threads: int) -> Scene:
    source = strips.source
    grid = grid_at(source.view, pose, layout.size[1], size)
    return Scene(source.view, grid, dataclasses.replace(source.setup, threads=threads), source.reference)


def scale_samples(strips: Strips, pose: Pose, layout: Layout, threads: int) -> tuple[np.ndarray, np.ndarray]:
    """The escape times and distances from which that frame's still would take its colours."""
    name, folder = _name("scale", pose[1:], layout.size), strips.folder
    if folder and (kept := folder.get(name, "times", "distances")):
        return kept["times"], kept["distances"]
    with progress.only_notes():
        scene = _scene(strips, pose, layout, layout.size, threads)
        scene.setup = dataclasses.replace(scene.setup, atoms=False, interior=False)
        points = scene.grid.points(scale_pixels(layout.size))
        field = scene.field(points, tiles=scene.tiles(points))
    if folder:
        folder.put(name, times=field.escape_time, distances=field.distance)
    return field.escape_time, field.distance


class _Band(NamedTuple):
    samples: list[Samples]  # one for every pixel, and then some more for each rough one
    rough: np.ndarray  # flat indices


def _kept_band(folder: WorkFolder | None, name: str, has_texture: bool) -> _Band | None:
    if not folder or not (kept := folder.get(name, "rough", "origins")) or (has_texture and not kept["texture-0"].size):
        return None
    packs = [Packed(*(kept[f"{field}-{at}"] for field in Packed._fields)) for at in range(len(kept["origins"]))]
    packs = packs if has_texture else [each._replace(texture=NO_TEXTURE) for each in packs]
    return _Band([Samples(*each) for each in zip(packs, kept["origins"].tolist(), strict=True)], kept["rough"])


def _keep_band(folder: WorkFolder, name: str, band: _Band) -> None:
    arrays = {
        f"{field}-{at}": array for at, each in enumerate(band.samples) for field, array in each.packed._asdict().items()
    }
    folder.put(name, rough=band.rough, origins=[each.origin for each in band.samples], **arrays)


class Still:
    """The samples of a wide flat picture, anti-aliased for lines of up to this width."""

    def __init__(self, strips: Strips, pose: Pose, layout: Layout, line_width: float, threads: int) -> None:
        self._threads = threads
        width, height = layout.flat_size
        self._rows = 2 * max(_BAND_PIXELS // width // 2, 1)
        self._bands = []
        scene = None
        for top in range(0, height, self._rows):
            name = _name("still", pose[1:], layout.size, layout.flat_size, max(line_width, 1), top)
            if not (band := _kept_band(strips.folder, name, strips.has_texture)):
                with progress.listening(progress.Listener()):  # its advice is for a still
                    scene = scene or _scene(strips, pose, layout, layout.flat_size, threads)
                    band = self._computed(scene, top, line_width)
                if strips.folder:
                    _keep_band(strips.folder, name, band)
            self._bands.append(band)

    def _computed(self, scene: Scene, top: int, line_width: float) -> _Band:
        part, cost = scene.grid.rows(slice(top, top + self._rows)), scene.stats.cost
        field = scene.field(part)
        count = affordable_samples((scene.stats.cost - cost) / part.count, scene.grid.count)
        extra = extra_samples(scene, part, field, line_width, count)
        return _Band([pack(field), *map(pack, extra.fields)], extra.rough.astype(np.int32))

    def paint(self, painter: Colouring, flat: Flat) -> None:
        for number, (samples, rough) in enumerate(self._bands):
            linear, *more = (linear_light(painter, painter.resolved(each), self._threads) for each in samples)
            if more:
                linear.reshape(-1, 3)[rough] = sum(more[1:], more[0])[0] / len(more)
            flat.put_light(number * self._rows, linear)
