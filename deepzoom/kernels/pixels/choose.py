"""Choose each pixel's next operation. Here and in the skips, w is z^k."""

from deepzoom.kernels.numbers import raised_floatexp, rescaled
from deepzoom.kernels.pixels.gate import is_at_gate
from deepzoom.kernels.pixels.operations import FINISH, PLANE_STEPS, gate_passage, minibrot_steps
from deepzoom.kernels.pixels.params import GateTerms, LoopParams
from deepzoom.kernels.pixels.queues import Queues
from deepzoom.kernels.pixels.state import Mode, Pixels, pixels_at, scratch_view
from deepzoom.kernels.pixels.stopping import must_stop
from deepzoom.kernels.pixels.table import SLOTS_PER_BIT, Table, inline_margins, inline_order
from deepzoom.kernels.pixels.tiles import Tiles, check_probes
from deepzoom.kernels.simd import (
    WIDTH,
    Lanes,
    equal,
    inline,
    maximum,
    minimum,
    muladd,
    norm,
    rough_log2_root,
    store_whole,
    where,
)


class _Sizes:
    log2_w: Lanes
    log2_ratio: Lanes  # of |z/dz|


_sizes_at = scratch_view(_Sizes)


@inline
def _normalise(pixels: Pixels, sizes: _Sizes, power: int) -> None:
    """Bring |z| near 1 by way of the scale, and note the sizes by which the operation is chosen."""
    log2_z = rough_log2_root(norm(pixels.z))
    log2_ratio = log2_z - rough_log2_root(norm(pixels.dz))
    z, scale, factor = rescaled(pixels.z, pixels.scale)
    if power == 2:
        sizes.log2_w = 2.0 * (log2_z + pixels.scale)
    else:
        w_norm, w_norm_scale = raised_floatexp(norm(z), scale + scale, power)
        sizes.log2_w = muladd(w_norm_scale, 0.5, rough_log2_root(w_norm))
    sizes.log2_ratio = log2_ratio
    pixels.z = z
    pixels.dz = pixels.dz * factor
    pixels.scale = scale
    pixels.log2_rounding = maximum(where(equal(pixels.mode, Mode.READY), log2_ratio, 0.0), pixels.log2_rounding)


@inline
def _allowed(
    params: LoopParams, table: Table, gate: GateTerms | None, pixels: Pixels, sizes: _Sizes
) -> tuple[Lanes, Lanes]:
    """The table's slot for the longest skip that |w| allows, and the highest operation that all else allows."""
    # A skip errs by |w|·(|w|/radius)^order, which must be within the tolerance times dw. So the
    # further a pixel has drawn from its neighbours, the nearer to the radius it may go.
    order = inline_order(table)
    least_margin, most_margin = inline_margins(order)
    margin = muladd(sizes.log2_ratio, 1 / order, -params.log2_tolerance / order)
    margin = minimum(maximum(margin, least_margin), most_margin)
    minibrot_slot = len(table.operation_by_slot) - 1
    slot = muladd(sizes.log2_w + margin, -SLOTS_PER_BIT, params.log2_widest * SLOTS_PER_BIT)
    slot = minimum(maximum(slot, 0.0), minibrot_slot - 1)

    is_ready = equal(pixels.mode, Mode.READY)
    highest = where(is_ready, pixels.highest_operation, PLANE_STEPS)
    if params.minibrot.period:
        last_skip = minibrot_steps(table) - 1
        z_fits = (slot >= table.last_skip_slot) & (sizes.log2_w < params.log2_minibrot) & (pixels.n > 0.0)
        c_fits = equal(pixels.highest_operation, last_skip) & (norm(pixels.c) <= params.minibrot.largest_c_norm)
        is_on_minibrot = (is_ready & z_fits & c_fits) | equal(pixels.mode, Mode.IN_MINIBROT_STEPS)
        slot = where(is_on_minibrot, minibrot_slot, slot)
        highest = where(is_on_minibrot, minibrot_steps(table), highest)

    if gate is not None:  # the probes of a tile would take different counts of turns
        passage = FINISH if params.are_probes else gate_passage(table)
        highest = where(is_ready & is_at_gate(params.gate, pixels), passage, highest)

    has_escaped = is_ready & (sizes.log2_w > params.log2_escaped)
    return slot, where(has_escaped | must_stop(params, pixels.expansion, pixels.n), FINISH, highest)


@inline
def choose_operations(
    params: LoopParams, table: Table, gate: GateTerms | None, tiles: Tiles, power: int, queues: Queues, count: int
) -> tuple[int, int]:
    """Fill in `queues.operations` for the batch. Returns the lowest and the highest of them."""
    batch, slots, operations = queues.batch, queues.slots, queues.operations
    for at in range(0, count, WIDTH):
        _normalise(pixels_at(batch, at), _sizes_at(batch, at), power)
    for at in range(0, count, WIDTH):
        slot, allowed = _allowed(params, table, gate, pixels_at(batch, at), _sizes_at(batch, at))
        store_whole(slots, at, slot)
        store_whole(operations, at, allowed)
    for at in range(count):
        if gate is None or operations[at] != gate_passage(table):
            operations[at] = min(operations[at], table.operation_by_slot[slots[at]])

    if params.are_probes:  # those of a tile take the same operation, so they stay one packet, until its series fails
        for at in range(0, count, WIDTH):
            shared = operations[at] if check_probes(params, tiles, pixels_at(batch, at)) else FINISH
            for probe in range(at, at + WIDTH):
                shared = min(shared, operations[probe])
            for probe in range(at, at + WIDTH):
                operations[probe] = shared

    lowest = highest = operations[0]
    for at in range(count):
        lowest, highest = min(lowest, operations[at]), max(highest, operations[at])
    return lowest, highest
