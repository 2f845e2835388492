"""The one way to stop a job early. Its threads inherit the signals, and each unwinds at its next `check`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_signals: ContextVar[tuple[Callable[[], bool], ...]] = ContextVar("signals", default=())


class Unwinding(BaseException):
    """Unwinds a job whose result nobody wants. Like Ctrl-C, it is no error that a retry should catch."""


@contextmanager
def when(signal: Callable[[], bool]) -> Iterator[None]:
    """Once it is true, whatever was begun within this block is cancelled."""
    token = _signals.set((*_signals.get(), signal))
    try:
        yield
    finally:
        _signals.reset(token)


def check() -> None:
    """Raises Unwinding if any signal is true. Every advance of a progress stage calls it."""
    if any(signal() for signal in _signals.get()):
        raise Unwinding
