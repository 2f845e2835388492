"""Ask the oracle about many pixels, on all cores, until time runs out."""

import contextlib
import dataclasses
import json
import subprocess
import sys
import threading
from collections.abc import Sequence

from deepzoom import progress, workers
from deepzoom.precision import oracle
from deepzoom.view import View

Truth = tuple[float | None, float]


def truths(
    view: View, size: tuple[int, int], limit: int, places: Sequence[tuple[float, float]], seconds: float, processes: int
) -> dict[int, Truth]:
    """By index into `places`; those that were not finished in time are left out.

    gmpy2 holds the GIL, so this takes processes. They are plain programs, because multiprocessing
    would run the caller's script again in each.
    """
    job = json.dumps({"view": dataclasses.asdict(view), "size": size, "limit": limit})
    remaining, found = iter(list(enumerate(places))), {}

    def ask(process: "subprocess.Popen[str]") -> None:
        assert process.stdin
        assert process.stdout
        with contextlib.suppress(OSError, ValueError):  # it was stopped
            print(job, file=process.stdin)
            for index, place in remaining:
                print(json.dumps(place), file=process.stdin, flush=True)
                time, distance = json.loads(process.stdout.readline())
                found[index] = time, distance
                advance(len(found))

    def stop_all() -> None:
        for process in running:
            process.kill()

    command, pipe = [sys.executable, "-P", oracle.__file__], subprocess.PIPE
    running: list[subprocess.Popen[str]] = []
    timer = threading.Timer(seconds, stop_all)
    with progress.stage("Direct iteration", len(places)) as advance:
        try:
            for _ in range(min(processes, len(places))):
                running.append(subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True))
            timer.start()
            workers.each(ask, running, len(running))
        finally:
            timer.cancel()
            stop_all()
            for process in running:
                process.wait()
                for stream in (process.stdin, process.stdout):
                    assert stream
                    with contextlib.suppress(OSError):
                        stream.close()
    return found
