"""Records, through which kernels keep state and share it with Python. Each is declared as a class."""

import functools
from typing import get_type_hints

import numpy as np


class Record:
    """A kernel reads an element of `zeros()` as `params.power`; Python reads it as `params["power"]`.

    Python cannot pass a kernel a record to write to, so it passes an array of one, whose name starts with `one_`.
    A field is an int, a float, a complex, another record, or `Annotated[np.ndarray, (kind, shape)]`.
    """

    @classmethod
    @functools.cache
    def dtype(cls) -> np.dtype:
        return np.dtype([(name, _stored(kind)) for name, kind in get_type_hints(cls, include_extras=True).items()])

    @classmethod
    def column(cls, name: str) -> int:
        """Where a field starts, in doubles."""
        fields = cls.dtype().fields
        assert fields
        return fields[name][1] // 8

    @classmethod
    def zeros(cls, count: int = 1) -> np.ndarray:
        return np.zeros(count, cls.dtype())


def _stored(kind: type) -> np.dtype:
    if metadata := getattr(kind, "__metadata__", None):
        return np.dtype(metadata[0])
    return kind.dtype() if issubclass(kind, Record) else np.dtype(np.int64 if kind is int else kind)


def aligned(doubles: int) -> np.ndarray:
    """Zeros that start on a line of the cache, so that no vector straddles two."""
    memory = np.zeros(doubles + 8)
    return memory[-memory.ctypes.data % 64 // 8 :][:doubles]
