"""New pixels, at z = 0 or where their tile's scouts left off."""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.numbers import ZERO_EXPONENT
from deepzoom.kernels.pixels.job import Job, StepChart
from deepzoom.kernels.pixels.packet import BATCH, FIRST_SKIP, STEP, Orbits, Pixels, store_orbits, store_pixels
from deepzoom.kernels.pixels.queues import CURSOR, END, Queues
from deepzoom.kernels.pixels.table import Table
from deepzoom.kernels.pixels.tiles import Tiles, sprout
from deepzoom.kernels.simd import (
    WIDTH,
    ComplexLanes,
    Mask,
    any_lane,
    inline,
    join,
    lane_numbers,
    load,
    maximum,
    muladd,
    norm,
    spread,
    where,
)

_CLOSED_FORM_PIXEL = 2.0**-45  # in a finer picture, rounding would show in their edges


class Points(NamedTuple):
    """A grid of points: c = column·row_scale + row_offset, in grid units from the reference."""

    column_real: np.ndarray  # padded by a packet
    column_imag: np.ndarray
    row_scale: np.ndarray
    row_offset: np.ndarray


@inline
def _is_known_inside(job: Job, chart: StepChart, offset: ComplexLanes) -> Mask:
    """The inner disc and, for power 2, the cardioid and the period-2 disc; each less a margin for rounding."""
    c = muladd(offset, chart.c_gain, chart.c_base)
    size = norm(c)
    if job.power != 2:
        return size < job.inner_norm
    in_cardioid = muladd(muladd(size, 256.0, -96.0), size, 32.0 * c.real) < 3 - 1e-13
    return in_cardioid | (norm(c + 1.0) < 1 / 16 - 1e-15)


@inline
def _started(
    job: Job, table: Table, tiles: Tiles, scratch: np.ndarray, c: ComplexLanes, first: int
) -> tuple[Pixels, Orbits]:
    deepest, size = spread(float(STEP)), norm(c)
    for skip in range(len(table.skips) - 1, -1, -1):
        fits = size <= table.reach[skip]
        deepest = maximum(deepest, where(fits, skip + FIRST_SKIP, 0.0))
        if not any_lane(~fits):
            break
    zero = spread(0.0)
    if len(tiles.starts):
        orbits = sprout(job, tiles, c, scratch)
    else:
        orbits = Orbits(spread(0j), spread(0j), zero + ZERO_EXPONENT, zero + 1.0, zero, zero)
    expansion = orbits.expansion
    chart = job.minibrot if job.minibrot.dc > _CLOSED_FORM_PIXEL else job.plane
    if chart.dc > _CLOSED_FORM_PIXEL:
        expansion = where(_is_known_inside(job, chart, c) & (size <= chart.reach), 0.0, expansion)
    orbits = Orbits(orbits.z, orbits.dz, orbits.scale, expansion, orbits.n, orbits.coarseness)
    return Pixels(c, deepest, lane_numbers() + first), orbits


@inline
def admit(job: Job, table: Table, tiles: Tiles, points: Points, queues: Queues) -> int:
    """Fill the batch with the next pixels of the span. Returns how many."""
    counters, width, count = queues.counters, len(points.column_real) - WIDTH, 0
    row, column = divmod(counters[CURSOR], width)
    while count < BATCH and counters[CURSOR] < counters[END]:
        c = join(load(points.column_real, column), load(points.column_imag, column))
        pixels, orbits = _started(
            job, table, tiles, queues.slots, muladd(points.row_scale[row], c, points.row_offset[row]), counters[CURSOR]
        )
        store_pixels(queues.batch, count, pixels)
        store_orbits(queues.batch, count, orbits)
        taken = min(WIDTH, width - column, counters[END] - counters[CURSOR], BATCH - count)
        count, column, counters[CURSOR] = count + taken, column + taken, counters[CURSOR] + taken
        if column == width:
            row, column = row + 1, 0
    return count
