"""Everything that the kernels need for one picture, but for which of its samples to compute."""

import cmath
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from deepzoom.dynamics import inner_radius
from deepzoom.engine.grid import Grid
from deepzoom.engine.reference import Reference
from deepzoom.engine.table import make_table
from deepzoom.kernels.job import JOB
from deepzoom.kernels.pixels import LEAST_MARGIN, Table

TOLERANCE = 1e-5  # pixels by which one skip may move a pixel
STEPS_PAST_LIMIT = 8  # an orbit needs these, after its escape time, to reach the bailout
_LINEAR_LOG2 = -46.0  # this far inside its radius, a skip is its first term to within rounding


@dataclass(frozen=True)
class Plan:
    reference: Reference
    table: Table | None  # None takes every step singly
    job: np.ndarray
    offset: complex  # of the reference, in grid units

    def job_with(self, limit: int) -> np.ndarray:
        jobs = self.job.copy()
        jobs["limit"], jobs["last_step"] = limit, limit + STEPS_PAST_LIMIT
        return jobs

    @property
    def length(self) -> int:
        """Of the part of the reference that matters to this picture."""
        if self.table is None:
            return len(self.reference.orbit) - 1
        return int(self.table.skips["steps"].max(initial=1))


def _chart_minibrot(job: Any, table: Table) -> None:
    """Where the last skip is linear, z → gain·z^k + base + c·c_gain, scaling z makes it the map itself."""
    job["log2_minibrot"] = -math.inf
    if not len(table.skips) or table.skips[-1]["rows"] > 1 or table.skips[-1]["steps"] == 1:
        return
    skip, k = table.skips[-1], int(job["power"])
    (base, gain), (c_gain, _) = table.coefficients[skip["first_row"] :][:2, :2].tolist()
    exponent, rest = divmod(int(skip["gain_exponent"]), k - 1)
    factor = cmath.exp((cmath.log(gain) + rest * math.log(2)) / (k - 1))
    log2_factor, shift = exponent + math.log2(abs(factor)), exponent + int(skip["base_exponent"])
    log2_widest = min(skip["log2_radius"] + _LINEAR_LOG2 + k * log2_factor, 32)  # of |Z^k|
    if log2_widest < 6 or abs(shift) > 200 or not c_gain:
        return
    base, c_gain = (value * factor * 2.0**shift for value in (base, c_gain))
    turned = factor * abs(c_gain) / c_gain
    dc, bailout = abs(c_gain) * job["spacing"], 2.0 ** (2 * log2_widest / k)
    job["minibrot"] = (skip["steps"], exponent, factor, 1 / factor, turned, 1 / turned, base, c_gain, dc, bailout, 0)
    job["log2_minibrot"] = 4 - k * log2_factor  # a pixel further out is about to leave


def make_plan(reference: Reference, grid: Grid, tolerance: float = TOLERANCE) -> Plan:
    jobs, table = np.zeros(1, JOB), None
    job, power = jobs[0], reference.power
    job["power"], job["centre"] = power, reference.centre
    job["bailout"] = 2.0 ** (64 / power)  # from |z|^power = 2³², adding c no longer counts
    job["spacing"], job["unit_exponent"] = grid.spacing, grid.exponent
    job["unit"] = math.ldexp(1.0, grid.exponent) if grid.exponent > -900 else 0.0
    job["inner_norm"] = float(inner_radius(power=power)) ** 2 - 1e-14 if grid.log2_spacing > -45 else -1
    job["turn"] = 1 if grid.lens.mirrored else grid.lens.plain.conjugate()
    if tolerance:
        job["log2_tolerance"] = math.log2(tolerance)
        table, job["log2_widest"] = make_table(reference, grid, math.log2(tolerance))
        dip = 2.0 ** max(2 * (job["log2_widest"] - LEAST_MARGIN) / power, -1000)
        job["plane"] = (1, 0, 1, 1, 1, 1, job["centre"], job["unit"], grid.spacing * job["unit"], job["bailout"], dip)
        _chart_minibrot(job, table)
    return Plan(reference, table, jobs, reference.offset_in(grid))
