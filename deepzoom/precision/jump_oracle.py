"""The truth about one pixel whose orbit is too long to iterate directly.

The pixel is given an orbit of its own at full precision, by jumps that are made for its own c. So it shares no
reference, skip or passage with the picture. On the banks of a valley it does share the formula for the multipliers,
though it has them for its own c. It answers as `oracle.py` does.
"""

import math

import gmpy2

from deepzoom.orbit import Goal, compute_orbit
from deepzoom.precision import oracle
from deepzoom.precision.oracle import Fields
from deepzoom.support.bignum import log2

_FINER_LOG2 = -24  # than a pixel: the detail that the orbit resolves, beside its guard bits
_SPARE_BITS = 256


def pixel(view: Fields, size: tuple[int, int], x: float, y: float, limit: int) -> tuple[float | None, float]:
    """The escape time, or None, and the distance estimate in pixels."""
    power = view["power"]
    log2_pixel = 2 - log2(gmpy2.mpfr(view["zoom"], 64)) - math.log2(size[1] * max(view["stretch"], 1 / view["stretch"]))
    with gmpy2.context(precision=max(math.ceil(-log2_pixel), 0) + _SPARE_BITS):
        c = oracle.point(view, size, x, y)
        goal = Goal(
            c, power, log2_pixel + _FINER_LOG2, -math.inf, limit + oracle.PAST_LIMIT, math.log2(oracle.ATTRACTED)
        )
        orbit = compute_orbit(goal)
        if not orbit.has_escaped:
            return None, 0.0
        return oracle.iterate(view, size, x, y, math.inf, (orbit.length, orbit.last, orbit.d_dc))


if __name__ == "__main__":
    oracle.serve(pixel)
