"""Compile the pixel loop before it is needed."""

import numpy as np

from deepzoom.engine.running.pixel_loop import NO_RECORDS
from deepzoom.engine.running.tiles import NO_OUTPUT, NO_TILES
from deepzoom.kernels.pixels import (
    Counts,
    LoopParams,
    Points,
    Table,
    advance_pixels,
    empty_queues,
    find_attractors,
    operation_count,
)
from deepzoom.kernels.series import ORDER, Skip
from deepzoom.kernels.simd import WIDTH


def compile_pixel_loop(power: int) -> None:
    """By a run with no pixels. A real one needs an orbit and its skips first, whose kernels take as long to compile."""
    rows = np.zeros((0, ORDER + 1), complex)
    blank_row = np.zeros(1, [("terms", complex, rows.shape[1:])])
    table = Table(Skip.zeros(0), rows, rows.ravel(), blank_row, np.zeros(0), np.zeros(1, np.uint32), 0)
    points = Points(np.zeros(WIDTH), np.zeros(WIDTH), np.zeros(0), np.zeros(0, complex))
    work = NO_TILES, points, NO_RECORDS, empty_queues(operation_count(table)), NO_OUTPUT, NO_RECORDS, Counts.zeros(1)
    advance_pixels(LoopParams.zeros(), table, None, *work, False, 0, *(() if power == 2 else (power,)))
    find_attractors(np.zeros((1, 1), complex), 0.0, power, np.zeros((2, 0)), 1, np.zeros(2 * WIDTH), np.zeros(0))
