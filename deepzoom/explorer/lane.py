"""A thread for one kind of work, in which the newest task replaces any other."""

import contextlib
import queue
import re
import threading
import traceback
from collections.abc import Callable, Iterator

from deepzoom import progress
from deepzoom.errors import DeepZoomError
from deepzoom.explorer.messages import Send


def explained(error: Exception) -> str:
    """For the page. A fault of our own also goes to standard error, and the session lives on."""
    if isinstance(error, DeepZoomError):
        return re.sub(r",? (?:or )?give `zoom`$", "", str(error)).rstrip(";")  # the page has no such argument
    if isinstance(error, MemoryError):
        return "out of memory"
    traceback.print_exception(error)
    return f"something went wrong in deepzoom itself ({type(error).__name__})"


class Reporter(progress.Listener):
    """Tells of notes, and of how far the outermost stage has got, by hundredths."""

    def __init__(
        self, note: Callable[[str], object], advance: Callable[[str, float | None], object] | None = None
    ) -> None:
        self._note, self._advance, self._depth = note, advance, 0

    def note(self, text: str) -> None:
        self._note(text)

    @contextlib.contextmanager
    def stage(self, name: str, total: float | None) -> Iterator[progress.Advance]:
        tell, told = None if self._depth else self._advance, set[float | None]()

        def advance(done: float) -> None:
            if tell and (share := round(min(done / total, 1), 2) if total else None) not in told:
                told.add(share)
                tell(name, share)

        self._depth += 1
        try:
            advance(0)
            yield advance
        finally:
            self._depth -= 1


class Lane:
    def __init__(self, send: Send, shows_progress: bool = False) -> None:
        self._send, self._latest = send, object()
        self._tasks: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._reporter = Reporter(
            lambda text: send({"kind": "note", "text": text}),
            (lambda stage, share: send({"kind": "progress", "stage": stage, "share": share}))
            if shows_progress
            else None,
        )
        threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self) -> None:
        with progress.listening(self._reporter):
            while task := self._tasks.get():
                task()
                del task  # and whatever arrays it holds

    def submit(self, work: Callable[[], object], may_finish: Callable[[], bool] = bool) -> None:
        """It is cancelled by the next, but goes on for as long as `may_finish`. Even then it is called, to say so."""
        self._latest = mine = object()

        def task() -> None:
            try:
                with progress.cancelled_when(lambda: self._latest is not mine and not may_finish()):
                    work()
            except progress.Cancelled:
                pass
            except Exception as error:
                self._send({"kind": "trouble", "text": explained(error)})

        self._tasks.put(task)

    def cancel(self) -> None:
        self._latest = object()

    def close(self) -> None:
        self.cancel()
        self._tasks.put(None)
