"""Keep a reference orbit while it still serves. At depth, that is the difference between a blink and a second."""

import threading
from concurrent.futures import Future
from dataclasses import dataclass, field

import gmpy2

from deepzoom.engine import Reference, Stats, flat_grid, reference_for
from deepzoom.explorer.messages import Send
from deepzoom.explorer.reporting import reporting_thread
from deepzoom.search import centre_and_radius
from deepzoom.support import workers
from deepzoom.support.bignum import Complex, log2
from deepzoom.view import View, log2_of

# An orbit has 56 bits to spare, and a pixel's offset from it is a double. This many of each may be used up.
_SPARE_LOG2 = 18
_POLL_SECONDS = 0.01


@dataclass(frozen=True)
class _Made:
    view: View
    size: tuple[int, int]
    reference: Future[Reference] = field(default_factory=Future)

    def way_to(self, view: View) -> Complex:
        ours = centre_and_radius(self.view)[0]
        theirs = centre_and_radius(view)[0]
        with gmpy2.context(precision=64):
            return theirs - ours

    def serves(self, view: View) -> bool:
        depth = log2_of(view.zoom)
        is_alike = (view.power, view.iterations) == (self.view.power, self.view.iterations)
        is_made = self.reference.done() and not self.reference.exception()
        spare = min(self.reference.result().log2_deepest, _SPARE_LOG2) if is_made else _SPARE_LOG2
        return is_alike and max(log2(self.way_to(view)), -log2_of(self.view.zoom)) + depth < spare

    def compute(self) -> Reference:
        try:
            self.reference.set_result(reference_for(self.view, flat_grid(self.view, self.size), Stats()))
        except BaseException as error:
            self.reference.set_exception(error)
            raise
        return self.reference.result()


class References:
    def __init__(self, send: Send) -> None:
        self._thread = reporting_thread(send)
        self._lock = threading.Lock()
        self._kept = list[_Made]()

    def serving(self, view: View, size: tuple[int, int]) -> Reference:
        """Any that will do. A new one outlasts the gesture that asked for it, or a long zoom would never get one."""
        with self._lock:
            if not (self._kept and self._kept[0].serves(view)) or self._has_failed():
                self._kept = [_Made(view, size)]
                self._thread.submit(self._kept[0].compute)
            made = self._kept[0]
        return workers.result_of(made.reference, _POLL_SECONDS).seen_from(made.way_to(view))

    def _has_failed(self) -> bool:
        return self._kept[0].reference.done() and self._kept[0].reference.exception() is not None

    def exact(self, view: View, size: tuple[int, int]) -> Reference:
        """The one that `render` would use."""
        with self._lock:
            kept = [made for made in self._kept if (made.view, made.size) == (view, size) and not self._has_failed()]
        if kept and kept[0].reference.done():
            return kept[0].reference.result()
        reference = (made := _Made(view, size)).compute()
        with self._lock:
            self._kept = [made]
        return reference

    def stop(self) -> None:
        self._thread.cancel()

    def close(self) -> None:
        self._thread.close()
