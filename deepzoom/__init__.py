"""Arbitrary-precision deep zooms of the Mandelbrot set and its higher powers.

Start with `View`, `render`, `dive` and `zoom_video`. The examples follow `import deepzoom as dz`, and those of
the mathematics `from deepzoom import dynamics`.
"""

from deepzoom.version import __version__ as __version__


def __getattr__(name: str) -> object:
    """Every package lists its exports in `__init__.pyi` and loads each on first use, since Numba is slow to import.

    Here even the loader waits, as nothing that takes time may come before the command's handler of Ctrl-C.
    """
    import lazy_loader

    load, _, exports = lazy_loader.attach_stub(__name__, __file__)
    globals().update(__getattr__=load, __all__=exports)
    return exports if name == "__all__" else load(name)


def __dir__() -> list[str]:
    return list(__import__(__name__).__all__)
