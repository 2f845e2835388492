"""What is known of an orbit as it grows, whichever multiplier takes its steps."""

import numpy as np

from deepzoom.kernels.numbers.scalars import (
    StoredWide,
    Wide,
    keep,
    magnitude,
    narrow,
    recall,
    slope,
    squared_modulus,
    wide,
)
from deepzoom.kernels.simd import Record, inline, kernel

RUNNING, CLOSED, ESCAPED, ATTRACTED = range(4)

# An error of 2^−GUARD_BITS pixels at every step adds up to nothing that shows.
GUARD_BITS = 56
_LEAST_BITS = 64
# Exterior orbits keep |dZₙ/dZ₁|·n² above about 1/e, even while they crawl past a parabolic point.
ATTRACTED_LOG2 = -6.0


class Watch(Record):
    """What is known of an orbit so far, and when it is to end."""

    power: int
    log2_spacing: float  # the finest detail that the orbit must resolve
    log2_reach: float  # the orbit closes once a disc this large covers 0
    bailout: float  # on |Z|²
    n: int
    by_c: StoredWide  # dZₙ₊₁/dC
    by_z: StoredWide  # dZₙ₊₁/dZ₁
    last_by_c: StoredWide  # dZₙ/dC
    last_by_z: StoredWide  # dZₙ/dZ₁
    bits: int  # after the point, for the next step
    digits: int  # held by the rows now
    ending: int


@inline
def take_in(watch: Watch, Z: Wide) -> None:
    """Take in the next point: decide whether the orbit ends there, and how exact the next must be."""
    watch.n += 1
    by_c, size = recall(watch.by_c), magnitude(Z)
    stretch, by_z = slope(Z, watch.power), recall(watch.by_z)
    keep(watch.last_by_c, by_c)
    keep(watch.last_by_z, by_z)
    by_z = by_z * stretch
    if size < watch.log2_reach + magnitude(by_c):
        watch.ending = CLOSED
    elif squared_modulus(narrow(Z, 0)) > watch.bailout:
        watch.ending = ESCAPED
    elif magnitude(by_z) + 2 * magnitude(wide(watch.n, 0)) < ATTRACTED_LOG2 - 4:
        watch.ending = ATTRACTED
    by_c = by_c * stretch + wide(1, 0)
    keep(watch.by_c, by_c)
    keep(watch.by_z, by_z)
    # An error here is as bad as moving C by that error over dZ/dC, so precision tapers off.
    watch.bits = max(int(GUARD_BITS - watch.log2_spacing - max(magnitude(by_c), 0.0)), _LEAST_BITS)


@kernel
def observe(watches: np.ndarray, orbit: np.ndarray) -> None:
    """Take in a point that the caller has computed and stored."""
    take_in(watches[0], recall(orbit[watches[0].n + 1]))
