"""Everything that the kernels need for one picture, but for which of its samples to compute."""

import math
from dataclasses import dataclass

import numpy as np

from deepzoom.dynamics import inner_radius
from deepzoom.engine.grid import Grid
from deepzoom.engine.reference import Reference
from deepzoom.engine.table import make_table
from deepzoom.kernels.job import JOB
from deepzoom.kernels.pixels import LEAST_MARGIN, Table

TOLERANCE = 1e-5  # pixels by which one skip may move a pixel
STEPS_PAST_LIMIT = 8  # an orbit needs these, after its escape time, to reach the bailout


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
        job["dip"] = 2.0 ** max(2 * (job["log2_widest"] - LEAST_MARGIN) / power, -1000)
    return Plan(reference, table, jobs, reference.offset_in(grid))
