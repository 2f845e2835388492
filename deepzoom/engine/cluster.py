"""Spread work over a dask.distributed cluster."""

import collections
import contextlib
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from deepzoom import progress
from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import Plan
from deepzoom.engine.sampler import Sampled, sample
from deepzoom.engine.stats import Stats
from deepzoom.errors import DeepZoomError, InputError

if TYPE_CHECKING:
    from distributed import Client, Future

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")

_TILE = 131_072  # samples
_WAIT_SECONDS = 60


def _sample_tile(plan: Plan, tile: tuple[Grid, int]) -> tuple[Sampled, Stats]:
    stats = Stats()
    return sample(plan, *tile, stats, threads=1), stats  # a worker runs one task on each of its threads


class Cluster:
    def __init__(self, client: "Client") -> None:
        self._client = client
        self._shared: tuple[object, Future] | None = None

    def _share(self, value: object) -> "Future":
        """Send a value to each worker once. A worker that joins later fetches it from the others."""
        if self._shared is None or self._shared[0] is not value:
            self._shared = value, self._client.scatter([value], broadcast=True, hash=False)[0]
        return self._shared[1]

    def map(self, work: Callable[[Shared, Item], Result], shared: Shared, items: Iterable[Item]) -> Iterator[Result]:
        """`work(shared, item)` for each item, in order, with only a few results waiting at a time."""
        from distributed import KilledWorker

        pending: collections.deque[Future] = collections.deque()
        ahead = 2 + sum(self._client.nthreads().values())
        try:
            for item in items:
                key = f"deepzoom-{uuid.uuid4().hex}"
                pending.append(self._client.submit(work, self._share(shared), item, key=key))
                if len(pending) > ahead:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except (KilledWorker, OSError, CancelledError) as error:
            raise DeepZoomError(f"the cluster failed: {error}") from error

    def sample(self, plan: Plan, grid: Grid, limit: int, stats: Stats) -> Sampled:
        """As `sampler.sample`, a tile to a task."""
        height, width = grid.shape
        if height > 1:
            rows = max(1, min(_TILE // width, height // 8))
            tiles = [grid.rows(slice(top, top + rows)) for top in range(0, height, rows)]
        else:
            tiles = [grid.points(np.arange(left, min(left + _TILE, width))) for left in range(0, width, _TILE)]
        result, start, undecided = Sampled.empty(grid.count), 0, []
        with progress.stage("Pixels", grid.count) as advance:
            for part, work in self.map(_sample_tile, plan, ((tile, limit) for tile in tiles)):
                result.put(slice(start, start + len(part.distance)), part)
                undecided.append(part.undecided + start)
                stats.add_work(vars(work))
                advance(start := start + len(part.distance))
        result.undecided = np.concatenate(undecided)
        return result


@contextlib.contextmanager
def connected(scheduler: "str | Client | None") -> Iterator[Cluster | None]:
    """A cluster for an address or a Dask client; None for None."""
    if scheduler is None:
        yield None
        return
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask: install deepzoom with its 'cluster' extra") from None
    with contextlib.ExitStack() as stack:
        if isinstance(scheduler, str):
            try:
                client = stack.enter_context(distributed.Client(scheduler, timeout=10, set_as_default=False))
            except (OSError, ValueError) as error:
                raise InputError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
        elif isinstance(scheduler, distributed.Client):
            client = scheduler
        else:
            raise InputError(f"scheduler must be an address or a Dask client, not {type(scheduler).__name__}")
        if not client.nthreads():
            progress.note(f"The scheduler has no workers; waiting up to {_WAIT_SECONDS} s for one.")
        try:
            client.wait_for_workers(1, timeout=_WAIT_SECONDS)
        except TimeoutError:
            raise DeepZoomError(f"no worker joined the scheduler within {_WAIT_SECONDS} s") from None
        yield Cluster(client)
