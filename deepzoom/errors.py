"""What deepzoom raises and warns."""

import contextlib
import inspect
import re
import warnings
from collections.abc import Iterator

# How a message names an argument, perhaps with a value, so that a command can show its flag instead.
ARGUMENT = re.compile(r"`([a-z_]++)(?:=([^`]++))?`")


class DeepZoomError(Exception):
    """The base of every error that deepzoom raises.

    >>> issubclass(dz.InputError, dz.DeepZoomError)
    True
    """


class InputError(DeepZoomError, ValueError):
    """An argument or a file is not usable. Raised before any long work.

    >>> dz.View(zoom=0)
    Traceback (most recent call last):
    deepzoom.errors.InputError: zoom must be greater than 0, not '0'
    """


class NotFoundError(DeepZoomError):
    """A search, or Newton's method, did not reach what it was asked for.

    >>> dz.find_minibrot(dz.View(re=3, zoom=10))
    Traceback (most recent call last):
    deepzoom.errors.NotFoundError: there is no nucleus in this view...
    """


class OutputError(DeepZoomError):
    """A result could not be written, as when the disk is full. An earlier file of its name is left whole.

    >>> try:
    ...     dz.save_view(dz.View(), "whole.toml")
    ... except dz.OutputError as error:
    ...     print("not saved:", error)
    """


class Cancelled(DeepZoomError):
    """The call's `cancel` event was set. It has left no broken file, and its `work` folder can resume it.

    >>> import threading
    >>> (event := threading.Event()).set()
    >>> dz.render(dz.View(), cancel=event)
    Traceback (most recent call last):
    deepzoom.errors.Cancelled: render was cancelled
    """


class DeepZoomWarning(UserWarning):
    """A result was produced, but may not be what was wanted.

    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=dz.DeepZoomWarning):
    ...     dz.render(dz.View(zoom=100), (32, 18))
    Traceback (most recent call last):
    deepzoom.errors.DeepZoomWarning: every pixel is inside the set...
    """


def warn(message: str) -> None:
    """A `DeepZoomWarning`, at the caller's own line, however deep in the package it arose."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in (__package__, "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DeepZoomWarning, stacklevel=level)


@contextlib.contextmanager
def naming(source: object) -> Iterator[None]:
    """Put a file's name before what is wrong with it."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{source}: {error}") from None
