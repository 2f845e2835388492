"""The pixel loop, and the kernels that work beside it.

Start with `loop.py`. It moves batches of pixels (`state.py`) through queues (`queues.py`), one for each operation:

    start → choose → step, skip or gate → choose → … → finish

`operations.py` lists those, and says how to add one. `stopping.py` has the tests for a pixel that does not escape.
`params.py` has the constants of a run, and `table.py` its skips,
which `kernels/series/` builds. `tiles.py` lets neighbours share the start of their orbits.

Beside the loop: `attractors.py` shows pixels to be inside, `repeat.py` copies those of a symmetric picture, and
`scalar/` takes one point at a time.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
