"""Compile the kernels that frames need, before they are needed."""

from collections.abc import Sequence

import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.color import Colouring, Shader, ShaderPainter, Style, pack, painter_for
from deepzoom.support import workers
from deepzoom.video.making.flats import Flat, Format, Planes, Warped, blend
from deepzoom.video.making.layout import Layout
from deepzoom.video.making.levels import Chunk, Levels
from deepzoom.view import View


def compile_kernels(form: Format, styles: Sequence[Style], shader: Shader | None = None) -> None:
    """By making a frame of four pixels."""
    ones = np.ones((2, 2))
    field = FieldArrays(
        view=View(), escape_time=ones, distance=ones, direction=ones, phase=ones / 2, iterations=1, undecided=0
    )
    layout, pool, strip = Layout((2, 2), 1, (0, 0)), workers.Pool(1), (0, (2, 2))
    levels = Levels(layout, [layout.ring_octaves(level, 0, 0) for level in range(layout.level_count)], form, pool)
    painters: list[Colouring] = [ShaderPainter(shader)] if shader else [painter_for(field, style) for style in styles]
    for painter in painters:
        levels.paint(0, [Chunk(0, 0, strip)], {strip: pack(field)}, painter)
    levels.resample(0, np.zeros((1, 2)), 0j, False, flat := Flat(layout.flat_size, form))
    blend([Warped(flat, 1.0, 1 + 0j, 0j)], frame := Planes(layout.size, form), pool)
    frame.finished()
