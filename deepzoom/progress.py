"""How long jobs say where they are. The library is silent until a listener is set."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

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


def only_notes() -> Listener:
    """The current listener without its stages, for a job whose parts are too many and quick to show."""
    listener = Listener()
    listener.note = _listener.get().note  # type: ignore[method-assign]
    return listener


def stage(name: str, total: float | None) -> AbstractContextManager[Advance]:
    return _listener.get().stage(name, total)


def note(text: str) -> None:
    _listener.get().note(text)
