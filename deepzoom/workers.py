"""Run work on threads while the caller stays free to be interrupted."""

import contextlib
import contextvars
import functools
import itertools
import os
import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, wait
from typing import TypeVar

from deepzoom import checks

T = TypeVar("T")


def thread_count(threads: int | None) -> int:
    """The number asked for, or every core that this process may use."""
    if threads is not None:
        return checks.integer("threads", threads, 1, 4096)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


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
                thread.join(0.1)  # Windows delivers Ctrl-C only between waits
    finally:
        stop.set()
    if errors:
        raise errors[0]
    return results


def each(work: Callable[[T], object], items: Iterable[T], threads: int) -> None:
    """Call `work` on every item, in no particular order."""
    remaining = iter(list(items))  # a list's iterator hands each item to one thread

    def take(stop: threading.Event) -> None:
        for item in remaining:
            if stop.is_set():
                break
            work(item)

    run(take, threads)


class Pool:
    """Threads that last for a job of many small tasks. Like those of `run`, they are daemons, and are not awaited."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._tasks: queue.PriorityQueue[tuple[bool, int, Callable[[], None] | None]] = queue.PriorityQueue()
        self._order, self._is_closed = itertools.count(), False
        for _ in range(threads if threads > 1 else 0):
            threading.Thread(target=contextvars.copy_context().run, args=(self._serve,), daemon=True).start()

    def _serve(self) -> None:
        while (task := self._tasks.get()[2]) and not self._is_closed:
            task()

    def submit(self, work: Callable[..., T], *arguments: object, is_spare: bool = False) -> "Callable[[], T]":
        """Returns a call that waits for the result. Spare work is taken up only when there is no other."""
        if self.threads == 1:  # then the caller is that thread
            return functools.cache(lambda: work(*arguments))
        future: Future[T] = Future()

        def task() -> None:
            try:
                future.set_result(work(*arguments))
            except BaseException as error:
                future.set_exception(error)

        def result() -> T:
            while not wait([future], 0.1).done:  # Windows delivers Ctrl-C only between waits
                if self._is_closed:
                    raise CancelledError
            return future.result()

        self._tasks.put((is_spare, next(self._order), task))
        return result

    def each(self, work: Callable[[T], object], items: Iterable[T]) -> None:
        for result in [self.submit(work, item) for item in items]:
            result()

    def close(self) -> None:
        self._is_closed = True
        for _ in range(self.threads):
            self._tasks.put((False, next(self._order), None))


def ahead(items: Iterator[T], count: int) -> Iterator[T]:
    """The same items, made on a thread of their own, up to `count` before they are asked for."""
    made: queue.Queue[tuple[list[T], BaseException | None]] = queue.Queue(count)
    is_wanted = True

    def offer(item: list[T], error: BaseException | None = None) -> bool:
        while is_wanted:
            with contextlib.suppress(queue.Full):
                made.put((item, error), timeout=0.1)
                break
        return is_wanted

    def make() -> None:
        try:
            if all(offer([item]) for item in items):
                offer([])
        except BaseException as error:
            offer([], error)

    threading.Thread(target=contextvars.copy_context().run, args=(make,), daemon=True).start()
    try:
        while True:
            with contextlib.suppress(queue.Empty):
                item, error = made.get(timeout=0.1)
                if error:
                    raise error
                if not item:
                    return
                yield item.pop()
    finally:
        is_wanted = False
