"""The pixel loop.

A pixel starts at z = 0 and takes the longest skip that its |z| and c allow, or else plain steps.
Every skip starts from the critical point and ends on a whole value of z, so the pixel is rebased
after each, and needs no index into the orbit. Lanes run together while they agree on what comes
next, and are then sorted into queues. No pixel's result depends on which others share its packet.
"""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.numbers import ZERO_EXPONENT, raised_wide
from deepzoom.kernels.pixels.finish import finish, has_escaped
from deepzoom.kernels.pixels.job import Job, Output, StepChart, Tally
from deepzoom.kernels.pixels.packet import FINISH, FIRST_SKIP, STEP, Orbits, Pixels, load_packet
from deepzoom.kernels.pixels.queues import CURSOR, END, READY, Queues, dequeue, enqueue
from deepzoom.kernels.pixels.series import ORDER
from deepzoom.kernels.pixels.skip import take_skip
from deepzoom.kernels.pixels.step import has_stalled, take_steps
from deepzoom.kernels.pixels.table import LEAST_MARGIN, MOST_MARGIN, SLOTS_PER_BIT, Table
from deepzoom.kernels.simd import (
    WIDTH,
    ComplexLanes,
    Lanes,
    Mask,
    any_lane,
    equal,
    gather,
    inline,
    join,
    kernel,
    lane,
    lane_numbers,
    load,
    maximum,
    minimum,
    muladd,
    norm,
    rough_log2,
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
def _admit(job: Job, table: Table, points: Points, counters: np.ndarray) -> tuple[Pixels, Orbits, Lanes, int]:
    """The next pixels of the span at z = 0, their first operations, and how many they are."""
    width, first = len(points.column_real) - WIDTH, counters[CURSOR]
    row, column = divmod(first, width)
    live = min(WIDTH, width - column, counters[END] - first)
    counters[CURSOR] += live
    c = join(load(points.column_real, column), load(points.column_imag, column))
    c = muladd(points.row_scale[row], c, points.row_offset[row])

    deepest, size = spread(float(STEP)), norm(c)
    for skip in range(len(table.skips) - 1, -1, -1):
        fits = size <= table.reach[skip]
        deepest = maximum(deepest, where(fits, skip + FIRST_SKIP, 0.0))
        if not any_lane(~fits):
            break
    zero = spread(0.0)
    operations, expansion = deepest, zero + 1.0
    chart = job.minibrot if job.minibrot.dc > _CLOSED_FORM_PIXEL else job.plane
    if chart.dc > _CLOSED_FORM_PIXEL:
        inside = _is_known_inside(job, chart, c) & (size <= chart.reach)
        operations, expansion = where(inside, FINISH, operations), where(inside, 0.0, expansion)
    orbits = Orbits(spread(0j), spread(0j), zero + ZERO_EXPONENT, expansion, zero, zero)
    return Pixels(c, deepest, lane_numbers() + first), orbits, operations, live


@inline
def _next_operations(job: Job, table: Table, pixels: Pixels, orbits: Orbits) -> Lanes:
    size = norm(orbits.z)
    log2_z = 0.5 * rough_log2(size)
    if job.power == 2:
        log2_w = 2.0 * (log2_z + orbits.scale)
    else:
        w_size, w_scale = raised_wide(size, orbits.scale + orbits.scale, job.power)
        log2_w = 0.5 * (rough_log2(w_size) + w_scale)
    # A skip errs by |w|·(|w|/radius)^ORDER, which must be within the tolerance times dw. So the
    # further a pixel has drawn from its neighbours, the nearer to the radius it may go.
    needed = log2_z - 0.5 * rough_log2(norm(orbits.dz)) - job.log2_tolerance
    margin = minimum(maximum(needed * (1 / ORDER), LEAST_MARGIN), MOST_MARGIN)
    slot = (job.log2_widest - log2_w - margin) * SLOTS_PER_BIT
    slot = minimum(maximum(slot, 0.0), len(table.by_radius) - 1)
    operations = minimum(gather(table.by_radius, slot), pixels.deepest)
    last = FIRST_SKIP + len(table.skips) - 1
    is_charted = (log2_w < job.log2_minibrot) & (norm(pixels.c) <= job.minibrot.reach)
    operations = where(equal(operations, last) & is_charted, last + 1, operations)
    return where(has_escaped(job, orbits) | has_stalled(job, orbits.expansion, orbits.n), FINISH, operations)


@kernel
def advance_pixels(
    jobs: np.ndarray,
    table: Table,
    points: Points,
    queues: Queues,
    output: Output,
    tallies: np.ndarray,
    drain: bool,
    budget: int,
) -> bool:
    """Work on the span that the queues' counters give, for about `budget` steps of one lane.

    Returns True when it needs another span or, with `drain`, when every pixel is finished.
    """
    job: Job = jobs[0]
    tally: Tally = tallies[0]
    counters = queues.counters
    budget += tally.step_lanes + 32 * tally.skip_lanes
    while tally.step_lanes + 32 * tally.skip_lanes < budget:
        if counters[READY] or (drain and counters[CURSOR] == counters[END]):
            operation, start, live = dequeue(queues)
            if not live:
                return True
            pixels, orbits = load_packet(queues.records, start)
            operations = spread(float(operation))
        elif counters[CURSOR] < counters[END]:
            pixels, orbits, operations, live = _admit(job, table, points, counters)
        else:
            return True

        lanes = lane_numbers() < live
        for _ in range(64):
            operation = int(lane(operations, 0))
            if any_lane(lanes & ~equal(operations, operation)):
                break
            if operation == FINISH:
                finish(job, tally, pixels, orbits, lanes, queues.scratch, output)
                live = 0
                break
            if operation == STEP or operation == FIRST_SKIP + len(table.skips):
                chart = job.plane if operation == STEP else job.minibrot
                if job.power == 2:
                    orbits = take_steps(job, chart, tally, 2, pixels, orbits, lanes)
                else:
                    orbits = take_steps(job, chart, tally, job.power, pixels, orbits, lanes)
            else:
                orbits = take_skip(job, table.skips[operation - FIRST_SKIP], table.coefficients, pixels, orbits)
                tally.skips += live
                tally.skip_lanes += WIDTH
            operations = _next_operations(job, table, pixels, orbits)
        if live:
            enqueue(queues, operations, live, pixels, orbits)
    return False
