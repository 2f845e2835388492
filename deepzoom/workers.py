"""Run work on threads while the caller stays free to be interrupted."""

import contextvars
import os
import threading
from collections.abc import Callable, Iterable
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
