"""Compile the kernels that a film needs, before they are needed.

Numba compiles one kernel at a time, so for a first film other processes run this file, and fill the cache meanwhile.
"""

import contextlib
import json
import sys
from collections.abc import Iterator, Sequence

import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.color import Colouring, Shader, ShaderPainter, Style, pack, painter_for
from deepzoom.engine import Setup, Stats, compile_pixel_loop, flat_grid, reference_for
from deepzoom.kernels.picture import resample
from deepzoom.kernels.pixels import advance_pixels
from deepzoom.kernels.simd import has_been_compiled
from deepzoom.support import processes, workers
from deepzoom.video.making.flats import Flat, Format, Planes, Warped, blend
from deepzoom.video.making.layout import Layout
from deepzoom.video.making.levels import Chunk, Levels
from deepzoom.video.making.sampling import Source, compute_strip
from deepzoom.view import View

_TRIAL_STRIP = 1, (1280, 16)  # large enough to be filled in, and to have tiles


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


def _compile_filling(power: int) -> None:
    """The last few, which need the rest."""
    view = View("-0.75", power=power)
    source = Source(view, reference_for(view, flat_grid(view, _TRIAL_STRIP[1]), Stats()), Setup(1))
    compute_strip(source, _TRIAL_STRIP)


@contextlib.contextmanager
def compiling_beside(power: int, form: Format, is_layered: bool, threads: int) -> Iterator[None]:
    """For as long as the block lasts, if the cache lacks a film's kernels and there is a core to spare."""
    spare_cores = min(threads, workers.thread_count(None)) - 1
    orders: list[dict[str, object]] = [] if has_been_compiled(advance_pixels) else [{"power": power}]
    pictures = {**vars(form), "is_layered": is_layered}
    orders += [] if has_been_compiled(resample) else [pictures]
    children: list[processes.Child] = []
    try:
        with contextlib.suppress(OSError):  # then this process compiles them all
            for order in orders[:spare_cores]:
                children.append(processes.Child("-m", __spec__.name, json.dumps(order), is_silent=True))
        if children and pictures in orders[spare_cores:]:  # rather than wait for the pixel loop with nothing to do
            _compile_pictures(form, is_layered)
        yield
    finally:
        for child in children:
            child.kill()
            child.wait()


def _compile_pictures(form: Format, is_layered: bool) -> None:
    compile_kernels(form, [Style.preset("silk" if is_layered else "default")])


if __name__ == "__main__":
    given = json.loads(sys.argv[1])
    if "power" in given:
        compile_pixel_loop(given["power"])
        _compile_filling(given["power"])
    else:
        _compile_pictures(Format(given["bits"], given["has_chroma"]), given["is_layered"])
