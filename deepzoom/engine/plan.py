"""Everything that the kernels need for one picture, but for which of its samples to compute."""

import math
from dataclasses import dataclass

import numpy as np

from deepzoom.dynamics import inner_radius
from deepzoom.engine.chart import Chart, chart_for_cycles, chart_of
from deepzoom.engine.grid import Grid
from deepzoom.engine.options import TOLERANCE
from deepzoom.engine.reference import Reference
from deepzoom.engine.table import make_table
from deepzoom.kernels.pixels import ESCAPED_LOG2, IN_MINIBROT, IN_PLANE, LEAST_MARGIN, PHASE_RADIUS, Job, Table

STEPS_PAST_LIMIT = 8  # an orbit needs these, after its escape time, to reach the bailout
_RESOLVED_LOG2 = -34  # a pixel this large is placed well enough by doubles, wherever its orbit goes
_PLACED_LOG2 = -46  # and one this large to within the promise
_ROUGH_LOG2 = 0.1  # more than the loop's logarithms may fall short by
_NEUTRAL_STEPS, _NEUTRAL_LOG2 = 1000, 2  # an orbit this long whose dZ/dC has grown only as its length
_HARMLESS_DIP_LOG2 = -12  # of |z^k|: what doubles can lose in a finer picture
# Steps. Beside the black a few pixels do most of the work, and one that breaks off holds up the rest.
_WORTH_A_BREAK, _WORTH_A_BREAK_IF_RESOLVED = 128, 512
_PATIENCE_IN_STEPS, _PATIENCE_IN_SKIPS = 512, 32  # periods that cost about what a search for a cycle does


@dataclass(frozen=True)
class Plan:
    reference: Reference
    table: Table | None  # None takes every step singly
    job: np.ndarray
    offset: complex  # of the reference, in grid units
    cycle_chart: tuple[Chart, np.ndarray] | None = None  # and its terms, for Newton's method on cycles
    patience: int = 0  # how many of that chart's periods to wait before using it
    has_phase: bool = False

    def job_with(self, limit: int) -> np.ndarray:
        jobs = self.job.copy()
        jobs["limit"], jobs["last_step"], jobs["patience"] = limit, limit + STEPS_PAST_LIMIT, math.inf
        return jobs

    def round_with(self, limit: int, patience: int, steps: int = 0) -> tuple[np.ndarray, int]:
        """A job that stops at the usual limit or so many steps, and for suspects after so many periods; and where."""
        jobs, horizon = self.job_with(limit), min(max(self.usual_limit, steps), limit)
        jobs["last_step"] = horizon + STEPS_PAST_LIMIT
        if self.cycle_chart and patience:
            jobs["patience"] = patience * self.cycle_chart[0].period
        return jobs, horizon

    @property
    def usual_limit(self) -> int:
        """Past this, only stragglers are left in most pictures."""
        return 1024 * max(self.length, 16)

    @property
    def length(self) -> int:
        """Of the part of the reference that matters to this picture."""
        if self.table is None:
            return len(self.reference.orbit) - 1
        return int(self.table.skips["steps"].max(initial=1))


def _step_by_periods(job: np.void, chart: Chart | None, tolerance: float) -> bool:
    """Let the kernel take a minibrot's whole period as one plain step, if it is isolated enough for that."""
    log2_widest = next((bits for bits in range(32, 5, -2) if chart and chart.is_plain(2.0**bits, tolerance)), None)
    if chart is None or log2_widest is None:
        return False
    power, factor, c_gain = int(job["power"]), chart.factor, chart.c_gain
    turned = factor * abs(c_gain) / c_gain
    frame = (
        chart.period,
        IN_MINIBROT,
        chart.exponent,
        factor,
        1 / factor,
        turned,
        1 / turned,
        chart.terms[0, 0],
        c_gain,
    )
    job["minibrot"] = (*frame, chart.pixel, 2.0 ** (2 * log2_widest / power), 0, (chart.reach / abs(c_gain)) ** 2)
    job["log2_minibrot"] = 4 - power * (chart.exponent + math.log2(abs(factor)))  # further out, a pixel is leaving
    return True


def _dip(table: Table, grid: Grid, power: int) -> float:
    """The |z|² under which plain steps break off for a skip: one that doubles need, or that repays the break."""
    steps, radii = table.skips["steps"], np.minimum.accumulate(table.skips["log2_radius"])
    if grid.log2_spacing > _RESOLVED_LOG2:
        radii = radii[steps >= _WORTH_A_BREAK_IF_RESOLVED]
    else:
        radii = radii[(steps >= _WORTH_A_BREAK) | (radii < _HARMLESS_DIP_LOG2)]
    if not len(radii):
        return 0.0
    mantissa, exponent = math.frexp(2.0 ** max(2 * (radii[0] - LEAST_MARGIN) / power, -1000))
    return math.ldexp(round(mantissa * 2**20), exponent - 20)  # no more bits than `rough_minimum` keeps


def _least_coarseness(table: Table, grid: Grid) -> float:
    """Plain steps round C. That is harmless once an orbit has expanded, but beside a parabolic point it has not."""
    if not len(table.skips) or grid.log2_spacing > _PLACED_LOG2:
        return 0.0
    last = table.skips[-1]
    c_slope = abs(table.coefficients[last["first_row"] + 1, 0])
    log2_by_c = math.log2(c_slope or 1e-300) + last["base_exponent"] - grid.exponent
    is_neutral = last["steps"] > _NEUTRAL_STEPS and log2_by_c < math.log2(last["steps"]) + _NEUTRAL_LOG2
    return -grid.log2_spacing if is_neutral else 0.0


def make_plan(reference: Reference, grid: Grid, tolerance: float = TOLERANCE, has_phase: bool = False) -> Plan:
    jobs, offset = Job.zeros(), reference.offset_in(grid)
    job, power, centre = jobs[0], reference.power, reference.centre
    job["power"], job["centre"] = power, centre
    job["bailout"] = 2.0 ** (2 * ESCAPED_LOG2 / power)
    bailout = min(job["bailout"], PHASE_RADIUS**2) if has_phase else job["bailout"]
    job["log2_escaped"] = min(ESCAPED_LOG2, power * (math.log2(PHASE_RADIUS) - _ROUGH_LOG2) if has_phase else math.inf)
    job["spacing"], job["unit_exponent"] = grid.spacing, grid.exponent
    job["unit"] = unit = math.ldexp(1.0, grid.exponent) if grid.exponent > -900 else 0.0
    job["inner_norm"] = float(inner_radius(power=power)) ** 2 - 1e-14
    job["turn"] = 1 if grid.lens.mirrored else grid.lens.plain.conjugate()
    if not tolerance:
        return Plan(reference, None, jobs, offset, has_phase=has_phase)

    job["log2_tolerance"], job["log2_minibrot"] = math.log2(tolerance), -math.inf
    table, job["log2_widest"] = make_table(reference, grid, math.log2(tolerance))
    dip, job["least_coarseness"] = _dip(table, grid, power), _least_coarseness(table, grid)
    job["plane"] = (1, IN_PLANE, 0, 1, 1, 1, 1, centre, unit, grid.spacing * unit, bailout, dip, math.inf)
    radius = grid.radius + abs(offset)
    last = chart_of(table, len(table.skips) - 1, grid, power, radius) if len(table.skips) else None
    by_periods = _step_by_periods(job, last, tolerance)
    cycle_chart = chart_for_cycles(table, grid, power, centre, radius, tolerance)
    period = cycle_chart[0].period if cycle_chart else 0
    is_cheap = period == 1 or (by_periods and period == job["minibrot"]["stride"])
    patience = _PATIENCE_IN_STEPS if is_cheap else _PATIENCE_IN_SKIPS
    return Plan(reference, table, jobs, offset, cycle_chart, patience, has_phase)
