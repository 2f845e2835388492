"""Arbitrary-precision deep zooms of the Mandelbrot set and its higher powers."""

import lazy_loader

from deepzoom.version import __version__ as __version__

# Every package lists its exports in `__init__.pyi`, and loads each on first use: importing Numba alone
# takes longer than `deepzoom --help` may.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
