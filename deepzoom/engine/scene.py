"""A reference and its skips, ready to compute any samples of one picture."""

import functools
from dataclasses import dataclass, field

import numpy as np

from deepzoom.engine.cluster import Cluster
from deepzoom.engine.cycles import find_cycles
from deepzoom.engine.grid import Grid
from deepzoom.engine.limit import Sampler, sample_until_settled
from deepzoom.engine.plan import STEPS_PAST_LIMIT, TOLERANCE, make_plan
from deepzoom.engine.reference import Reference, make_reference
from deepzoom.engine.sampler import sample
from deepzoom.engine.stats import Stats
from deepzoom.field import Field
from deepzoom.view import View

LONGEST_AUTOMATIC_ORBIT = 50_000_000  # 1.2 GB


@dataclass(frozen=True)
class Options:
    threads: int
    atoms: bool = False
    interior: bool = False
    tolerance: float = TOLERANCE
    cluster: Cluster | None = field(default=None, compare=False)


def reference_for(view: View, grid: Grid, stats: Stats, bits: int | None = None) -> Reference:
    return make_reference(view, grid, (view.iterations or LONGEST_AUTOMATIC_ORBIT) + STEPS_PAST_LIMIT, stats, bits)


class Scene:
    def __init__(
        self, view: View, grid: Grid, options: Options, reference: Reference | None = None, stats: Stats | None = None
    ) -> None:
        self.view, self.grid, self.options, self.stats = view, grid, options, stats or Stats()
        reference = reference or reference_for(view, grid, self.stats)
        with self.stats.timing("table"):
            self.plan = make_plan(reference, grid, options.tolerance)
        self.stats.table_skips = 0 if self.plan.table is None else len(self.plan.table.skips)

    def field(self, part: Grid | None = None, limit: int | None = None) -> Field:
        """The whole picture, or the samples of `part`, which must lie within it."""
        grid, options, limit = part or self.grid, self.options, limit or self.view.iterations
        run: Sampler = options.cluster.sample if options.cluster else functools.partial(sample, threads=options.threads)
        self.stats.pixels += grid.count
        with self.stats.timing("pixels"):
            if limit is None:
                sampled, limit = sample_until_settled(run, self.plan, grid, self.stats)
            else:
                sampled = run(self.plan, grid, limit, self.stats)
        extras = {}
        if options.atoms or options.interior:
            with self.stats.timing("periods"):
                cycles = find_cycles(
                    self.plan, grid, np.isinf(sampled.escape_time), limit, options.atoms, options.threads
                ).reshape(grid.shape)
            if options.atoms:
                extras["atom_period"] = cycles["atom"].copy()
            if options.interior:
                extras.update(interior_period=cycles["period"].copy(), interior_distance=cycles["distance"].copy())
        return Field(
            view=self.view,
            escape_time=sampled.escape_time.reshape(grid.shape),
            distance=sampled.distance.reshape(grid.shape),
            direction=sampled.direction.reshape(grid.shape),
            iterations=limit,
            undecided=len(sampled.undecided),
            stats=self.stats,
            **extras,
        )
