"""Arithmetic for kernels, and the inner loops of the reference orbit.

floatexps.py              scalars of any size
lanes.py                  functions of lanes, and in complex_lanes.py those that need full precision
limb_orbit.py             an orbit's steps for short numbers,
digit_orbit.py            for any power (with digits.py),
fourier_orbit.py          and for long numbers (with fourier.py)
orbit_state.py            what all three note of each point, and when they end
shift.py                  a nearby orbit, by perturbation
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
