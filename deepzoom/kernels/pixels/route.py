"""What each pixel does next."""

from deepzoom.kernels.numbers import raised_wide, rescaled
from deepzoom.kernels.pixels.job import Job
from deepzoom.kernels.pixels.packet import (
    COARSENESS_FIELD,
    FINISH,
    FIRST_SKIP,
    IN_MINIBROT,
    IN_PLANE,
    RECORD,
    ROW,
    STEP,
    Orbits,
    Pixels,
    load_orbits,
    load_pixels,
    store_point,
)
from deepzoom.kernels.pixels.queues import Queues
from deepzoom.kernels.pixels.series import ORDER
from deepzoom.kernels.pixels.step import has_stalled
from deepzoom.kernels.pixels.table import LEAST_MARGIN, MOST_MARGIN, SLOTS_PER_BIT, Table
from deepzoom.kernels.pixels.tiles import Tiles, plant
from deepzoom.kernels.simd import (
    WIDTH,
    Lanes,
    equal,
    inline,
    load,
    maximum,
    minimum,
    muladd,
    norm,
    rough_log2_root,
    store,
    store_whole,
    where,
)

_LOG2_W, _LOG2_RATIO = ROW * RECORD, ROW * (RECORD + 1)  # of |w| and of |z/dz|, in the batch's spare rows


@inline
def _choices(
    job: Job, table: Table, pixels: Pixels, orbits: Orbits, log2_w: Lanes, log2_ratio: Lanes
) -> tuple[Lanes, Lanes]:
    """The slot of the longest skip that |w| allows, and the highest operation that all else allows."""
    # A skip errs by |w|·(|w|/radius)^ORDER, which must be within the tolerance times dw. So the
    # further a pixel has drawn from its neighbours, the nearer to the radius it may go.
    margin = muladd(log2_ratio, 1 / ORDER, -job.log2_tolerance / ORDER)
    margin = minimum(maximum(margin, LEAST_MARGIN), MOST_MARGIN)
    slot = muladd(log2_w + margin, -SLOTS_PER_BIT, job.log2_widest * SLOTS_PER_BIT)
    slot = minimum(maximum(slot, 0.0), len(table.by_radius) - 2)
    is_whole = orbits.coarseness < IN_PLANE  # and not in the midst of plain steps
    highest = where(is_whole, pixels.deepest, STEP)
    if job.minibrot.stride:
        last = FIRST_SKIP + len(table.skips) - 1
        is_near = (slot >= table.last_slot) & (log2_w < job.log2_minibrot) & (orbits.n > 0.0)
        is_charted = is_near & equal(pixels.deepest, last) & (norm(pixels.c) <= job.minibrot.reach)
        is_charted = (is_charted & is_whole) | (orbits.coarseness >= IN_MINIBROT)
        slot, highest = where(is_charted, len(table.by_radius) - 1, slot), where(is_charted, last + 1, highest)
    has_escaped = is_whole & (log2_w > job.log2_escaped)
    return slot, where(has_escaped | has_stalled(job, orbits.expansion, orbits.n), FINISH, highest)


@inline
def route(job: Job, table: Table, tiles: Tiles, power: int, queues: Queues, count: int) -> tuple[int, int]:
    """Bring each |z| of the batch near 1, and choose the next operations. Returns the lowest and the highest."""
    batch, slots, operations = queues.batch, queues.slots, queues.operations
    for at in range(0, count, WIDTH):
        orbits = load_orbits(batch, at)
        log2_z, log2_dz = rough_log2_root(norm(orbits.z)), rough_log2_root(norm(orbits.dz))
        z, scale, factor = rescaled(orbits.z, orbits.scale)
        if power == 2:
            log2_w = 2.0 * (log2_z + orbits.scale)
        else:
            w_size, w_scale = raised_wide(norm(z), scale + scale, power)
            log2_w = muladd(w_scale, 0.5, rough_log2_root(w_size))
        store_point(batch, at, z, orbits.dz * factor, scale)
        store(batch, _LOG2_W + at, log2_w)
        store(batch, _LOG2_RATIO + at, log2_z - log2_dz)
        store(batch, COARSENESS_FIELD * ROW + at, maximum(log2_z - log2_dz, orbits.coarseness))
    for at in range(0, count, WIDTH):
        logs = load(batch, _LOG2_W + at), load(batch, _LOG2_RATIO + at)
        slot, allowed = _choices(job, table, load_pixels(batch, at), load_orbits(batch, at), *logs)
        store_whole(slots, at, slot)
        store_whole(operations, at, allowed)
    for at in range(count):
        operations[at] = min(operations[at], table.by_radius[slots[at]])
    for at in range(0, count if job.seed_tolerance else 0, WIDTH):  # scouts stay together
        together = operations[at] * plant(job, tiles, load_pixels(batch, at), load_orbits(batch, at))
        for each in range(WIDTH):
            together = min(together, operations[at + each])
        for each in range(WIDTH):
            operations[at + each] = together
    lowest = highest = operations[0]
    for at in range(count):
        lowest, highest = min(lowest, operations[at]), max(highest, operations[at])
    return lowest, highest
