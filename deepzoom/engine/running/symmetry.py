"""Pictures that repeat themselves round their centre, of which one sector is enough.

If the centre is a nucleus whose minibrot is far smaller than a pixel, its period takes c to b·c, and the next step
forgets which k-th root of unity c was turned by. Nearer to the minibrot a second period does the same again.
"""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from deepzoom import workers
from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import Plan
from deepzoom.engine.running.sampler import Sampled
from deepzoom.kernels.pixels import Output, repeat_rows

_MOST_REPEATS = 64
_BAND_ROWS = 32


def _repeats(plan: Plan, grid: Grid, inner: float, allowed: float) -> int:
    """How often it repeats between that radius and its edge, with no sample moved further than `allowed` pixels."""
    if plan.table is None or not len(plan.table.skips) or not allowed:
        return 1
    skip, power = plan.table.skips[-1], plan.reference.power
    (base, gain), (c_slope, _) = plan.table.coefficients[skip["first_row"] :][:2, :2].tolist()
    if not c_slope or 2 * abs(plan.offset - base / c_slope) > allowed * grid.spacing:
        return 1
    # Each error is a share of the radius. The period is z → λ·z^k + b·c, and x = |c| in sizes of the minibrot.
    log2_allowed = math.log2(allowed * grid.spacing / 2)
    log2_outer, log2_b = math.log2(grid.radius), math.log2(abs(c_slope)) + skip["base_exponent"]
    log2_gain = math.log2(abs(gain)) + skip["gain_exponent"]
    log2_inner_x = math.log2(inner) + log2_b + log2_gain / (power - 1)
    log2_c_again = math.log2(inner) - (power - 1) * log2_inner_x
    log2_bend = log2_outer + grid.exponent - skip["log2_c_radius"]
    repeats, log2_z = 1, log2_outer + log2_b
    while max(log2_c_again, log2_bend + log2_outer) < log2_allowed and repeats * power <= _MOST_REPEATS:
        repeats, log2_bend = repeats * power, power * log2_z - skip["log2_radius"]
        log2_z = power * log2_z + log2_gain
    return repeats


@dataclass(frozen=True)
class Sector:
    """The part of a grid that is computed."""

    whole: Grid
    part: Grid
    repeats: int
    is_ring: bool

    def unfolded(self, sampled: Sampled, threads: int) -> tuple[Output, int]:
        """The whole grid's arrays from the part's, and how many of its samples are undecided."""
        if self.repeats == 1:
            return sampled.arrays, len(sampled.undecided)
        (height, width), (rows, columns) = self.whole.shape, self.part.shape
        whole = Sampled.empty(self.whole.count, len(sampled.phase) > 0)

        def copy_band(top: int) -> None:
            starts = np.arange(top, min(top + _BAND_ROWS, rows)) * width
            for copy in range(self.repeats):
                firsts, step = starts + copy * columns, 1
                if copy and not self.is_ring:  # a middle row is computed whole
                    firsts, step = self.whole.count - 1 - starts[starts < height // 2 * width], -1
                repeat_rows(sampled.arrays, whole.arrays, columns, firsts, step, math.tau * copy / self.repeats, top)

        workers.each(copy_band, range(0, rows, _BAND_ROWS), threads)
        once = 0 if self.is_ring else np.count_nonzero(sampled.undecided >= height // 2 * width)
        return whole.arrays, self.repeats * len(sampled.undecided) - int(once)


def sector_of(plan: Plan, grid: Grid, allowed: float) -> Sector:
    """For a whole flat picture or a whole ring; any other grid is its own sector."""
    (height, width), lens = grid.shape, grid.lens
    if grid.layout == "ring":
        repeats = _repeats(plan, grid, grid.row_scales.min() * lens.shortest, allowed)
        repeats = math.gcd(repeats, width, 2 if lens.plain and lens.mirrored else 0)
        return Sector(
            grid, dataclasses.replace(grid, columns=grid.columns[: width // repeats], layout=""), repeats, True
        )
    if grid.layout == "flat" and height > 1 and _repeats(plan, grid, grid.spacing / 2, allowed) % 2 == 0:
        return Sector(grid, grid.rows(slice((height + 1) // 2)), 2, False)
    return Sector(grid, grid, 1, False)
