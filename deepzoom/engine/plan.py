"""A plan: everything that the kernels need for one picture, but for which of its samples to compute."""

import math
from dataclasses import dataclass

import numpy as np

from deepzoom.dynamics import inner_radius
from deepzoom.engine.chart import Chart, chart_for_cycles, chart_of
from deepzoom.engine.gate import GridGate, gate_for
from deepzoom.engine.grid import Grid
from deepzoom.engine.options import TOLERANCE
from deepzoom.engine.reference import STEPS_PAST_LIMIT, Reference
from deepzoom.engine.table import HARMLESS_LOG2, linear_terms, make_table
from deepzoom.kernels.pixels import ESCAPED_LOG2, PHASE_RADIUS, LoopParams, Mode, Table, margins, skip_order
from deepzoom.orbit import LongOrbit
from deepzoom.support import checks

# Sizes of a pixel.
_RESOLVED_LOG2 = -34  # from this size, doubles place it well enough wherever its orbit goes
_PLACED_LOG2 = -46  # from this size, rounding C to a double moves it by under 0.01 of itself
_LEAST_UNIT_EXPONENT = -900  # a double holds any larger grid unit, with room to multiply

# Plain steps break off for a skip only if it is so many steps long, since that leaves lanes idle. In a picture that is
# not resolved, they also break off wherever |w| is under HARMLESS_LOG2, since there doubles would lose digits.
_WORTH_A_BREAK, _WORTH_A_BREAK_IF_RESOLVED = 128, 512
_ROUGH_MINIMUM_BITS = 20  # `rough_minimum` keeps so many, so the bound that it is compared with has no more

_ROUGH_LOG2 = 0.1  # more than the loop's logarithms may fall short by
_INNER_MARGIN = 1e-14  # for rounding
_NEUTRAL_STEPS, _NEUTRAL_LOG2 = 1000, 3  # an orbit this long, whose (dZ/dC)/Z has grown only about as its length
_MINIBROT_BAILOUTS_LOG2 = range(32, 5, -2)  # of |ζ^k|: the first up to which a chart is plain is taken
_MINIBROT_ENTRY_LOG2 = 4  # from a larger |ζ^k|, a pixel is leaving
_PERIOD_CAUTION = 4
_USUAL_LENGTHS, _LEAST_LENGTH = 1024, 16
# Periods that cost about what a search for a cycle does, when each is a plain step and when it is a skip.
_SEARCH_AFTER_STEPS, _SEARCH_AFTER_SKIPS = 512, 32


@dataclass(frozen=True)
class Plan:
    reference: Reference
    table: Table | None  # None takes every step singly, by perturbation
    params: np.ndarray  # one LoopParams, without its limits
    offset: complex  # of the reference, in grid units
    has_phase: bool
    cycle_chart: Chart | None = None  # in which to search for attracting cycles
    search_after: int = 0  # so many of that chart's periods
    gate: GridGate | None = None

    def params_until(self, limit: int) -> np.ndarray:
        """For a run that goes straight to the limit."""
        params = self.params.copy()
        params["limit"] = limit
        params["last_step"] = limit + STEPS_PAST_LIMIT
        params["search_step"] = math.inf
        return params

    def params_for_round(self, limit: int, stop: int, search_after: int | None) -> np.ndarray:
        """For a run that stops earlier, and that sets pixels apart for a search after so many periods."""
        params = self.params_until(limit)
        params["last_step"] = min(stop, limit) + STEPS_PAST_LIMIT
        if self.cycle_chart and search_after:
            params["search_step"] = search_after * self.cycle_chart.period
        return params

    @property
    def usual_limit(self) -> int:
        """In most pictures, few pixels go past this."""
        return min(_USUAL_LENGTHS * max(self.length, _LEAST_LENGTH), checks.MAX_ITERATIONS)

    @property
    def length(self) -> int:
        """Of the part of the reference that matters to this picture."""
        if self.table is None:
            return self.reference.orbit.length
        passage = min(self.gate.passage, checks.MAX_ITERATIONS) if self.gate and self.gate.holds_for_all else 1
        return int(max(self.table.skips["steps"].max(initial=1), passage))


def _set_map(params: np.void, reference: Reference, grid: Grid, has_phase: bool) -> None:
    power = reference.power
    params["power"] = power
    params["centre"] = reference.centre
    params["unit_exponent"] = grid.exponent
    params["unit"] = math.ldexp(1.0, grid.exponent) if grid.exponent > _LEAST_UNIT_EXPONENT else 0.0
    params["spacing"] = grid.spacing
    params["turn"] = 1 if grid.transform.mirrored else grid.transform.plain.conjugate()
    params["inner_norm"] = float(inner_radius(power=power)) ** 2 - _INNER_MARGIN
    params["bailout"] = 2.0 ** (2 * ESCAPED_LOG2 / power)
    params["log2_escaped"] = ESCAPED_LOG2
    if has_phase:  # pixels leave the loop where that is taken
        params["log2_escaped"] = min(ESCAPED_LOG2, power * (math.log2(PHASE_RADIUS) - _ROUGH_LOG2))


def _skip_norm(table: Table, grid: Grid, power: int, has_gate: bool) -> float:
    """The |z|² under which plain steps break off for a skip."""
    steps = table.skips["steps"]
    log2_radii = np.minimum.accumulate(table.skips["log2_radius"])
    if grid.log2_spacing > _RESOLVED_LOG2:
        log2_radii = log2_radii[steps >= _WORTH_A_BREAK_IF_RESOLVED]
    else:
        log2_radii = log2_radii[(steps >= _WORTH_A_BREAK) | (log2_radii < HARMLESS_LOG2) | has_gate]
    if not len(log2_radii):
        return 0.0
    mantissa, exponent = math.frexp(2.0 ** max(2 * (log2_radii[0] - margins(skip_order(table))[0]) / power, -1000))
    return math.ldexp(round(mantissa * 2**_ROUGH_MINIMUM_BITS), exponent - _ROUGH_MINIMUM_BITS)


def _set_plane_chart(params: np.void, table: Table, grid: Grid, has_phase: bool, has_gate: bool) -> None:
    """The plane itself, as a StepChart."""
    plane = params["plane"]
    plane["period"] = 1
    plane["mode"] = Mode.IN_PLANE_STEPS
    plane["z_factor"] = plane["z_back"] = plane["dz_factor"] = plane["dz_back"] = 1
    plane["c_base"] = params["centre"]
    plane["c_gain"] = params["unit"]
    plane["dc"] = grid.spacing * params["unit"]
    plane["bailout"] = min(params["bailout"], PHASE_RADIUS**2) if has_phase else params["bailout"]
    plane["skip_norm"] = _skip_norm(table, grid, int(params["power"]), has_gate)
    plane["largest_c_norm"] = math.inf


def _set_minibrot_chart(params: np.void, chart: Chart, tolerance: float) -> None:
    """Let the loop take a minibrot's whole period as one plain step, if it is isolated enough for that."""
    log2_bailout = next((bits for bits in _MINIBROT_BAILOUTS_LOG2 if chart.is_plain(2.0**bits, tolerance)), None)
    if log2_bailout is None:
        return
    power = int(params["power"])
    dz_factor = chart.factor * abs(chart.c_gain) / chart.c_gain
    minibrot = params["minibrot"]
    minibrot["period"] = chart.period
    minibrot["mode"] = Mode.IN_MINIBROT_STEPS
    minibrot["exponent"] = chart.exponent
    minibrot["z_factor"], minibrot["z_back"] = chart.factor, 1 / chart.factor
    minibrot["dz_factor"], minibrot["dz_back"] = dz_factor, 1 / dz_factor
    minibrot["c_base"] = chart.terms[0, 0]
    minibrot["c_gain"] = chart.c_gain
    minibrot["dc"] = chart.pixel
    minibrot["bailout"] = 2.0 ** (2 * log2_bailout / power)
    minibrot["largest_c_norm"] = (chart.largest_x / abs(chart.c_gain)) ** 2
    params["log2_minibrot"] = _MINIBROT_ENTRY_LOG2 - power * (chart.exponent + math.log2(abs(chart.factor)))


def _least_log2_rounding(table: Table, grid: Grid) -> float:
    """Plain steps round C. That is harmless once an orbit has expanded, but beside a parabolic point it has not."""
    if not len(table.skips) or grid.log2_spacing > _PLACED_LOG2:
        return 0.0
    last = table.skips[-1]
    base, _, c_slope = linear_terms(table, -1)
    log2_growth = math.log2(abs(c_slope) or 1e-300) - math.log2(abs(base) or 1e-300) - grid.exponent
    is_neutral = last["steps"] > _NEUTRAL_STEPS and log2_growth < math.log2(last["steps"]) + _NEUTRAL_LOG2
    return -grid.log2_spacing if is_neutral else 0.0


def _least_neutral_period(table: Table, radius: float) -> float:
    """An outside orbit contracts by no more than (period/n)², and only while it crawls past a cycle of that period.

    Every pixel begins with the skips that hold for all of them. So a shorter period would have shown in those.
    """
    common = table.skips[table.largest_c_norm >= radius**2]
    periods = common["steps"] * np.exp2(common["log2_least_gain"] / 2) / _PERIOD_CAUTION
    return max(float(periods[-1]), 1) if len(periods) else 1


def make_plan(reference: Reference, grid: Grid, tolerance: float = TOLERANCE, has_phase: bool = False) -> Plan:
    """`tolerance` is how far one skip may move a pixel, in pixels. With 0 there are no skips."""
    one_params = LoopParams.zeros()
    params = one_params[0]
    offset = reference.offset_in(grid)
    _set_map(params, reference, grid, has_phase)
    if not tolerance:
        return Plan(reference, None, one_params, offset, has_phase)

    radius = grid.radius + abs(offset)
    gate = gate_for(reference.orbit, grid, radius)
    table, log2_widest = make_table(reference, grid, gate, math.log2(tolerance))
    params["log2_tolerance"] = math.log2(tolerance)
    params["log2_widest"] = log2_widest
    params["least_log2_rounding"] = 0 if gate else _least_log2_rounding(table, grid)
    _set_plane_chart(params, table, grid, has_phase, gate is not None)
    params["per_period"] = 1 / _least_neutral_period(table, radius) if isinstance(reference.orbit, LongOrbit) else 1
    if len(table.skips) and (chart := chart_of(table, -1, grid, reference.power, radius)):
        _set_minibrot_chart(params, chart, tolerance)

    if gate:
        gate.fill(params)

    cycle_chart = None  # a gate has its own tests of the inside
    if not (gate and gate.holds_for_all):
        cycle_chart = chart_for_cycles(table, grid, reference.power, reference.centre, radius, tolerance)
    is_a_step = cycle_chart is not None and cycle_chart.period in (1, params["minibrot"]["period"])
    search_after = _SEARCH_AFTER_STEPS if is_a_step else _SEARCH_AFTER_SKIPS
    return Plan(reference, table, one_params, offset, has_phase, cycle_chart, search_after, gate)
