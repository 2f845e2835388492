"""Ways to show a job's progress."""

import contextlib
import html
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from deepzoom.support.progress import Advance, Listener

if TYPE_CHECKING:
    from rich.progress import Progress

Callback = Callable[[str, float, float], object]  # is given a stage's name, how much of it is done, and its total

_BAR_LETTERS = 30


class Calls(Listener):
    """One at a time, and never going back. A stage of unknown length has 0 of 1 done until it ends."""

    def __init__(self, callback: Callback) -> None:
        self._callback = callback
        self._lock = threading.RLock()

    @contextlib.contextmanager
    def stage(self, name: str, total: float | None) -> Iterator[Advance]:
        most, whole = 0.0, total or 1

        def advance(done: float) -> None:
            nonlocal most
            with self._lock:
                most = max(most, min(done, whole)) if total else most
                self._callback(name, most, whole)

        advance(0)
        yield advance
        with self._lock:
            self._callback(name, whole, whole)


class Bars(Listener):
    """On standard error, if that is a terminal. They leave with the outermost stage, before any result is printed."""

    def __init__(self) -> None:
        self._said: set[str] = set()
        self._bars: Progress | None = None

    def worded(self, text: str) -> str:
        return text

    def note(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            print(self.worded(text), file=sys.stderr, flush=True)

    @contextlib.contextmanager
    def stage(self, name: str, total: float | None) -> Iterator[Advance]:
        if not sys.stderr.isatty():
            yield lambda done: None
            return
        with contextlib.ExitStack() as stack:
            if self._bars is None:
                from rich import progress as bars
                from rich.console import Console

                columns = (*bars.Progress.get_default_columns(), bars.TextColumn("left"))
                shown = bars.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
                self._bars = stack.enter_context(shown)
                stack.callback(setattr, self, "_bars", None)
            shown = self._bars
            task = self._bars.add_task(name, total=total)
            stack.callback(shown.remove_task, task)

            def advance(done: float) -> None:
                with contextlib.suppress(KeyError):  # a thread may report after Ctrl-C has ended its stage
                    shown.update(task, completed=done)

            yield advance


class _Line(Bars):
    """A bar of letters for the outermost stage, which is shown anew now and then: as a line of a log."""

    seconds = 2.0

    def __init__(self) -> None:
        super().__init__()
        self._depth = 0
        self._shown = 0.0

    def show(self, line: str, name: str, share: float) -> None:
        print(line, file=sys.stderr, flush=True)

    @contextlib.contextmanager
    def stage(self, name: str, total: float | None) -> Iterator[Advance]:
        is_outermost = not self._depth

        def show(share: float) -> None:
            if is_outermost:
                self._shown = time.monotonic()
                self.show(f"{name} [{'#' * round(share * _BAR_LETTERS):{_BAR_LETTERS}}] {share:4.0%}", name, share)

        def advance(done: float) -> None:
            if total and time.monotonic() > self._shown + self.seconds:
                show(min(done / total, 1))

        self._depth += 1
        try:
            yield advance
        finally:
            self._depth -= 1
        show(1)


class _Cell(_Line):
    """The same, as one output of a notebook's cell. It needs no widgets."""

    seconds = 0.2

    def __init__(self) -> None:
        super().__init__()
        self._handle = sys.modules["IPython"].display.display({"text/plain": ""}, raw=True, display_id=True)

    def show(self, line: str, name: str, share: float) -> None:
        markup = f'{html.escape(name)} <progress value="{share:.3f}"></progress> {share:.0%}'
        self._handle.update({"text/plain": line, "text/html": markup}, raw=True)


def bar() -> Listener:
    """Whichever suits where this program runs."""
    ipython: Any = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        return _Cell()
    return Bars() if sys.stderr.isatty() else _Line()
