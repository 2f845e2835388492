"""A reference and its skips, ready to compute any samples of one picture."""

import contextlib
import dataclasses
import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.engine.cycles import find_cycles
from deepzoom.engine.grid import Grid, flat_grid
from deepzoom.engine.options import TOLERANCE, RenderOptions
from deepzoom.engine.plan import STEPS_PAST_LIMIT, Plan, make_plan
from deepzoom.engine.reference import Reference, make_reference
from deepzoom.engine.running.cluster import Cluster, connected
from deepzoom.engine.running.limit import Sampler, sample_until_settled
from deepzoom.engine.running.runs import OverBudgetError, Runner
from deepzoom.engine.running.sampler import Request, Sampled, sample
from deepzoom.engine.running.scouting import NO_TILES, scout
from deepzoom.engine.running.symmetry import Sector, sector_of
from deepzoom.engine.stats import Stats
from deepzoom.kernels.pixels import Tiles
from deepzoom.orbit import LONGEST_AUTOMATIC_ORBIT
from deepzoom.view import View

_MOST_SCOUTING = 50_000  # plain steps for each sample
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


def reference_for(view: View, grid: Grid, stats: Stats, bits: int | None = None) -> Reference:
    return make_reference(view, grid, (view.iterations or LONGEST_AUTOMATIC_ORBIT) + STEPS_PAST_LIMIT, stats, bits)


def _from_seeds(run: Sampler, tiles: Tiles, plan: Plan, grid: Grid, request: Request, stats: Stats) -> Sampled:
    return run(plan, grid, dataclasses.replace(request, tiles=tiles), stats)


class Scene:
    def __init__(
        self, view: View, grid: Grid, setup: Setup, reference: Reference | None = None, stats: Stats | None = None
    ) -> None:
        self.view, self.grid, self.setup, self.stats = view, grid, setup, stats or Stats()
        reference = reference or reference_for(view, grid, self.stats)
        with self.stats.timing("table"):
            self.plan = make_plan(reference, grid, setup.tolerance, setup.phase)
        self.stats.table_skips = 0 if self.plan.table is None else len(self.plan.table.skips)

    def field(
        self,
        part: Grid | None = None,
        limit: int | None = None,
        tiles: Tiles | None = None,
        so_far: Callable[[FieldArrays], object] | None = None,
    ) -> FieldArrays:
        """The whole picture, or the samples of `part`, which must lie within it, and within the `tiles` if given.

        `so_far` is shown what is known before each rise of an automatic limit.
        """
        grid, setup, limit = part or self.grid, self.setup, limit or self.view.iterations
        run: Sampler = setup.cluster.sample if setup.cluster else functools.partial(sample, threads=setup.threads)
        run = run if tiles is None else functools.partial(_from_seeds, run, tiles)
        self.stats.pixels += grid.count
        with self.stats.timing("pixels"):
            sector = sector_of(self.plan, grid, _SKIPS_OF_ERROR * setup.tolerance)

            def between(sampled: Sampled, limit: int) -> object:
                return so_far and so_far(self._whole(sector, sampled, limit))

            if limit is None:
                sampled, limit = sample_until_settled(run, self.plan, sector.part, self.stats, between)
            else:
                sampled = run(self.plan, sector.part, Request(limit), self.stats)
            whole = self._whole(sector, sampled, limit)
        return self._with_cycles(whole, grid) if setup.atoms or setup.interior else whole

    def _whole(self, sector: Sector, sampled: Sampled, limit: int) -> FieldArrays:
        (*arrays, phase), undecided = sector.unfolded(sampled, self.setup.threads)
        time, distance, direction = (array.reshape(sector.whole.shape) for array in arrays)
        return FieldArrays(
            view=self.view,
            escape_time=time,
            distance=distance,
            direction=direction,
            iterations=limit,
            undecided=undecided,
            phase=phase.reshape(time.shape) if self.setup.phase else None,
        )

    def tiles(self, part: Grid) -> Tiles:
        """For several calls of `field` on points of this part. None of them has seeds if that would take too long."""
        runner = Runner(self.plan, self.setup.threads, Stats(), _MOST_SCOUTING * part.count)
        with contextlib.suppress(OverBudgetError):
            return scout(runner, part, self.view.iterations or self.plan.usual_limit)
        return NO_TILES

    def _with_cycles(self, plain: FieldArrays, grid: Grid) -> FieldArrays:
        setup, inside = self.setup, np.isinf(plain.escape_time).ravel()
        with self.stats.timing("periods"):
            cycles = find_cycles(self.plan, grid, inside, plain.iterations, setup.atoms, setup.threads).reshape(
                grid.shape
            )
        return dataclasses.replace(
            plain,
            atom_period=cycles["atom"].copy() if setup.atoms else None,
            interior_period=cycles["period"].copy() if setup.interior else None,
            interior_distance=cycles["distance"].copy() if setup.interior else None,
        )


@contextlib.contextmanager
def flat_scene(view: View, options: RenderOptions) -> Iterator[Scene]:
    """The scene of an ordinary picture, on the cluster if there is one."""
    with connected(options.scheduler) as cluster:
        grid, stats = flat_grid(view, options.size), Stats()
        setup = Setup(
            options.thread_count, options.atoms, options.interior, options.skip_tolerance, cluster, options.phase
        )
        yield Scene(view, grid, setup, reference_for(view, grid, stats, options.bits), stats)
