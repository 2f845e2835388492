"""The two ways in which functions here are compiled: as a `kernel`, or `inline` in one."""

import contextlib
import functools
import gc
import inspect
from collections.abc import Callable, Iterator
from typing import Any, TypeVar, cast

from numba import njit, types

from deepzoom.kernels.simd import versions

Function = TypeVar("Function", bound=Callable[..., object])

# No kernel allocates, so reference counting (`_nrt`) would only cost time. No `fastmath`:
# reassociation would undo the care that perturbation takes over small terms.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
INLINE_OPTIONS = {**_OPTIONS, "forceinline": True, "no_cpython_wrapper": True}

_FEW_COLLECTIONS = 50_000  # new objects between them


def compiled(function: Function) -> Function:
    """As `kernel`, but with no guard against a Numba that has changed."""
    dispatcher = njit(nogil=True, **_OPTIONS)(function)
    with contextlib.suppress(ImportError, AttributeError):  # then every process compiles it anew
        from deepzoom.kernels.simd.cache import KernelCache

        dispatcher._cache = KernelCache(function.__name__)
    return dispatcher


def has_been_compiled(function: Callable[..., object]) -> bool:
    """Whether this kernel is in the cache, for any arguments. With no cache, compiling it ahead would be no use."""
    try:
        from deepzoom.kernels.simd.cache import is_kept
    except (ImportError, AttributeError):
        return True
    return is_kept(function.__name__)


@functools.cache
def _check_numba() -> None:
    if not versions.is_tested():
        from deepzoom.kernels.simd.self_check import language_is_right

        if not language_is_right():
            raise versions.unusable("it compiles a test of the vector language wrongly")


@contextlib.contextmanager
def _collecting_seldom() -> Iterator[None]:
    """The compiler makes millions of objects, and at the usual rate collecting them takes a tenth of its time."""
    usual = gc.get_threshold()
    is_first = 0 < usual[0] < _FEW_COLLECTIONS  # of the threads that are waiting for it
    if is_first:
        gc.set_threshold(_FEW_COLLECTIONS)
    try:
        yield
    finally:
        if is_first:
            gc.set_threshold(*usual)


def kernel(function: Function) -> Function:
    """An entry point from Python: cached on disk, and run without the GIL."""
    dispatcher: Any = compiled(function)

    @functools.wraps(function)
    def call(*arguments: Any) -> object:
        # A kernel raises nothing of its own, so any error is the compiler's.
        with versions.reporting_changes(f"it cannot compile {function.__name__}"):
            _check_numba()
            if dispatcher.overloads:
                return dispatcher(*arguments)
            with _collecting_seldom():
                return dispatcher(*arguments)

    return cast(Function, call)


def inline(function: Function) -> Function:
    """A part of a kernel. It cannot be called from Python."""
    dispatcher = njit(**INLINE_OPTIONS)(function)
    names = inspect.signature(function).parameters
    with contextlib.suppress(AttributeError):  # then it only takes longer to compile
        template_for = dispatcher.get_call_template

        def with_few_constants(arguments: tuple[types.Type, ...], named: object) -> object:
            """Numba would compile it anew for each constant argument. Only a constant power repays that."""
            pairs = zip(arguments, names, strict=False)
            kinds = tuple(kind if name == "power" else types.unliteral(kind) for kind, name in pairs)
            return template_for(kinds, named)

        dispatcher.get_call_template = with_few_constants
    return dispatcher
