"""Explore by hand: one session, a server and a widget that carry its messages, and the page that both show."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
