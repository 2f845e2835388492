"""Fill a batch with new pixels: from z = 0, from their tile's series, or from the records of an earlier run."""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.numbers import ZERO_EXPONENT
from deepzoom.kernels.pixels.operations import FIRST_SKIP, PLANE_STEPS
from deepzoom.kernels.pixels.params import LoopParams
from deepzoom.kernels.pixels.queues import Queues, QueueState
from deepzoom.kernels.pixels.state import BATCH, Mode, Pixels, pixels_at, resume_pixel
from deepzoom.kernels.pixels.table import Table
from deepzoom.kernels.pixels.tiles import Tiles, start_from_tiles
from deepzoom.kernels.simd import (
    WIDTH,
    Lanes,
    any_lane,
    broadcast,
    from_parts,
    inline,
    lane_numbers,
    load,
    maximum,
    muladd,
    norm,
    where,
)

_CLOSED_FORM_PIXEL = 2.0**-45  # in a finer picture, rounding would show at the edges of the closed forms


class Points(NamedTuple):
    """A grid of points: c = column·row_scale + row_offset, in grid units from the reference."""

    column_real: np.ndarray  # padded by a packet
    column_imag: np.ndarray
    row_scale: np.ndarray
    row_offset: np.ndarray


@inline
def _highest_operation(table: Table, c_norm: Lanes) -> Lanes:
    highest = broadcast(float(PLANE_STEPS))
    for skip in range(len(table.skips) - 1, -1, -1):
        fits = c_norm <= table.largest_c_norm[skip]
        highest = maximum(highest, where(fits, FIRST_SKIP + skip, 0.0))
        if not any_lane(~fits):
            break
    return highest


@inline
def _settle_by_closed_forms(params: LoopParams, pixels: Pixels) -> None:
    """The inner disc or, for power 2, the cardioid and the period-2 disc; each less a margin for rounding."""
    is_on_minibrot = params.minibrot.period and params.minibrot.dc > _CLOSED_FORM_PIXEL
    chart = params.minibrot if is_on_minibrot else params.plane
    if chart.dc <= _CLOSED_FORM_PIXEL:
        return
    gamma = muladd(pixels.c, chart.c_gain, chart.c_base)
    size = norm(gamma)
    if params.power == 2:
        is_in_cardioid = muladd(muladd(size, 256.0, -96.0), size, 32.0 * gamma.real) < 3 - 1e-13
        is_inside = is_in_cardioid | (norm(gamma + 1.0) < 1 / 16 - 1e-15)
    else:
        is_inside = size < params.inner_norm
    # With no expansion, they pass the loop's own test for the inside at once.
    pixels.expansion = where(is_inside & (norm(pixels.c) <= chart.largest_c_norm), 0.0, pixels.expansion)


@inline
def _start_from_zero(pixels: Pixels) -> None:
    pixels.z = broadcast(0j)
    pixels.dz = broadcast(0j)
    pixels.scale = broadcast(ZERO_EXPONENT)
    pixels.expansion = broadcast(1.0)
    pixels.n = broadcast(0.0)
    pixels.log2_rounding = broadcast(0.0)
    pixels.mode = broadcast(Mode.READY)


@inline
def start_pixels(params: LoopParams, table: Table, tiles: Tiles, points: Points, queues: Queues) -> int:
    """Fill the batch with the next points of the span. Returns how many."""
    state: QueueState = queues.state[0]
    width = len(points.column_real) - WIDTH
    row, column = divmod(state.cursor, width)
    count = 0
    while count < BATCH and state.cursor < state.end:
        columns = from_parts(load(points.column_real, column), load(points.column_imag, column))
        pixels = pixels_at(queues.batch, count)
        pixels.c = muladd(points.row_scale[row], columns, points.row_offset[row])
        pixels.index = lane_numbers() + state.cursor
        pixels.highest_operation = _highest_operation(table, norm(pixels.c))
        if len(tiles.starts):
            start_from_tiles(params, tiles, pixels, queues.slots)
        else:
            _start_from_zero(pixels)
        _settle_by_closed_forms(params, pixels)

        taken = min(WIDTH, width - column, state.end - state.cursor, BATCH - count)
        count += taken
        column += taken
        state.cursor += taken
        if column == width:
            row, column = row + 1, 0
    return count


@inline
def resume_pixels(records: np.ndarray, queues: Queues) -> int:
    """Fill the batch with the next records of the span. Returns how many."""
    state: QueueState = queues.state[0]
    count = min(BATCH, state.end - state.cursor)
    for at in range(count):
        resume_pixel(records[state.cursor + at], queues.batch, at)
    state.cursor += count
    return count
