"""The two ways in which functions here are compiled."""

import inspect
from collections.abc import Callable
from typing import TypeVar

from numba import njit, types

from deepzoom.kernels.simd.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., object])

# No kernel allocates, so reference counting (`_nrt`) would only cost time. No `fastmath`:
# reassociation would undo the care that perturbation takes over small terms.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
INLINE_OPTIONS = {**_OPTIONS, "forceinline": True, "no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """An entry point from Python: cached on disk, and run without the GIL."""
    dispatcher = njit(nogil=True, **_OPTIONS)(function)
    dispatcher._cache = KernelCache(function.__name__)
    return dispatcher


def inline(function: Function) -> Function:
    """A part of a kernel. It cannot be called from Python."""
    dispatcher = njit(**INLINE_OPTIONS)(function)
    template, names = dispatcher.get_call_template, inspect.signature(function).parameters

    def with_few_constants(arguments: tuple[types.Type, ...], named: object) -> object:
        """Numba would compile it anew for each constant argument. Only a constant power repays that."""
        pairs = zip(arguments, names, strict=False)
        return template(tuple(kind if name == "power" else types.unliteral(kind) for kind, name in pairs), named)

    dispatcher.get_call_template = with_few_constants
    return dispatcher
