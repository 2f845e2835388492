"""Tell the page of errors, notes and progress."""

import contextlib
import re
import traceback
from collections.abc import Callable, Iterator

from deepzoom.errors import ARGUMENT, DeepZoomError
from deepzoom.explorer.messages import Send
from deepzoom.support import progress, workers


def without_arguments(text: str) -> str:
    """The page has no arguments to give, so advice that names one is left out."""
    text = re.sub(r",? (?:or )?give `zoom`$", "", text).rstrip(";")
    return re.sub(rf"; [^;]*{ARGUMENT.pattern}[^;]*$", "", text)


def explained(error: Exception) -> str:
    """For the page. A fault of our own also goes to standard error, and the session lives on."""
    if isinstance(error, DeepZoomError):
        return without_arguments(str(error))
    if isinstance(error, MemoryError):
        return "out of memory"
    traceback.print_exception(error)
    return f"something went wrong in deepzoom itself ({type(error).__name__})"


class Reporter(progress.Listener):
    """Tells of notes, and of how far the outermost stage has got, by hundredths."""

    def __init__(
        self, note: Callable[[str], object], advance: Callable[[str, float | None], object] | None = None
    ) -> None:
        self._note = note
        self._advance = advance
        self._depth = 0

    def note(self, text: str) -> None:
        self._note(text)

    @contextlib.contextmanager
    def stage(self, name: str, total: float | None) -> Iterator[progress.Advance]:
        tell = None if self._depth else self._advance
        told = set[float | None]()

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


def reporting_thread(send: Send, shows_progress: bool = False) -> workers.LatestOnly:
    """For one kind of the page's requests."""

    def advance(stage: str, share: float | None) -> None:
        send({"kind": "progress", "stage": stage, "share": share})

    reporter = Reporter(lambda text: send({"kind": "note", "text": text}), advance if shows_progress else None)
    with progress.listening(reporter):
        return workers.LatestOnly(lambda error: send({"kind": "trouble", "text": explained(error)}))
