"""Pictures that repeat themselves round their centre, of which one sector is enough.

If the centre is a nucleus whose minibrot is far smaller than a pixel, its period takes c to b·c, and the next step
forgets which k-th root of unity c was turned by. Nearer to the minibrot a second period does the same again.
"""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import Plan

_MOST_REPEATS = 64


def _repeats(plan: Plan, grid: Grid, inner: float, allowed: float) -> int:
    """How often it repeats between that radius and its edge, with no sample moved further than `allowed` pixels."""
    if plan.table is None or not len(plan.table.skips):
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

    def _repeated(self, array: np.ndarray, turned: bool = False) -> np.ndarray:
        height, width = self.whole.shape
        rows, columns = array.shape
        whole = np.empty((height, width), array.dtype)
        whole[:rows, :columns] = array
        for copy in range(1, self.repeats):
            target = whole[:, copy * columns :][:, :columns] if self.is_ring else whole[rows:][::-1, ::-1]
            source = array[: len(target)]
            if turned:
                angle = math.remainder(math.tau * copy / self.repeats, math.tau)
                np.add(source, np.float32(angle), out=target)
                target -= np.float32(math.copysign(math.tau, angle)) * (abs(target) > math.pi)
            else:
                target[:] = source
        return whole

    def unfolded(self, field: FieldArrays, undecided: np.ndarray) -> FieldArrays:
        """From the field of the part, and which of its samples are undecided."""
        if self.repeats == 1:
            return field
        time, direction = self._repeated(field.escape_time), self._repeated(field.direction, turned=True)
        if field.escape_time.max() == np.inf:
            direction[np.isinf(time)] = 0
        middle = undecided >= self.part.count - self.whole.shape[1] * self._has_middle_row
        count = self.repeats * len(undecided) - int(np.count_nonzero(middle))
        return dataclasses.replace(
            field, escape_time=time, distance=self._repeated(field.distance), direction=direction, undecided=count
        )

    @property
    def _has_middle_row(self) -> bool:
        """Which is computed whole."""
        return not self.is_ring and self.whole.shape[0] % 2 == 1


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
