"""An array whose unused parts take no memory."""

import contextlib
import mmap

import numpy as np

_HUGE_PAGE = 2**21  # bytes


class Pages:
    """Zeros at first. Where the system cannot take pages back, they just stay."""

    def __init__(self, count: int, dtype: type[np.generic]) -> None:
        self._map = None
        if not hasattr(mmap, "MADV_DONTNEED"):
            self.array = np.zeros(count, dtype)
            return
        self._map = mmap.mmap(-1, count * np.dtype(dtype).itemsize, flags=mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS)
        with contextlib.suppress(AttributeError, OSError):  # as NumPy does for its own large arrays
            self._map.madvise(mmap.MADV_HUGEPAGE)
        self.array = np.frombuffer(self._map, dtype)

    def release(self, start: int, stop: int) -> None:
        """The values of these items are then unknown."""
        first = -(-start * self.array.itemsize // _HUGE_PAGE) * _HUGE_PAGE
        last = stop * self.array.itemsize // _HUGE_PAGE * _HUGE_PAGE
        if self._map and first < last:
            self._map.madvise(mmap.MADV_DONTNEED, first, last - first)
