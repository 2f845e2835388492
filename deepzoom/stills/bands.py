"""A picture in linear light, a band of rows at a time."""

import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.color import Colouring, Painter, ShaderPainter, painter_for, scale_pixels, still_scale
from deepzoom.engine import BlankCheck, Scene
from deepzoom.stills.annotate import find_marks
from deepzoom.stills.antialias import affordable_samples, extra_samples
from deepzoom.stills.options import StillOptions
from deepzoom.stills.overlay import Drawing, draw_over
from deepzoom.stills.rays import find_rays

BAND_PIXELS = 2**22


class Bands:
    def __init__(self, scene: Scene, options: StillOptions) -> None:
        self.scene = scene
        self.options = options
        self.height, self.width = scene.grid.shape
        self.rows = max(1, BAND_PIXELS // self.width)
        self.tops = range(0, self.height, self.rows)
        self.undecided = self.limit = 0
        self.blank_check = BlankCheck()
        self.is_resumed = False  # some bands came from a work folder, so the contents are not all known
        self._drawings: list[Drawing] = [*find_rays(options.angles, scene.view, scene.grid)]
        self._drawings += find_marks(scene.view, scene.grid) if options.annotate else []
        self._chosen: tuple[Colouring, int] | None = None

    def _painter_and_samples(self, first: FieldArrays) -> tuple[Colouring, int]:
        """The same for every band, so with several they go by a sprinkling of the whole picture."""
        scene = self.scene
        style = self.options.chosen_style
        cost = self.scene.stats.cost
        if len(self.tops) == 1:
            painter = painter_for(first, style)
            cost_each = cost / scene.grid.count
        else:
            sparse = scene.field(scene.grid.points(scale_pixels((self.width, self.height))))
            painter = Painter(style, still_scale(sparse.escape_time, sparse.distance, style.fit), first.view.power)
            cost_each = (scene.stats.cost - cost) / sparse.distance.size
        shader = self.options.chosen_shader
        return ShaderPainter(shader) if shader else painter, self.options.samples or affordable_samples(
            cost_each, scene.grid.count
        )

    def linear(self, top: int) -> np.ndarray:
        part = self.scene.grid.rows(slice(top, top + self.rows))
        field = self.scene.field(part)
        self.undecided = self.undecided + field.undecided
        self.limit = max(self.limit, field.iterations)
        self.blank_check.add(field)
        painter, samples = self._chosen = self._chosen or self._painter_and_samples(field)
        linear = painter.linear(field, threads := self.scene.setup.threads)
        extra_samples(self.scene, part, field, self.options.chosen_style.line_width, samples).blend(
            linear, painter, threads
        )
        if self._drawings:
            draw_over(linear, top, self.height, self._drawings)
        return linear
