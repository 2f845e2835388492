"""Turn ended orbits into results: a status, an escape time, a distance estimate, a direction and a phase."""

import math
from typing import NamedTuple

import numpy as np

from deepzoom.kernels.numbers import LN2, arg, log
from deepzoom.kernels.pixels.params import ESCAPED_LOG2, LAST_TURN, PHASE_RADIUS, Counts, LoopParams, Output
from deepzoom.kernels.pixels.state import Mode, Pixels, Status, pause_pixel, pixels_at, scratch_view
from deepzoom.kernels.pixels.step import plain_step
from deepzoom.kernels.pixels.stopping import is_attracted, may_be_inside
from deepzoom.kernels.simd import (
    WIDTH,
    ComplexLanes,
    Lanes,
    equal,
    exponent,
    from_parts,
    inline,
    lane,
    maximum,
    minimum,
    muladd,
    norm,
    power_of_two,
    sqrt,
    where,
)

_GLITCH_LOG2 = 38.0  # with |z/dz| past this, rounding z moves a pixel by over 2⁻¹⁵ of its width
_FLAT_LOG2 = 34.0  # unless the distance to the set is over |z/dz| divided by this
_SURELY_ESCAPING = 256.0**2  # on |z|²: one step from here passes any bailout
_SLACK = 1e-6  # `choose.py` has its own, rougher logarithm


class _Results:
    escape_time: Lanes
    distance: Lanes
    direction: Lanes
    phase: Lanes
    status: Lanes


_results_at = scratch_view(_Results)


class _End(NamedTuple):
    """The point that is measured. The pixel itself stays as it is, since a higher limit may take it up again."""

    z: ComplexLanes
    dz: ComplexLanes
    scale: Lanes
    n: Lanes


@inline
def _take_phase(params: LoopParams, pixels: Pixels, results: _Results, power: int) -> _End:
    """The loop has stopped near the phase's radius. Note the phase, and take the step to the bailout if one is left."""
    factor = power_of_two(pixels.scale)
    z, dz = pixels.z * factor, pixels.dz * factor
    c = muladd(pixels.c, params.plane.c_gain, params.plane.c_base)
    z_norm = norm(z)
    has_step_left = (z_norm <= params.bailout) & (z_norm > _SURELY_ESCAPING) & equal(pixels.mode, Mode.READY)
    # The other lanes need only the angle of their next z, which might overflow.
    z_from = where(has_step_left, z, z * (1.0 / sqrt(z_norm)))
    next_z, next_dz = plain_step(z_from, dz, where(has_step_left, c, c * 0.0), params.plane.dc, power)

    turns = arg(where(z_norm > PHASE_RADIUS**2, z, next_z)) * (1 / math.tau)
    results.phase = minimum(where(turns < 0.0, turns + 1.0, turns), LAST_TURN)
    return _End(
        where(has_step_left, next_z, pixels.z),
        where(has_step_left, next_dz, pixels.dz),
        where(has_step_left, 0.0, pixels.scale),
        pixels.n + where(has_step_left, 1.0, 0.0),
    )


@inline
def _measure(params: LoopParams, pixels: Pixels, end: _End, results: _Results) -> None:
    z, dz, scale, n = end
    log_modulus = muladd(scale, LN2, 0.5 * log(norm(z)))
    time = n - log(log_modulus) * (1 / math.log(params.power))
    distance = maximum(log_modulus * sqrt(norm(z) / norm(dz)), 0.0)
    outward = z * from_parts(dz.real, -dz.imag) * params.turn

    is_out = (log_modulus * (params.power / LN2) > ESCAPED_LOG2 - _SLACK) & equal(pixels.mode, Mode.READY)
    has_escaped = is_out & (time <= params.limit)
    # Rounding matters unless the set is so far away that the picture is flat.
    log2_rounding = maximum(pixels.log2_rounding, params.least_log2_rounding)
    is_flat = maximum(exponent(distance), 0.0) >= log2_rounding - _FLAT_LOG2
    is_glitched = (log2_rounding > _GLITCH_LOG2) & ~is_flat

    status = where(~is_out & may_be_inside(params, pixels.expansion, pixels.n), Status.MAYBE_INSIDE, Status.UNDECIDED)
    status = where(~is_out & is_attracted(params, pixels.expansion, pixels.n), Status.INSIDE, status)
    results.status = where(has_escaped, where(is_glitched, Status.GLITCHED, Status.ESCAPED), status)
    results.escape_time = where(has_escaped, time, np.inf)
    results.distance = where(has_escaped, distance, 0.0)
    results.direction = where(has_escaped, arg(outward), 0.0)
    results.phase = where(has_escaped, results.phase, 0.0)


@inline
def finish(
    params: LoopParams, counts: Counts, power: int, batch: np.ndarray, count: int, output: Output, paused: np.ndarray
) -> int:
    """Write a batch's results, and the records of those pixels that may go on. Returns how many they are."""
    has_phase = len(output.phase) > 0
    for at in range(0, count, WIDTH):
        pixels = pixels_at(batch, at)
        end = _End(pixels.z, pixels.dz, pixels.scale, pixels.n)
        if has_phase:
            end = _take_phase(params, pixels, _results_at(batch, at), power)
        _measure(params, pixels, end, _results_at(batch, at))

    paused_count = 0
    for at in range(count):  # each pixel as the first lane of a packet
        index = np.uint64(np.int64(lane(pixels_at(batch, at).index, 0)))
        results = _results_at(batch, at)
        status = np.int64(lane(results.status, 0))
        output.escape_time[index] = lane(results.escape_time, 0)
        output.distance[index] = lane(results.distance, 0)
        output.direction[index] = lane(results.direction, 0)
        output.status[index] = status
        if has_phase:
            output.phase[index] = lane(results.phase, 0)
        if status >= Status.UNDECIDED:
            counts.unsettled += 1
            if status != Status.UNDECIDED or params.keeps_undecided:
                pause_pixel(paused[paused_count], batch, at)
                paused_count += 1
    counts.finished += count
    return paused_count
