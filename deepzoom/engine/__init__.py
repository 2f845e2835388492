"""From a view to its arrays.

`scene.py` is the way in. It takes a `grid.py` of samples, computes one orbit (`reference.py`), cuts skips from that
(`table.py`), looks for a minibrot's own coordinates (`chart.py`), and gathers all this as a `plan.py`. Then `running/`
takes the samples through the kernels, and `cycles.py` adds periods if they are wanted.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
