"""Pictures that repeat themselves round their centre, of which one sector is enough.

If the centre is a nucleus whose minibrot is far smaller than a pixel, its period takes c to b·c, and the next step
forgets which k-th root of unity c was turned by. Nearer to the minibrot a second period does the same again.
"""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import Plan
from deepzoom.engine.running.sampler import Sampled
from deepzoom.engine.table import linear_terms
from deepzoom.kernels.pixels import Output, repeat_rows
from deepzoom.support import workers

_MOST_REPEATS = 64
_BAND_ROWS = 32


def _repeats(plan: Plan, grid: Grid, inner: float, allowed: float) -> int:
    """How often it repeats between that radius and its edge, with no sample moved further than `allowed` pixels."""
    if (
        plan.table is None
        or not len(plan.table.skips)
        or not allowed
        or (plan.gate and plan.length > plan.table.skips[-1]["steps"])
    ):
        return 1
    base, gain, c_slope = linear_terms(plan.table, -1)
    if not c_slope or 2 * abs(plan.offset - base / c_slope) > allowed * grid.spacing:  # the nucleus is off centre
        return 1

    # The period is z → λ·z^k + b·c. Lengths are in grid units.
    skip = plan.table.skips[-1]
    power = plan.reference.power
    log2_lambda = math.log2(abs(gain)) + skip["gain_exponent"]
    log2_b = math.log2(abs(c_slope)) + skip["base_exponent"]
    log2_outer = math.log2(grid.radius)
    log2_allowed = math.log2(allowed * grid.spacing / 2)
    # Two things spoil it. Each period adds b·c again, which shows most at the inner radius. `x` is that radius in
    # sizes of the minibrot.
    log2_inner_x = math.log2(inner) + log2_b + log2_lambda / (power - 1)
    if math.log2(inner) - (power - 1) * log2_inner_x >= log2_allowed:
        return 1
    # And the skip's next term moves a sample by a share of its radius, which grows with z.
    log2_share = log2_outer + grid.exponent - skip["log2_c_radius"]
    log2_z = log2_outer + log2_b
    repeats = 1
    while log2_share + log2_outer < log2_allowed and repeats * power <= _MOST_REPEATS:
        repeats *= power
        log2_share = power * log2_z - skip["log2_radius"]
        log2_z = power * log2_z + log2_lambda
    return repeats


@dataclass(frozen=True)
class Sector:
    """The part of a grid that is computed: the first columns of a ring, or the upper half of a flat picture."""

    whole: Grid
    part: Grid
    repeats: int

    def repeated(self, sampled: Sampled, threads: int) -> tuple[Output, int]:
        """The whole grid's arrays from the part's, but for their status; and how many of its samples are undecided."""
        if self.repeats == 1:
            return sampled.output, len(sampled.undecided)
        height, width = self.whole.shape
        rows, columns = self.part.shape
        is_ring = self.whole.layout == "ring"
        middle_row = height // 2 * width  # where it starts. If a flat picture has one, that is computed whole
        whole = Sampled.empty(self.whole.count, len(sampled.output.phase) > 0).output

        def copy_band(top: int) -> None:
            starts = np.arange(top, min(top + _BAND_ROWS, rows)) * width
            for copy in range(self.repeats):
                if copy and not is_ring:
                    firsts, step = self.whole.count - 1 - starts[starts < middle_row], -1
                else:
                    firsts, step = starts + copy * columns, 1
                repeat_rows(sampled.output, whole, columns, firsts, step, math.tau * copy / self.repeats, top)

        workers.each(copy_band, range(0, rows, _BAND_ROWS), threads)
        not_repeated = 0 if is_ring else int(np.count_nonzero(sampled.undecided >= middle_row))
        return whole, self.repeats * len(sampled.undecided) - not_repeated


def sector_of(plan: Plan, grid: Grid, allowed: float) -> Sector:
    """For a whole flat picture or a whole ring; any other grid is its own sector."""
    height, width = grid.shape
    transform = grid.transform
    if grid.layout == "ring":
        repeats = math.gcd(_repeats(plan, grid, grid.row_scales.min() * transform.shortest, allowed), width)
        if transform.plain and transform.mirrored:  # a stretch keeps only the half turn
            repeats = math.gcd(repeats, 2)
        return Sector(grid, dataclasses.replace(grid, columns=grid.columns[: width // repeats], layout=""), repeats)
    if grid.layout == "flat" and height > 1 and _repeats(plan, grid, grid.spacing / 2, allowed) % 2 == 0:
        return Sector(grid, grid.rows(slice((height + 1) // 2)), 2)
    return Sector(grid, grid, 1)
