"""From a view to its arrays: choose the reference, build the skips, and run the pixels."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
