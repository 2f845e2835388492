"""The two ways in which functions here are compiled."""

from collections.abc import Callable
from typing import Any

from numba import njit

from deepzoom.kernels.cache import KernelCache

# No kernel allocates, so reference counting (`_nrt`) would only cost time. No `fastmath`:
# reassociation would undo the care that perturbation takes over small terms.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
INLINE_OPTIONS = {**_OPTIONS, "forceinline": True, "no_cpython_wrapper": True}


def kernel(function: Callable[..., Any]) -> Any:
    """An entry point from Python: cached on disk, and run without the GIL."""
    dispatcher = njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = KernelCache(function.__name__)
    return dispatcher


def inline(function: Callable[..., Any]) -> Any:
    """A part of a kernel. It cannot be called from Python."""
    return njit(**INLINE_OPTIONS)(function)
