"""One orbit at full precision.

`compute.py` is the way in. It walks an orbit with the quickest of the `steppers.py`, and keeps every point
(`walked.py`). One that goes on for long is finished by `journey.py`, and keeps no points (`long.py`):

jumps.py       fⁿ as a Taylor polynomial at full precision
walker.py      takes the longest jump that holds, or else plain steps
planner.py     says which jump would repay its making, by the model in costs.py
probes.py      makes it
cutting.py     carries the series in doubles along either kind, for the pixels' skips
gates/         where it crawls past a nearly neutral cycle
arrays.py      either kind, for a file
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
