"""A picture in linear light, a band of rows at a time."""

import numpy as np

from deepzoom.color import Painter, painter_for, probes, still_scale
from deepzoom.engine import Contents, Scene
from deepzoom.stills.annotate import draw_marks, find_marks
from deepzoom.stills.antialias import refine
from deepzoom.stills.options import StillOptions

BAND_PIXELS = 2**22


class Bands:
    def __init__(self, scene: Scene, options: StillOptions) -> None:
        self.scene, self.options = scene, options
        self.height, self.width = scene.grid.shape
        self.rows = max(1, BAND_PIXELS // self.width)
        self.tops = range(0, self.height, self.rows)
        self.undecided = self.limit = 0
        self.contents = Contents()
        self.is_resumed = False  # some bands came from a work folder, so the contents are not all known
        self._marks = find_marks(scene.view, scene.grid) if options.annotate else []
        self._painter: Painter | None = None

    def linear(self, top: int) -> np.ndarray:
        part = self.scene.grid.rows(slice(top, top + self.rows))
        field = self.scene.field(part)
        self.undecided, self.limit = self.undecided + field.undecided, max(self.limit, field.iterations)
        self.contents.add(field)
        if self._painter is None and len(self.tops) == 1:
            self._painter = painter_for(field, self.options.look)
        elif self._painter is None:
            probed = self.scene.field(self.scene.grid.points(probes((self.width, self.height))))
            self._painter = Painter(
                self.options.look, still_scale(probed.escape_time, probed.distance), field.view.power
            )
        linear = self._painter.linear(field, self.scene.setup.threads)
        refine(self.scene, part, field, linear, self._painter, self.options.samples)
        if self._marks:
            draw_marks(linear, top, self.height, self._marks)
        return linear
