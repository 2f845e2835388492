"""Threads. Every one comes from `start`, so it has its caller's progress listener and cancellation.

run, each    the caller waits for several threads, and stays free to be interrupted
Pool         threads that last for a job of many small tasks
ahead        a generator on a thread of its own
LatestOnly   a thread on which each task cancels the one before
"""

import contextlib
import contextvars
import functools
import itertools
import queue
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, wait
from types import TracebackType
from typing import Self, TypeVar

from deepzoom.support import cancellation, checks, machine

T = TypeVar("T")
Thread = threading.Thread  # noqa: TID251

_POLL_SECONDS = 0.1  # Windows delivers Ctrl-C only between waits


def thread_count(threads: int | None) -> int:
    """The number asked for, or every core that this process may use."""
    if threads is not None:
        return checks.integer("threads", threads, 1, 4096)
    return machine.cores()


def start(task: Callable[..., object], *arguments: object) -> Thread:
    """It is a daemon, since it may be inside the compiler for many seconds when the process is to end."""
    context = contextvars.copy_context()
    thread = Thread(target=context.run, args=(task, *arguments), daemon=True)
    thread.start()
    return thread


def join(thread: Thread) -> None:
    while thread.is_alive() and not sys.is_finalizing():  # by then a daemon has stopped for good
        thread.join(_POLL_SECONDS)


def result_of(future: Future[T], poll_seconds: float = _POLL_SECONDS) -> T:
    """Wait for it, unless the job is cancelled first."""
    while not wait([future], poll_seconds).done:
        cancellation.check()
    return future.result()


@contextlib.contextmanager
def _in_background(
    tasks: Iterable[Callable[[], None]], wake: Callable[[], None] = lambda: None
) -> Iterator[list[Thread]]:
    """A thread for each. When the block ends they are cancelled, woken and awaited, so that none writes a file later.

    After Ctrl-C they are not awaited.
    """
    is_over = threading.Event()
    threads: list[Thread] = []
    try:
        with cancellation.when(is_over.is_set):
            for task in tasks:
                threads.append(start(task))
        yield threads
    except KeyboardInterrupt:
        threads.clear()
        raise
    finally:
        is_over.set()
        wake()
        for thread in threads:
            join(thread)


def run(task: Callable[[], T], threads: int) -> list[T]:
    """Call it once on each thread. An error in one of them, or Ctrl-C in the caller, cancels the rest."""
    if threads == 1 and threading.current_thread() is not threading.main_thread():  # Ctrl-C does not come here
        return [task()]
    results: list[T] = []
    errors: list[BaseException] = []
    has_failed = threading.Event()

    def guarded() -> None:
        try:
            with cancellation.when(has_failed.is_set):
                results.append(task())
        except BaseException as error:
            errors.append(error)
            has_failed.set()

    with _in_background([guarded] * threads) as running:
        for thread in running:
            join(thread)
    try:
        if errors:
            raise errors[0]
    finally:
        errors.clear()  # else it and its traceback hold each other, and the task's arrays, until a full collection
    return results


def each(task: Callable[[T], object], items: Iterable[T], threads: int) -> None:
    """Call it on every item, in no particular order."""
    remaining = iter(list(items))  # a list's iterator hands each item to one thread

    def take() -> None:
        for item in remaining:
            cancellation.check()
            task(item)

    run(take, threads)


class Pool:
    """Threads that last for a job of many small tasks. With one, the caller is that thread, and it needs no `with`."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._tasks: queue.PriorityQueue[tuple[bool, int, Callable[[], None] | None]] = queue.PriorityQueue()
        self._order = itertools.count()
        self._is_closed = False
        self._serving = _in_background([self._serve] * threads if threads > 1 else [], self._close)

    def __enter__(self) -> Self:
        self._serving.__enter__()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._serving.__exit__(kind, error, trace)

    def _serve(self) -> None:
        while (task := self._tasks.get()[2]) and not self._is_closed:
            task()

    def _close(self) -> None:
        self._is_closed = True
        for _ in range(self.threads):
            self._tasks.put((False, next(self._order), None))

    def submit(self, task: Callable[..., T], *arguments: object, is_spare: bool = False) -> "Callable[[], T]":
        """Returns a call that waits for the result. A spare task is taken up only when there is no other."""
        if self.threads == 1:
            return functools.cache(lambda: task(*arguments))
        future: Future[T] = Future()

        def fulfil() -> None:
            try:
                future.set_result(task(*arguments))
            except BaseException as error:
                future.set_exception(error)

        self._tasks.put((is_spare, next(self._order), fulfil))
        return lambda: result_of(future)

    def each(self, task: Callable[[T], object], items: Iterable[T]) -> None:
        for result in [self.submit(task, item) for item in items]:
            result()


@contextlib.contextmanager
def ahead(items: Generator[T, None, None], count: int) -> Iterator[Iterator[T]]:
    """The same items, made on a thread of their own, up to `count` before they are asked for."""
    made: queue.SimpleQueue[list[T] | BaseException] = queue.SimpleQueue()  # an empty list is the end
    room = threading.Semaphore(count)

    def make() -> None:
        try:
            with contextlib.closing(items):
                for item in items:
                    made.put([item])
                    room.acquire()
                    cancellation.check()
            made.put([])
        except BaseException as error:
            made.put(error)

    def taken() -> Iterator[T]:
        while True:
            cancellation.check()
            with contextlib.suppress(queue.Empty):
                latest = made.get(timeout=_POLL_SECONDS)
                if isinstance(latest, BaseException):
                    raise latest
                if not latest:
                    return
                room.release()
                yield latest.pop()

    with _in_background([make], room.release):
        yield taken()


class LatestOnly:
    """A thread for one kind of task, on which each cancels the one before. Their errors go to `report`."""

    def __init__(self, report: Callable[[Exception], object]) -> None:
        self._report = report
        self._latest = object()
        self._tasks: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        start(self._serve)

    def _serve(self) -> None:
        while task := self._tasks.get():
            task()
            del task  # and whatever arrays it holds

    def submit(self, task: Callable[[], object], may_finish: Callable[[], bool] = bool) -> None:
        """Once it is not the latest, it goes on for as long as `may_finish`. It is always called, and can say so."""
        self._latest = mine = object()

        def guarded() -> None:
            try:
                with cancellation.when(lambda: self._latest is not mine and not may_finish()):
                    task()
            except cancellation.Unwinding:
                pass
            except Exception as error:
                self._report(error)

        self._tasks.put(guarded)

    def cancel(self) -> None:
        self._latest = object()

    def close(self) -> None:
        self.cancel()
        self._tasks.put(None)
