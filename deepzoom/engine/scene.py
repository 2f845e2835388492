"""A scene: a view with its plan, ready to compute any samples of its picture. It is the way into the engine."""

import contextlib
import dataclasses
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.engine.checkpoints import Store
from deepzoom.engine.cycles import find_cycles
from deepzoom.engine.grid import Grid, flat_grid
from deepzoom.engine.options import TOLERANCE, RenderOptions
from deepzoom.engine.plan import make_plan
from deepzoom.engine.reference import Reference, reference_for
from deepzoom.engine.running.cluster import Cluster, connected
from deepzoom.engine.running.limit import Budget, CostBudget, sample_with_rising_limit
from deepzoom.engine.running.pixel_loop import OverBudgetError, Runner
from deepzoom.engine.running.sampler import Request, Sampled, sample
from deepzoom.engine.running.symmetry import Sector, sector_of
from deepzoom.engine.running.tiles import NO_TILES, make_tiles
from deepzoom.engine.stats import Stats
from deepzoom.errors import warn
from deepzoom.kernels.pixels import Tiles
from deepzoom.orbit import orbit_bits
from deepzoom.view import View

_MOST_TILE_COST = 50_000  # for each sample
_LONGEST_WALKED_PASSAGE = 10**5
_SKIPS_OF_ERROR = 10  # a repeat may be off by about as much as the skips of one pixel are together


@dataclass(frozen=True)
class Setup:
    """What a scene computes beside escape times, how exactly, and where."""

    threads: int
    atoms: bool = False
    interior: bool = False
    tolerance: float = TOLERANCE
    cluster: Cluster | None = field(default=None, compare=False)
    phase: bool = False


class Scene:
    def __init__(
        self, view: View, grid: Grid, setup: Setup, reference: Reference | None = None, stats: Stats | None = None
    ) -> None:
        """Without a `reference` that serves this grid, it computes one."""
        self.view = view
        self.grid = grid
        self.setup = setup
        self.stats = stats or Stats()
        reference = reference or reference_for(view, grid, self.stats)
        with self.stats.timing("table"):
            self.plan = make_plan(reference, grid, setup.tolerance, setup.phase)
        self.stats.orbit_length = reference.orbit.length
        self.stats.jumps = len(reference.orbit.jumps.each)
        self.stats.bits = self.stats.bits or orbit_bits(reference.log2_spacing)
        self.stats.table_skips = 0 if self.plan.table is None else len(self.plan.table.skips)

    def field(
        self,
        part: Grid | None = None,
        limit: int | None = None,
        tiles: Tiles | None = None,
        so_far: Callable[[FieldArrays], object] | None = None,
        budget: Budget | None = None,
    ) -> FieldArrays:
        """The whole picture, or the samples of `part`, which must lie within it, and within the `tiles` if given.

        The limit is this one, or else the view's. If there is none, or a `budget` is given, it rises as need be, and
        `so_far` is shown what is known before each rise.
        """
        grid = part or self.grid
        setup = self.setup
        limit = limit or self.view.iterations

        def run(samples: Grid, request: Request, stats: Stats) -> Sampled:
            request = dataclasses.replace(request, tiles=tiles)
            if setup.cluster:
                return setup.cluster.sample(self.plan, samples, request, stats)
            return sample(self.plan, samples, request, stats, threads=setup.threads)

        def before_rise(sampled: Sampled, reached: int) -> None:
            if so_far:
                so_far(self._whole(sector, sampled, reached))

        self.stats.pixels += grid.count
        with self.stats.timing("pixels"):
            sector = sector_of(self.plan, grid, _SKIPS_OF_ERROR * setup.tolerance)
            if limit and not budget:
                sampled = run(sector.part, Request(limit), self.stats)
            else:
                budget = budget or CostBudget(self.plan, sector.part)
                sampled, limit = sample_with_rising_limit(run, sector.part, budget, self.stats, before_rise)
            whole = self._whole(sector, sampled, limit)
        return self._with_cycles(whole, grid) if setup.atoms or setup.interior else whole

    def tiles(self, part: Grid) -> Tiles:
        """For several calls of `field` on points of this part. There are none if they would cost too much."""
        runner = Runner(self.plan, self.setup.threads, Stats(), _MOST_TILE_COST * part.count)
        with contextlib.suppress(OverBudgetError):
            return make_tiles(runner, part, self.view.iterations or self.plan.usual_limit)
        return NO_TILES

    def _whole(self, sector: Sector, sampled: Sampled, limit: int) -> FieldArrays:
        output, undecided = sector.repeated(sampled, self.setup.threads)
        shape = sector.whole.shape
        return FieldArrays(
            view=self.view,
            escape_time=output.escape_time.reshape(shape),
            distance=output.distance.reshape(shape),
            direction=output.direction.reshape(shape),
            iterations=limit,
            undecided=undecided,
            phase=output.phase.reshape(shape) if self.setup.phase else None,
        )

    def _with_cycles(self, arrays: FieldArrays, grid: Grid) -> FieldArrays:
        setup = self.setup
        inside = np.isinf(arrays.escape_time).ravel()
        if self.plan.gate and self.plan.gate.passage > _LONGEST_WALKED_PASSAGE:
            message = "atom domains and the shading inside take every step of a valley, so this may take very long"
            warn(message)
        with self.stats.timing("periods"):
            cycles = find_cycles(self.plan, grid, inside, arrays.iterations, setup.atoms, setup.threads)
        cycles = cycles.reshape(grid.shape)
        return dataclasses.replace(
            arrays,
            atom_period=cycles["atom"].copy() if setup.atoms else None,
            interior_period=cycles["period"].copy() if setup.interior else None,
            interior_distance=cycles["distance"].copy() if setup.interior else None,
        )


@contextlib.contextmanager
def flat_scene(view: View, options: RenderOptions, store: Store | None = None) -> Iterator[Scene]:
    """The scene of an ordinary picture, on the cluster if there is one."""
    with connected(options.scheduler) as cluster:
        grid = flat_grid(view, options.size)
        stats = Stats()
        setup = Setup(
            options.thread_count, options.atoms, options.interior, options.skip_tolerance, cluster, options.phase
        )
        if options.reference:
            reference = options.reference.fitted_to(view, grid)
        else:
            reference = reference_for(view, grid, stats, options.bits, bool(setup.tolerance), store)
        yield Scene(view, grid, setup, reference, stats)
