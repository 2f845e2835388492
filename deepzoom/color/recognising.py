"""Tell whether a shader is the one that made some kept work."""

import functools
import hashlib
import numbers
import sys
import sysconfig
import types
from collections.abc import Iterator

import numpy as np

from deepzoom.color.shader import Shader

_PLAIN = (type(None), type(...), numbers.Number, str, bytes, range, slice, np.generic, np.dtype, np.ufunc)
_DEEPEST = 50
_LIBRARIES = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))


class _UnknownError(Exception):
    """It depends on something whose content cannot be seen."""


def _is_installed(module_name: str | None) -> bool:
    """Rather than the user's own, which may change at any time."""
    file = getattr(sys.modules.get(module_name or ""), "__file__", None)
    return module_name in sys.builtin_module_names or bool(file and file.startswith(_LIBRARIES))


def _names(code: types.CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(each) for each in code.co_consts if isinstance(each, types.CodeType)))


def _contents(value: object) -> object:
    """All that a function, or a container, could read."""
    match value:
        case types.CodeType():
            return value.co_code, value.co_consts, value.co_names, value.co_varnames
        case types.FunctionType():
            used = {name: value.__globals__[name] for name in sorted(_names(value.__code__) & value.__globals__.keys())}
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            return value.__code__, value.__defaults__, value.__kwdefaults__, vars(value), cells, used
        case functools.partial():
            return value.func, value.args, value.keywords
        case dict():
            return list(value.items())
        case set() | frozenset():
            return sorted(value, key=repr)
        case np.ndarray() if value.dtype != object:
            return value.dtype, value.shape, value.tobytes()
    raise _UnknownError


def _described(value: object, depth: int = 0) -> Iterator[str]:
    if depth > _DEEPEST:
        raise _UnknownError
    yield type(value).__name__
    if isinstance(value, _PLAIN):
        yield repr(value)
    elif isinstance(value, types.ModuleType) and _is_installed(value.__name__):
        yield value.__name__
    elif isinstance(value, tuple | list):
        yield str(len(value))
        for item in value:
            yield from _described(item, depth + 1)
    elif isinstance(value, type) and _is_installed(value.__module__):
        yield value.__qualname__
    else:
        yield from _described(_contents(value), depth + 1)


def fingerprint(shader: Shader) -> str | None:
    """A digest of its code, of every value that it names, and of some of its colours. None if any is unknown."""
    colours = shader.trial(), shader.trial(1.5)
    try:
        words = "\0".join(_described((shader.function, colours)))
    except (_UnknownError, ValueError):  # the second from a variable that is not yet set
        return None
    return hashlib.sha256(words.encode(errors="backslashreplace")).hexdigest()
