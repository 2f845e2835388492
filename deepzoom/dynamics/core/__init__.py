"""The iterations behind `dynamics`, in the caller's gmpy2 context and with unchecked arguments. Not public."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
