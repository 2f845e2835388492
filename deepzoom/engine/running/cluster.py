"""Spread tasks over a dask.distributed cluster, and carry on when its workers are lost."""

import collections
import contextlib
import dataclasses
import math
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar, cast

import numpy as np

from deepzoom.engine.grid import Grid
from deepzoom.engine.plan import Plan
from deepzoom.engine.running.cluster_checks import ClusterChecks
from deepzoom.engine.running.pixel_loop import OverBudgetError
from deepzoom.engine.running.sampler import Request, Sampled, sample
from deepzoom.engine.stats import Stats
from deepzoom.errors import DeepZoomError, InputError
from deepzoom.kernels.simd import WIDTH
from deepzoom.support import cancellation, progress

if TYPE_CHECKING:
    from distributed import Client, Future

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")

_SAMPLES_A_TASK, _FEWEST_TASKS = 131_072, 8
_FIRST_WAIT_SECONDS, _LATER_WAIT_SECONDS = 60, 900  # for a worker: before the job, and when there are results to lose
_POLL_SECONDS, _BRIEF_SECONDS = 0.5, 0.01
_CONNECT_SECONDS = 10
_MOST_FAILURES = 8  # in a row, with no result between them
_GONE = ("lost", "cancelled", "error")


class _Task(NamedTuple, Generic[Item]):
    item: Item
    future: "Future"


def _sample_part(plan: Plan, part: tuple[Grid, Request]) -> tuple[Sampled, Stats]:
    stats = Stats()
    return sample(plan, *part, stats, threads=1), stats  # a worker runs one task on each of its threads


class Cluster:
    def __init__(self, client: "Client") -> None:
        self._client = client
        self._checks = ClusterChecks(client)
        self._shared: tuple[object, Future] | None = None
        self._checks.check_scheduler()
        self.threads = self._checks.worker_threads(_FIRST_WAIT_SECONDS)

    @property
    def _has_lost_shared(self) -> bool:
        return self._shared is not None and self._shared[1].status in _GONE

    def _share(self, value: object) -> "Future":
        """Send a value to the workers once. Dask cannot compute it again, so if they all lose it, it is sent anew."""
        if self._shared is None or self._shared[0] is not value or self._has_lost_shared:
            self._shared = value, self._client.scatter([value], broadcast=True, hash=False)[0]
        return self._shared[1]

    def _first_result(self, running: collections.deque[_Task], in_order: bool, any_done: threading.Event) -> object:
        """Out of order, it first brings a finished task to the front. Raises TimeoutError if there is none yet."""
        if not in_order:
            if not any(task.future.done() for task in running):
                any_done.wait(_POLL_SECONDS)
            any_done.clear()
            running.rotate(-next((at for at, task in enumerate(running) if task.future.done()), 0))
        first = running[0].future
        if self._has_lost_shared and first.status != "finished":
            raise CancelledError("the workers that held the reference are gone")
        return first.result(timeout=_POLL_SECONDS if in_order or first.done() else _BRIEF_SECONDS)

    def _take_back(self, running: collections.deque[_Task], waiting: collections.deque, in_order: bool) -> None:
        """After a failure, every task goes back to wait; but out of order, those that have finished are kept."""
        time.sleep(_POLL_SECONDS)  # for the scheduler to learn who is left
        tasks = list(running)
        running.clear()
        for at, task in reversed(list(enumerate(tasks))):
            if at and not in_order and task.future.status == "finished":
                running.appendleft(task)
            else:
                waiting.appendleft(task.item)
        self._shared = None

    def map(
        self, function: Callable[[Shared, Item], Result], shared: Shared, items: Iterable[Item], in_order: bool = True
    ) -> Iterator[Result]:
        """`function(shared, item)` for each item, with only a few results waiting at a time."""
        from distributed import KilledWorker

        waiting = collections.deque(items)
        running: collections.deque[_Task[Item]] = collections.deque()
        any_done = threading.Event()
        failures = 0
        next_check = 0.0
        while waiting or running:
            cancellation.check()
            try:
                if time.monotonic() > next_check:
                    self.threads = self._checks.worker_threads(_LATER_WAIT_SECONDS)
                    next_check = time.monotonic() + _POLL_SECONDS
                # Long tasks in no order are handed out only as threads come free, so that none waits behind another.
                while waiting and len(running) < (2 * self.threads + 1 if in_order else self.threads):
                    key = f"deepzoom-{uuid.uuid4().hex}"
                    future = self._client.submit(function, self._share(shared), waiting[0], key=key)
                    future.add_done_callback(lambda _: any_done.set())
                    running.append(_Task(waiting.popleft(), future))
                result = self._first_result(running, in_order, any_done)
            except TimeoutError:
                continue
            except (KilledWorker, OSError, CancelledError) as error:
                failures += 1
                if failures > _MOST_FAILURES or self._client.status != "running":
                    raise DeepZoomError(f"the cluster failed: {error}") from error
                self._take_back(running, waiting, in_order)
                continue
            running.popleft()
            failures = 0
            yield cast(Result, result)

    def _parts(self, grid: Grid) -> list[Grid]:
        height, width = grid.shape
        if height > 1:
            rows = max(1, min(_SAMPLES_A_TASK // width, height // _FEWEST_TASKS))
            return [grid.rows(slice(top, top + rows)) for top in range(0, height, rows)]
        step = min(max(math.ceil(width / self.threads), WIDTH), _SAMPLES_A_TASK)
        return [grid.points(np.arange(left, min(left + step, width))) for left in range(0, width, step)]

    def sample(self, plan: Plan, grid: Grid, request: Request, stats: Stats) -> Sampled:
        """As `sampler.sample`, with a part of the grid for each task."""
        parts = self._parts(grid)
        ends = np.cumsum([part.count for part in parts]).tolist()
        spans = [slice(end - part.count, end) for part, end in zip(parts, ends, strict=True)]
        requests = [
            request if request.resumed is None else dataclasses.replace(request, resumed=request.resumed[span])
            for span in spans
        ]
        result = Sampled.empty(grid.count, plan.has_phase)
        undecided, paused = [], []
        with progress.stage("Pixels", grid.count) as advance:
            answers = self.map(_sample_part, plan, zip(parts, requests, strict=True))
            for span, (sampled, spent) in zip(spans, answers, strict=True):
                result.put(span, sampled.output)
                undecided.append(sampled.undecided + span.start)
                if sampled.paused is not None:
                    paused.append(sampled.paused)
                stats.add_counts(vars(spent))
                if stats.cost > request.most_cost:
                    raise OverBudgetError
                advance(span.stop)
        result.undecided = np.concatenate(undecided)
        result.paused = np.concatenate(paused) if paused else None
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
                client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
            except (OSError, ValueError) as error:
                raise InputError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
            stack.enter_context(client)
        elif isinstance(scheduler, distributed.Client):
            client = scheduler
        else:
            raise InputError(f"scheduler must be an address or a Dask client, not {type(scheduler).__name__}")
        yield Cluster(client)
