"""The vector language in which kernels are written, and how they are compiled. Only this package imports Numba.

A kernel's author needs `language.py`, `narrow.py`, `records.py`, `fields.py` and `jit.py`. The rest teaches Numba the
language, keeps what it has compiled, and guards against its changes (`versions.py`).
"""

import importlib

import lazy_loader

from deepzoom.kernels.simd.versions import reporting_changes

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

with reporting_changes("the interfaces that the kernels need are not there"):
    for _module in (".arithmetic", ".cells", ".memory", ".sums", ".fields", ".scalars", ".narrow"):
        importlib.import_module(_module, __name__)
