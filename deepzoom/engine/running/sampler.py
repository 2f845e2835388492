"""Take every sample of a grid up to one iteration limit, on this machine's threads."""

import math
from dataclasses import dataclass

import numpy as np

from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import Plan
from deepzoom.engine.running.attractors import MOST_PERIODS, are_inside
from deepzoom.engine.running.glitches import perturb
from deepzoom.engine.running.pixel_loop import NO_RECORDS, Runner, points_of, run_pixel_loop, sorted_records
from deepzoom.engine.running.tiles import NO_TILES, make_tiles
from deepzoom.engine.stats import Stats
from deepzoom.kernels.pixels import COLUMN, Output, Status, Tiles
from deepzoom.support import cancellation

_ROUND_GROWTH = 8
_HUGE_PAGE = 2**21  # bytes


@dataclass(frozen=True)
class Request:
    limit: int
    resumed: np.ndarray | None = None  # records to go on from, one for each sample
    keeps_undecided: bool = False  # whether the result is to have such records
    most_cost: float = math.inf  # that its stats may reach
    tiles: Tiles | None = None  # if they have been made already


def _arrays(count: int, kinds: tuple[type, ...]) -> list[np.ndarray]:
    """Large ones are cut from whole huge pages. Taking small pages one at a time costs an easy view a tenth."""
    ends = np.cumsum([0, *(count * np.dtype(kind).itemsize for kind in kinds)])
    if ends[-1] < 2 * _HUGE_PAGE:
        return [np.empty(count, kind) for kind in kinds]
    block = np.empty(ends[-1] + 2 * _HUGE_PAGE, np.uint8)
    block = block[-block.ctypes.data % _HUGE_PAGE :]
    return [block[start:end].view(kind) for start, end, kind in zip(ends, ends[1:], kinds, strict=False)]


@dataclass
class Sampled:
    output: Output
    undecided: np.ndarray  # the indices of the samples that met the limit
    paused: np.ndarray | None = None  # their records, if a higher limit is to take them up

    @classmethod
    def empty(cls, count: int, has_phase: bool) -> "Sampled":
        time, distance, direction, status = _arrays(count, (np.float64, np.float64, np.float32, np.uint8))
        phase = np.empty(count if has_phase else 0, np.float32)
        return cls(Output(time, distance, direction, phase, status), np.zeros(0, int))

    def put(self, indices: np.ndarray | slice, other: Output) -> None:
        for mine, theirs in zip(self.output, other, strict=True):
            if len(mine):
                mine[indices] = theirs


def _run_in_rounds(runner: Runner, grid: Grid, request: Request, output: Output) -> tuple[np.ndarray, np.ndarray]:
    """Returns the indices of the UNDECIDED and GLITCHED samples and, if the request keeps them, their records.

    Each round is several times as long as the last. Between them, slow samples are searched for cycles, and those that
    are left are shared evenly among the threads again.
    """
    plan, limit = runner.plan, request.limit
    period = plan.cycle_chart.period if plan.cycle_chart else 1
    periods = plan.search_after  # of this round
    running = NO_RECORDS  # which stands for all the samples, from their start
    if request.resumed is not None:
        running = request.resumed.copy()
        running[:, COLUMN["index"]] = np.arange(len(running))
        while periods * period <= running[:, COLUMN["n"]].min():
            periods *= _ROUND_GROWTH
    tiles = request.tiles
    if tiles is None:
        tiles = make_tiles(runner, grid, limit) if grid.is_dense else NO_TILES

    points = points_of(plan, grid)
    unsettled_records = [NO_RECORDS]
    has_unsettled = False
    while True:
        stop = max(plan.usual_limit, periods * period)
        params = plan.params_for_round(limit, stop, periods if periods <= MOST_PERIODS else None)
        params["keeps_undecided"] = request.keeps_undecided or stop < limit
        paused, left_some = run_pixel_loop(runner, params, tiles, points, running, output)
        has_unsettled |= left_some

        indices = paused[:, COLUMN["index"]].astype(int)
        candidates = indices[output.status[indices] == Status.MAYBE_INSIDE]
        if len(candidates):
            inside = are_inside(runner, grid.points(candidates).columns, periods // 2)
            output.status[candidates[inside]] = Status.INSIDE
        cancellation.check()

        status = output.status[indices]
        goes_on = (status == Status.MAYBE_INSIDE) | ((status == Status.UNDECIDED) & (stop < limit))
        unsettled_records.append(paused[(status >= Status.UNDECIDED) & ~goes_on])
        running = paused[goes_on]
        if not len(running):
            break
        periods *= _ROUND_GROWTH

    unsettled = np.flatnonzero(output.status >= Status.UNDECIDED.value) if has_unsettled else np.zeros(0, int)
    return unsettled, sorted_records(unsettled_records) if request.keeps_undecided else NO_RECORDS


def _into_the_picture(output: Output, grid: Grid) -> None:
    """The kernels can only turn a direction. A mirror or a stretch changes it further, and the distance too."""
    gradient = grid.transform.gradient(np.exp(1j * output.direction.astype(float)))
    output.distance[:] *= grid.transform.shortest / abs(gradient)
    output.direction[:] = np.where(np.isfinite(output.escape_time), np.angle(gradient), 0)


def sample(plan: Plan, grid: Grid, request: Request, stats: Stats, *, threads: int) -> Sampled:
    """Every sample ends as ESCAPED, INSIDE or UNDECIDED."""
    runner = Runner(plan, threads, stats, request.most_cost)
    result = Sampled.empty(grid.count, plan.has_phase)
    status = result.output.status
    if plan.table is None:
        unsettled = to_perturb = np.arange(grid.count)
        records = NO_RECORDS
    else:
        unsettled, records = _run_in_rounds(runner, grid, request, result.output)
        to_perturb = unsettled[status[unsettled] == Status.GLITCHED]
    if len(to_perturb):
        perturbed = Sampled.empty(len(to_perturb), plan.has_phase).output
        perturb(runner, grid.points(to_perturb).columns, request.limit, perturbed)
        result.put(to_perturb, perturbed)

    is_undecided = status[unsettled] == Status.UNDECIDED
    result.undecided = unsettled[is_undecided]
    if request.keeps_undecided and plan.table is not None:
        result.paused = records[is_undecided]
    if grid.transform.mirrored:
        _into_the_picture(result.output, grid)
    return result
