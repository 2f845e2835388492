"""Plain steps in doubles, for pixels that have drawn far enough apart to need no reference.

Near an isolated minibrot a whole period is such a step too, in the minibrot's own coordinates.

A lane *ends* when it escapes or comes near enough to 0 for a skip, or reaches a gate.
Testing for that at every step would hold up the arithmetic.
So all lanes run on through a group of steps, each keeps the last point at which it passed the test, and those that
failed take the group again, with a test at every step.
"""

from typing import NamedTuple

from deepzoom.kernels.numbers import raised_lanes, two_to
from deepzoom.kernels.pixels.gate import may_pass
from deepzoom.kernels.pixels.operations import PLANE_STEPS
from deepzoom.kernels.pixels.params import Counts, GateTerms, LoopParams, StepChart
from deepzoom.kernels.pixels.state import LARGEST_EXPANSION, Mode, Pixels
from deepzoom.kernels.pixels.stopping import must_stop
from deepzoom.kernels.simd import (
    WIDTH,
    ComplexLanes,
    Lanes,
    Mask,
    any_lane,
    broadcast,
    count,
    equal,
    from_parts,
    inline,
    maximum,
    minimum,
    muladd,
    norm,
    power_of_two,
    rough_minimum,
    total,
    where,
)

_FIRST_GROUP = 4  # steps between the tests for an end, in the first burst; then twice as many
_BURST = 32  # steps between the tests of `must_stop`, which must fall alike whatever a pixel's neighbours do
_LONG_RUN = 256  # steps, after which a group of a whole burst wastes less
_MOST_STEPS = 2**14  # in one call
_MOST_IDLE = 128  # lane steps: what it costs to sort a packet into the queues again
_LEAST_NORM = 2.0**-1000
_PROBE_GROWTH = 2.5  # of |dz|², after which a tile's series is tested again


class _Bounds(NamedTuple):
    """A lane ends when it leaves these."""

    bailout: float  # on |z|²
    skip_norm: Lanes  # the least |z|²
    gate_centre: complex
    gate_norm: Lanes  # the least |z − gate_centre|²
    are_probes: bool  # those of a tile, which all end together
    largest_dz: Lanes  # on |dz|², for probes


class _Point(NamedTuple):
    """How far each lane has got."""

    z: ComplexLanes
    dz: ComplexLanes
    expansion: Lanes  # without the factor of this z, which the next step has at hand
    steps: Lanes


@inline
def plain_step(
    z: ComplexLanes, dz: ComplexLanes, c: ComplexLanes, dc: float, power: int
) -> tuple[ComplexLanes, ComplexLanes]:
    """z^k + c, and its derivative."""
    if power == 2:
        slope = z + z
        z = from_parts(muladd(z.real, z.real, muladd(-z.imag, z.imag, c.real)), muladd(slope.real, z.imag, c.imag))
    else:
        lower = raised_lanes(z, power - 1)
        slope = lower * power
        z = muladd(lower, z, c)
    dz_real = muladd(slope.real, dz.real, muladd(-slope.imag, dz.imag, dc))
    dz_imag = muladd(slope.real, dz.imag, slope.imag * dz.real)
    return z, from_parts(dz_real, dz_imag)


@inline
def _growth(z_norm: Lanes, power: int) -> Lanes:
    """|k·z^(k−1)|². For k = 2 the factor 4 is left to the caller, who can gather several."""
    return z_norm if power == 2 else raised_lanes(z_norm, power - 1) * (power * power)


@inline
def _all_or_none(mask: Mask) -> Mask:
    return mask & ~mask if any_lane(~mask) else mask


@inline
def _clearance(bounds: _Bounds, gate: GateTerms | None, z: ComplexLanes, z_norm: Lanes) -> Lanes:
    """What is compared with `skip_norm`: |z|², or 0 at the gate."""
    if gate is None:
        return z_norm
    return where(norm(z - bounds.gate_centre) < bounds.gate_norm, 0.0, z_norm)


@inline
def _within(bounds: _Bounds, active: Mask, z_norm: Lanes, least_norm: Lanes, dz: ComplexLanes) -> Mask:
    """Those of the active lanes that have not ended."""
    active = active & (z_norm <= bounds.bailout) & (least_norm >= bounds.skip_norm)
    return _all_or_none(active & (norm(dz) < bounds.largest_dz)) if bounds.are_probes else active


@inline
def _enter_chart(chart: StepChart, pixels: Pixels, c: ComplexLanes, is_new: Mask, power: int) -> _Point:
    """A lane that is new to the chart takes one step, however near to 0 it starts. The rest go on as they were."""
    factor = power_of_two(pixels.scale + where(is_new, chart.exponent, 0.0))
    z, dz = pixels.z * factor, pixels.dz * factor
    next_z, next_dz = z, dz
    if chart.mode != Mode.IN_PLANE_STEPS:
        next_z, next_dz = z * chart.z_factor, dz * chart.dz_factor
    next_z, next_dz = plain_step(next_z, next_dz, c, chart.dc, power)
    return _Point(where(is_new, next_z, z), where(is_new, next_dz, dz), pixels.expansion, broadcast(0.0))


@inline
def _step_in_groups(
    params: LoopParams,
    chart: StepChart,
    bounds: _Bounds,
    gate: GateTerms | None,
    c: ComplexLanes,
    n: Lanes,
    point: _Point,
    live: Mask,
    power: int,
) -> tuple[_Point, Mask, int]:
    """Returns each lane's last point that passed the test, the lanes that then failed it, and the steps run."""
    z, dz = point.z, point.dz
    good_z, good_dz, good_expansion, good_steps = point
    dc = chart.dc
    log2_left_out = 2 if power == 2 else 0  # by `_growth`
    active = live
    stopped = live & ~live
    steps = idle = 0
    while steps < _MOST_STEPS and idle < _MOST_IDLE and any_lane(active):
        group = _FIRST_GROUP if not steps else 2 * _FIRST_GROUP if steps < _LONG_RUN else _BURST
        expansion = good_expansion
        burst_end = steps + _BURST
        while steps < burst_end and any_lane(active):
            least = broadcast(LARGEST_EXPANSION)
            for _ in range(group // 2):  # two at a time, which leaves the registers to z and dz
                first = norm(z)
                first_clearance = _clearance(bounds, gate, z, first)
                z, dz = plain_step(z, dz, c, dc, power)
                second = norm(z)
                second_clearance = _clearance(bounds, gate, z, second)
                z, dz = plain_step(z, dz, c, dc, power)
                least = rough_minimum(least, rough_minimum(first_clearance, second_clearance))
                expansion = expansion * (_growth(first, power) * _growth(second, power))
            steps += group
            expansion = expansion * two_to(log2_left_out * group)
            active = _within(bounds, active, norm(z), least, dz)
            good_z = where(active, z, good_z)
            good_dz = where(active, dz, good_dz)
            good_expansion = where(active, expansion, good_expansion)
            good_steps = where(active, steps, good_steps)
        good_expansion = minimum(good_expansion, LARGEST_EXPANSION)
        stopped = stopped | (active & must_stop(params, good_expansion, muladd(good_steps, chart.period, n)))
        if bounds.are_probes:
            stopped = ~_all_or_none(~stopped)
        active = active & ~stopped
        idle += _BURST * count(live & ~active)
    return _Point(good_z, good_dz, good_expansion, good_steps), live & ~active & ~stopped, steps


@inline
def _step_to_the_end(
    bounds: _Bounds, gate: GateTerms | None, c: ComplexLanes, dc: float, point: _Point, active: Mask, power: int
) -> tuple[_Point, int]:
    """Take the active lanes, each as far as its own end. There `expansion` gets its last factor."""
    z, dz = point.z, point.dz
    last_z, last_dz, expansion, taken = point
    left_out = 4.0 if power == 2 else 1.0  # by `_growth`
    steps = 0
    while True:
        z_norm = norm(z)
        expansion = expansion * where(active, _growth(z_norm, power) * left_out, 1.0)
        active = _within(bounds, active, z_norm, _clearance(bounds, gate, z, z_norm), dz)
        if not any_lane(active):
            return _Point(last_z, last_dz, expansion, taken), steps
        z, dz = plain_step(z, dz, c, dc, power)
        last_z = where(active, z, last_z)
        last_dz = where(active, dz, last_dz)
        taken = taken + where(active, 1.0, 0.0)
        steps += 1


@inline
def _leave_chart(chart: StepChart, pixels: Pixels, point: _Point, has_ended: Mask) -> None:
    """Lanes that have ended go back to the plane's coordinates. The rest wait in the chart's."""
    z, dz = point.z, point.dz
    if chart.mode != Mode.IN_PLANE_STEPS:
        z = where(has_ended, z * chart.z_back, z)
        dz = where(has_ended, dz * chart.dz_back, dz)
    pixels.z = z
    pixels.dz = dz
    pixels.scale = where(has_ended, -chart.exponent, 0.0)
    pixels.expansion = minimum(point.expansion, LARGEST_EXPANSION)
    pixels.mode = where(has_ended, Mode.READY, chart.mode)


@inline
def take_steps(
    params: LoopParams, chart: StepChart, gate: GateTerms | None, counts: Counts, power: int, pixels: Pixels, live: Mask
) -> None:
    """Iterate each live lane of a packet until it ends or must stop, or until too many lanes are idle."""
    c = muladd(pixels.c, chart.c_gain, chart.c_base)
    is_new = equal(pixels.mode, Mode.READY)
    point = _enter_chart(chart, pixels, c, is_new, power)
    first_step = where(is_new, 1.0, 0.0)
    n = muladd(first_step, chart.period, pixels.n)

    skip_norm = where(pixels.highest_operation > PLANE_STEPS, chart.skip_norm, 0.0)
    gate_norm = broadcast(0.0)
    if gate is not None:
        skip_norm = maximum(skip_norm, _LEAST_NORM)
        gate_norm = where(may_pass(params.gate, pixels.c), chart.gate_norm, 0.0)
    largest_dz = maximum(norm(point.dz) * _PROBE_GROWTH, params.untested_dz)
    bounds = _Bounds(chart.bailout, skip_norm, chart.gate_centre, gate_norm, params.are_probes != 0, largest_dz)
    point, has_ended, grouped_steps = _step_in_groups(params, chart, bounds, gate, c, n, point, live, power)
    point, single_steps = _step_to_the_end(bounds, gate, c, chart.dc, point, has_ended, power)

    _leave_chart(chart, pixels, point, has_ended)
    pixels.n = muladd(point.steps, chart.period, n)
    counts.steps += int(total(where(live, point.steps + first_step, 0.0)))
    counts.step_lanes += (1 + grouped_steps + single_steps) * WIDTH
