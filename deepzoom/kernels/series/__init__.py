"""The Taylor series of fⁿ in doubles, carried along the reference. Skips are cut from it.

polynomial.py   the series, and what one plain step does to it
jumps.py        the doubles of a jump, and what one does to the series
cuts.py         the pass over an orbit, which keeps the series wherever a skip is to end
skips.py        those cuts, as the pixel loop takes them for one grid
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
