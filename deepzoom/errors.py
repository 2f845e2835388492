"""What deepzoom raises and warns."""

import contextlib
import re
from collections.abc import Iterator

# How a message names an argument, perhaps with a value, so that a command can show its flag instead.
ARGUMENT = re.compile(r"`([a-z_]++)(?:=([^`]++))?`")


class DeepZoomError(Exception):
    """The base of every error that deepzoom raises."""


class InputError(DeepZoomError, ValueError):
    """An argument or a file is not usable. Raised before any long work."""


class NotFoundError(DeepZoomError):
    """A search, or Newton's method, did not reach what it was asked for."""


class OutputError(DeepZoomError):
    """A result could not be written."""


class DeepZoomWarning(UserWarning):
    """A result was produced, but may not be what was wanted."""


@contextlib.contextmanager
def naming(source: object) -> Iterator[None]:
    """Put a file's name before what is wrong with it."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{source}: {error}") from None
