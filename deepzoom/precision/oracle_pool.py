"""Ask the oracle about many pixels, on all cores, until time runs out."""

import contextlib
import dataclasses
import threading
import time
from collections.abc import Callable, Sequence

from deepzoom.precision import oracle
from deepzoom.precision.oracle import Truth
from deepzoom.support import cancellation, progress, workers
from deepzoom.support.processes import Child
from deepzoom.view import View

_POLL_SECONDS = 0.02
DIRECT, JUMPS = "direct iteration", "iteration by jumps"


def truths(
    view: View,
    size: tuple[int, int],
    limit: int,
    places: Sequence[tuple[float, float]],
    seconds: float,
    processes: int,
    method: str = DIRECT,
    on_each: Callable[[], object] = bool,
) -> dict[int, Truth]:
    """By index into `places`; those that were not finished in time are left out.

    gmpy2 holds the GIL, so this takes processes.
    """
    remaining = iter(list(enumerate(places)))
    program = [oracle.__file__] if method == DIRECT else ["-m", f"{__package__}.jump_oracle"]
    found: dict[int, Truth] = {}
    children: list[Child] = []
    is_over = threading.Event()

    def ask(child: Child) -> None:
        child.send({"view": dataclasses.asdict(view), "size": size, "limit": limit})
        answers = child.answers()
        for index, place in remaining:
            child.send(place)
            if (answer := next(answers, None)) is None:  # it was stopped
                return
            found[index] = answer[0], answer[1]
            on_each()
            advance(len(found))

    def stop_in_time() -> None:
        deadline = time.monotonic() + seconds
        with contextlib.suppress(cancellation.Unwinding):
            while not is_over.wait(_POLL_SECONDS) and time.monotonic() < deadline:
                cancellation.check()
        for child in children:
            child.kill()

    with progress.stage(method.capitalize(), len(places)) as advance:
        try:
            for _ in range(min(processes, len(places))):
                children.append(Child(*program, is_silent=True))
            workers.start(stop_in_time)
            workers.each(ask, children, len(children))
        finally:
            is_over.set()
            for child in children:
                child.kill()
                child.wait()
    cancellation.check()
    return found
