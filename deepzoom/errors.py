"""What deepzoom raises and warns."""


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
