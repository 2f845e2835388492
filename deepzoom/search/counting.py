"""The area of the set, by counting points.

Only one sector between the inner and outer radii is counted; symmetry gives the rest. It is cut into
cells that are square in log radius and angle. One random point of each cell is iterated. If its
distance bound covers the cell, the cell is settled exactly; if not, the cell is split in four.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from deepzoom import dynamics, formats
from deepzoom.engine import Grid, Request, Stats, Transform, find_cycles, make_plan, reference_for, sample
from deepzoom.support import checks, progress, workers
from deepzoom.support.files import PathLike
from deepzoom.support.watching import watched
from deepzoom.view import View

_FIRST_COLUMNS = 64
_CHUNK = 2**20  # a multiple of 4, so that the quarters of a cell stay together
_SIGMAS = 3.5
_QUARTERS = np.array([[0, 0], [0, 1], [1, 0], [1, 1]], np.int32)


@dataclass(frozen=True, kw_only=True)
class Area:
    """What `area` found for one `power`: the `area` itself, and its `uncertainty`.

    >>> round(dz.Area(power=2, area=1.5066, uncertainty=1e-4).main_component, 4)  # 3π/8
    1.1781
    """

    power: int
    area: float
    uncertainty: float

    @property
    def main_component(self) -> float:
        """The area of the main component alone."""
        return float(dynamics.main_area(power=self.power))


class _Counter:
    def __init__(self, power: int, limit: int, threads: int) -> None:
        self.power = power
        self.limit = limit
        self.threads = threads
        self.inner, self.outer = (
            float(radius(power=power)) for radius in (dynamics.inner_radius, dynamics.outer_radius)
        )
        self.grid = Grid(np.zeros(1, complex), np.ones(1), np.zeros(1, complex), 0, 1.0, 2 * self.outer, Transform())
        self.plan = make_plan(reference_for(View(power=power), self.grid, Stats()), self.grid)
        self.rng = np.random.default_rng(power)

    def _bounds(self, points: np.ndarray, is_last: bool) -> tuple[np.ndarray, np.ndarray]:
        """Escape times, and radii within which no point differs in being inside."""
        grid = self.grid.at(points)
        k = self.power
        found = sample(self.plan, grid, Request(self.limit), Stats(), threads=self.threads)
        times = found.output.escape_time
        green = np.exp(np.clip((1 - times) * math.log(k), -600, 600))
        radius = found.output.distance / 2 * -np.expm1(-2 * green) / (2 * green)
        if not is_last:
            # Koebe's quarter theorem, for the root of the multiplier that maps the component onto a disc.
            inside = np.isinf(times)
            inside[found.undecided] = False
            cycles = find_cycles(self.plan, grid, inside, self.limit, False, self.threads)
            known = (cycles["modulus"] > 0) & (cycles["modulus"] < 1)
            modulus = cycles["modulus"][known]
            estimate = cycles["distance"][known]
            root = modulus ** (1 / (k - 1))
            radius[known] = estimate / 4 * (1 - root**2) / (1 - modulus**2) * (k - 1) * modulus / root
        return times, radius

    def count(self, cells: np.ndarray, side: float, is_last: bool) -> tuple[np.ndarray, np.ndarray]:
        """The cells left open, and the sums (settled inside, open inside, escaping late, variance)."""
        low = self.inner * np.exp(cells[:, 0] * side)
        growth = math.expm1(2 * side)
        areas = low**2 * growth * side * (self.power - 1)  # with all its images under the symmetries
        jitter = self.rng.random((2, len(cells)))
        points = low * np.sqrt(1 + growth * jitter[0]) * np.exp(1j * side * (cells[:, 1] + jitter[1]))
        time, radius = self._bounds(points, is_last)
        is_open = radius < math.sqrt(2) * low * math.expm1(side) * math.exp(side)
        inside, late = areas * np.isinf(time), areas * (np.isfinite(time) & (time > self.limit / 2))
        variance = 4 * (inside - late).reshape(-1, 4).var(axis=1, ddof=1).sum()
        return cells[is_open], np.array([inside[~is_open].sum(), inside[is_open].sum(), late.sum(), variance])


@watched
def area(power: int = 2, *, uncertainty: float = 1e-4, threads: int | None = None) -> Area:
    """The `Area` of the set. It repeats exactly.

    Args:
        power: Of the map.
        uncertainty: Refine until it is at most this.
        threads: How many to use; by default, every core.

    >>> round(dz.area(uncertainty=0.01).area, 1)
    1.5
    """
    power = checks.power(power)
    wanted = checks.between("uncertainty", uncertainty, 1e-5, 1)
    counter = _Counter(power, max(round(25 / wanted), 2000), workers.thread_count(threads))
    side = math.pi / (power - 1) / _FIRST_COLUMNS
    rows = math.ceil(math.log(counter.outer / counter.inner) / side)
    parents = np.indices((rows, _FIRST_COLUMNS), np.int32).reshape(2, -1).T
    settled = math.pi * counter.inner**2
    reached = math.inf
    with progress.stage(f"Area, power {power}", 1.0) as advance, progress.only_notes():
        while True:
            side = side / 2
            sums = np.zeros(4)
            still_open = []
            is_last = reached < 1.5 * wanted  # probably, so settling the interior would not repay its cost
            for start in range(0, len(parents), _CHUNK // 4):
                cells = (2 * parents[start : start + _CHUNK // 4, None] + _QUARTERS).reshape(-1, 2)
                left, more = counter.count(cells, side, is_last)
                still_open.append(left)
                sums += more
            parents = np.concatenate(still_open)
            settled = settled + sums[0]
            # The area that outlasts n iterations and then escapes falls as 1/n, so as much escapes
            # after the limit as did in the second half of it.
            reached = _SIGMAS * math.sqrt(sums[3]) + sums[2] / 2
            advance(min((wanted / reached) ** 1.5, 1.0))
            if reached <= wanted:
                return Area(power=power, area=float(settled + sums[1] - sums[2]), uncertainty=float(reached))


def plot_areas(areas: Iterable[Area], path: PathLike) -> None:
    """Plot areas by power, against the main component's and π. Needs matplotlib.

    Args:
        areas: What `area` returned.
        path: A .png, .svg or .pdf file.

    >>> dz.plot_areas([dz.area(power, uncertainty=0.01) for power in (2, 3)], "areas.svg")
    """
    rows = [vars(each) | {"main_component": each.main_component} for each in areas]
    formats.draw_areas(rows, formats.check_output(path, "plot"))
