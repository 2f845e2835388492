"""The vector language: types, operators, loads, what the processor has, and how kernels are compiled."""

import importlib

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

for _instructions in (".arithmetic", ".cells", ".memory", ".sums"):  # importing them teaches Numba the language
    importlib.import_module(_instructions, __name__)
