"""The `Field` that users hold, which can colour and store itself, and the two ways to get one."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
