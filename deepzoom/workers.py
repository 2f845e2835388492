"""Run work on threads while the caller stays free to be interrupted."""

import contextlib
import contextvars
import functools
import itertools
import queue
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, wait
from types import TracebackType
from typing import Self, TypeVar

from deepzoom import checks, machine, progress

T = TypeVar("T")

_POLL_SECONDS = 0.1  # Windows delivers Ctrl-C only between waits


def thread_count(threads: int | None) -> int:
    """The number asked for, or every core that this process may use."""
    if threads is not None:
        return checks.integer("threads", threads, 1, 4096)
    return machine.cores()


def run(work: Callable[[threading.Event], T], threads: int) -> list[T]:
    """Call `work` once on each thread. It must return soon after its event is set.

    An error in one thread, or Ctrl-C in the caller, sets the event. The threads are daemons and
    are not awaited after Ctrl-C, since one may be inside the compiler for many seconds.
    """
    stop = threading.Event()
    if threads == 1 and threading.current_thread() is not threading.main_thread():  # Ctrl-C does not come here
        return [work(stop)]
    results: list[T] = []
    errors: list[BaseException] = []

    def guarded() -> None:
        try:
            results.append(work(stop))
        except BaseException as error:
            errors.append(error)
            stop.set()

    pool = [
        threading.Thread(target=contextvars.copy_context().run, args=(guarded,), daemon=True) for _ in range(threads)
    ]
    try:
        for thread in pool:
            thread.start()
        for thread in pool:
            while thread.is_alive():
                thread.join(_POLL_SECONDS)
    finally:
        stop.set()
    try:
        if errors:
            raise errors[0]
    finally:
        errors.clear()  # else it and its traceback hold each other, and the work's arrays, until a full collection
    return results


def each(work: Callable[[T], object], items: Iterable[T], threads: int) -> None:
    """Call `work` on every item, in no particular order."""
    remaining = iter(list(items))  # a list's iterator hands each item to one thread

    def take(stop: threading.Event) -> None:
        for item in remaining:
            if stop.is_set():
                break
            progress.check_wanted()
            work(item)

    run(take, threads)


@contextlib.contextmanager
def _in_background(works: Iterable[Callable[[], None]], wake: Callable[[], None]) -> Iterator[None]:
    """A thread for each. When the block ends they are cancelled, woken and awaited, so that none writes a file later.

    After Ctrl-C they are not awaited, for the same reason as in `run`.
    """
    is_over, is_interrupted = threading.Event(), False
    with progress.cancelled_when(is_over.is_set):
        threads = [threading.Thread(target=contextvars.copy_context().run, args=(w,), daemon=True) for w in works]
    try:
        for thread in threads:
            thread.start()
        yield
    except KeyboardInterrupt:
        is_interrupted = True
        raise
    finally:
        is_over.set()
        wake()
        for thread in threads:
            while thread.is_alive() and not is_interrupted:
                thread.join(_POLL_SECONDS)


class Pool:
    """Threads that last for a job of many small tasks. With one, the caller is that thread, and it needs no `with`."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._tasks: queue.PriorityQueue[tuple[bool, int, Callable[[], None] | None]] = queue.PriorityQueue()
        self._order, self._is_closed = itertools.count(), False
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

    def submit(self, work: Callable[..., T], *arguments: object, is_spare: bool = False) -> "Callable[[], T]":
        """Returns a call that waits for the result. Spare work is taken up only when there is no other."""
        if self.threads == 1:
            return functools.cache(lambda: work(*arguments))
        future: Future[T] = Future()

        def task() -> None:
            try:
                future.set_result(work(*arguments))
            except BaseException as error:
                future.set_exception(error)

        def result() -> T:
            while not wait([future], _POLL_SECONDS).done:
                progress.check_wanted()
            return future.result()

        self._tasks.put((is_spare, next(self._order), task))
        return result

    def each(self, work: Callable[[T], object], items: Iterable[T]) -> None:
        for result in [self.submit(work, item) for item in items]:
            result()


@contextlib.contextmanager
def ahead(items: Generator[T, None, None], count: int) -> Iterator[Iterator[T]]:
    """The same items, made on a thread of their own, up to `count` before they are asked for."""
    made: queue.SimpleQueue[list[T] | BaseException] = queue.SimpleQueue()
    room = threading.Semaphore(count)

    def make() -> None:
        try:
            with contextlib.closing(items):
                for item in items:
                    made.put([item])
                    room.acquire()
                    progress.check_wanted()
            made.put([])
        except BaseException as error:
            made.put(error)

    def taken() -> Iterator[T]:
        while True:
            with contextlib.suppress(queue.Empty):
                if isinstance(latest := made.get(timeout=_POLL_SECONDS), BaseException):
                    raise latest
                if not latest:
                    return
                room.release()
                yield latest.pop()

    with _in_background([make], room.release):
        yield taken()
