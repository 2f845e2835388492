"""What happens when Numba has changed. This package rests on its private interfaces, which any release may alter.

- If only the cache or a saving of compile time is lost, kernels are compiled without it.
- If the language cannot be loaded, or a kernel cannot be compiled, the error says which Numba to install.
- With a Numba that is newer than any that was tested, `self_check.py` runs before the first kernel does.
"""

import contextlib
import re
from collections.abc import Iterator

from deepzoom.errors import DeepZoomError

NEWEST_TESTED = (0, 68)


def _installed() -> str:
    try:
        import numba
    except ImportError:
        return "(not loadable)"
    return numba.__version__


def is_tested() -> bool:
    return tuple(map(int, re.findall("[0-9]+", _installed())[:2])) <= NEWEST_TESTED


def unusable(cause: str) -> DeepZoomError:
    major, minor = NEWEST_TESTED
    advice = f"upgrade deepzoom, or run: pip install 'numba<{major}.{minor + 1}'"
    return DeepZoomError(f"deepzoom cannot use Numba {_installed()}: {cause}; {advice}")


@contextlib.contextmanager
def reporting_changes(cause: str) -> Iterator[None]:
    """In place of whatever Numba raises. That stays in the traceback, for whoever is to mend it."""
    try:
        yield
    except (DeepZoomError, MemoryError):
        raise
    except Exception as error:
        raise unusable(f"{cause} ({type(error).__name__})") from error
