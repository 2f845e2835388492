"""How long jobs say where they are. They are silent by default."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

from deepzoom.support import cancellation

Advance = Callable[[float], None]  # told the amount done so far; any thread may call it


class Listener:
    """Hears nothing. A display overrides these."""

    @contextmanager
    def stage(self, name: str, total: float | None) -> Iterator[Advance]:
        yield lambda done: None

    def note(self, text: str) -> None:
        pass


_SILENT = Listener()
_listener: ContextVar[Listener] = ContextVar("listener", default=_SILENT)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


class _Notes(Listener):
    def __init__(self, listener: Listener) -> None:
        self._listener = listener

    def note(self, text: str) -> None:
        self._listener.note(text)


def only_notes() -> AbstractContextManager[None]:
    """Hide the stages within, for a job whose parts are too many and quick to show."""
    return listening(_Notes(_listener.get()))


@contextmanager
def stage(name: str, total: float | None) -> Iterator[Advance]:
    cancellation.check()
    with _listener.get().stage(name, total) as show:

        def advance(done: float) -> None:
            cancellation.check()
            show(done)

        yield advance


def note(text: str) -> None:
    _listener.get().note(text)
