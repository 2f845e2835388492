"""Threads must not outlive the job that started them."""

import contextlib
import gc
import itertools
import threading
import time
import weakref

import numpy as np
import pytest

import deepzoom as dz
from deepzoom.support import cancellation, progress, workers


class SlowWrite:
    def __init__(self):
        self.begun, self.is_done = threading.Event(), False

    def __call__(self):
        self.begun.set()
        time.sleep(0.2)
        self.is_done = True

    def fail_meanwhile(self):
        self.begun.wait()
        raise OSError("full")


def test_a_failed_job_waits_for_what_it_began_ahead():
    write = SlowWrite()
    with pytest.raises(OSError, match="full"), workers.ahead((write() for _ in itertools.count()), 2):
        write.fail_meanwhile()
    assert write.is_done


def test_a_job_waits_for_its_pool():
    write = SlowWrite()
    with workers.Pool(2) as pool:
        pool.submit(write)
        write.begun.wait()
    assert write.is_done


def test_items_come_in_order_and_then_their_error():
    with workers.ahead((1 / (3 - n) for n in range(5)), 1) as items:
        assert list(itertools.islice(items, 3)) == [1 / 3, 1 / 2, 1]
        with pytest.raises(ZeroDivisionError):
            next(items)


def test_an_endless_render_is_cancelled():
    signal = threading.Event()
    threading.Timer(0.3, signal.set).start()
    with pytest.raises(cancellation.Unwinding), cancellation.when(signal.is_set), progress.only_notes():
        dz.render(dz.View("-0.39054087021840005", "0.58678790734696875", "1e12", iterations=10**14), (64, 64))


def test_work_that_fails_frees_its_arrays_without_a_collection():
    held = []

    def work():
        array = np.zeros(1)
        held.append(weakref.ref(array))
        raise cancellation.Unwinding

    gc.disable()
    try:
        with contextlib.suppress(cancellation.Unwinding):
            workers.run(work, 2)
        assert [each() for each in held] == [None, None]
    finally:
        gc.enable()
