"""Spread work over a dask.distributed cluster."""

import collections
import contextlib
import dataclasses
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from deepzoom import progress
from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import Plan
from deepzoom.engine.running.crew import Crew
from deepzoom.engine.running.runs import OverBudgetError
from deepzoom.engine.running.sampler import Request, Sampled, sample
from deepzoom.engine.stats import Stats
from deepzoom.errors import DeepZoomError, InputError
from deepzoom.kernels.simd import WIDTH

if TYPE_CHECKING:
    from distributed import Client, Future

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")

_TILE = 131_072  # samples
_FIRST_WAIT_SECONDS, _LATER_WAIT_SECONDS = 60, 900  # for a worker: before the job, and when there is work to lose
_POLL_SECONDS = 0.5
_MOST_FAILURES = 8  # in a row, with no result between them
_GONE = ("lost", "cancelled", "error")


def _sample_tile(plan: Plan, tile: tuple[Grid, Request]) -> tuple[Sampled, Stats]:
    stats = Stats()
    return sample(plan, *tile, stats, threads=1), stats  # a worker runs one task on each of its threads


class Cluster:
    def __init__(self, client: "Client") -> None:
        self._client, self._crew = client, Crew(client)
        self._shared: tuple[object, Future] | None = None
        self._crew.check_scheduler()
        self.threads = self._crew.threads(_FIRST_WAIT_SECONDS)

    def _share(self, value: object) -> "Future":
        """Send a value to the workers once. Dask cannot compute it again, so if they all lose it, it is sent anew."""
        if self._shared is None or self._shared[0] is not value or self._shared[1].status in _GONE:
            self._shared = value, self._client.scatter([value], broadcast=True, hash=False)[0]
        return self._shared[1]

    def map(
        self, work: Callable[[Shared, Item], Result], shared: Shared, items: Iterable[Item], in_order: bool = True
    ) -> Iterator[Result]:
        """`work(shared, item)` for each item, with only a few results waiting at a time."""
        from distributed import KilledWorker

        waiting, failures, checked = collections.deque(items), 0, 0.0
        news = threading.Event()
        running: collections.deque[tuple[Item, Future]] = collections.deque()

        # Long tasks in no order are handed out only as threads come free, so that none waits behind another.
        def submit(item: Item) -> tuple[Item, "Future"]:
            future = self._client.submit(work, self._share(shared), item, key=f"deepzoom-{uuid.uuid4().hex}")
            future.add_done_callback(lambda _: news.set())
            return item, future

        while waiting or running:
            progress.check_wanted()
            try:
                if time.monotonic() > checked + _POLL_SECONDS:
                    self.threads, checked = self._crew.threads(_LATER_WAIT_SECONDS), time.monotonic()
                while waiting and len(running) < (2 * self.threads + 1 if in_order else self.threads):
                    running.append(submit(waiting[0]))
                    waiting.popleft()
                if not in_order:
                    news.wait(0 if any(future.done() for _, future in running) else _POLL_SECONDS)
                    news.clear()
                    running.rotate(-next((at for at, (_, future) in enumerate(running) if future.done()), 0))
                if self._shared and self._shared[1].status in _GONE and running[0][1].status != "finished":
                    raise CancelledError("the workers that held the reference are gone")
                result = running[0][1].result(timeout=_POLL_SECONDS if in_order or running[0][1].done() else 0.01)
            except TimeoutError:
                continue
            except (KilledWorker, OSError, CancelledError) as error:
                if (failures := failures + 1) > _MOST_FAILURES or self._client.status != "running":
                    raise DeepZoomError(f"the cluster failed: {error}") from error
                time.sleep(_POLL_SECONDS)  # for the scheduler to learn who is left
                lost = [each for each in running if in_order or each[1].status != "finished" or each is running[0]]
                waiting.extendleft(item for item, _ in reversed(lost))
                running = collections.deque(each for each in running if not any(each is other for other in lost))
                self._shared = None
                continue
            running.popleft()
            failures = 0
            yield result

    def sample(self, plan: Plan, grid: Grid, request: Request, stats: Stats) -> Sampled:
        """As `sampler.sample`, a tile to a task."""
        height, width = grid.shape
        if height > 1:
            rows = max(1, min(_TILE // width, height // 8))
            tiles = [grid.rows(slice(top, top + rows)) for top in range(0, height, rows)]
        else:
            step = min(max(-(-width // self.threads), WIDTH), _TILE)
            tiles = [grid.points(np.arange(left, min(left + step, width))) for left in range(0, width, step)]
        ends = np.cumsum([tile.count for tile in tiles])
        shares = [None] * len(tiles) if request.paused is None else np.split(request.paused, ends[:-1])
        requests = [dataclasses.replace(request, paused=share) for share in shares]
        result, start, undecided, paused = Sampled.empty(grid.count, plan.has_phase), 0, [], []
        with progress.stage("Pixels", grid.count) as advance:
            for part, work in self.map(_sample_tile, plan, zip(tiles, requests, strict=True)):
                result.put(slice(start, start + len(part.distance)), part)
                undecided.append(part.undecided + start)
                paused += [] if part.paused is None else [part.paused]
                stats.add_work(vars(work))
                if stats.useful_work > request.most_work:
                    raise OverBudgetError
                advance(start := start + len(part.distance))
        result.undecided, result.paused = np.concatenate(undecided), np.concatenate(paused) if paused else None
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
        yield Cluster(client)
