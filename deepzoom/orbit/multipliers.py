"""The ways to take an orbit's steps at full precision."""

from typing import Protocol

import gmpy2
import numpy as np

from deepzoom.bignum import Complex
from deepzoom.kernels.numbers import (
    DIGIT_BITS,
    MOST_DIGITS,
    digits_for,
    extend_orbit,
    latest_point,
    start_rows,
)
from deepzoom.kernels.simd import HAS_IFMA
from deepzoom.orbit.floats import Floats
from deepzoom.orbit.transforms import Transforms

# From here transforms beat long multiplication. The first is from counting instructions, and is not measured.
LEAST_TRANSFORM_BITS = 5000 if HAS_IFMA else 900


class Multiplier(Protocol):
    def extend(self, points: np.ndarray, until: int) -> None:
        """Continue the orbit to index `until`, or to its end."""

    def last(self) -> Complex:
        """Its latest point, in full."""


class _Digits:
    """Our own fixed-point numbers, in compiled code."""

    def __init__(self, c: Complex, watch: np.ndarray) -> None:
        count = digits_for(int(watch["bits"][0]))
        with gmpy2.context(precision=DIGIT_BITS * count + 8):
            real, imag = (int(gmpy2.mul_2exp(part, DIGIT_BITS * count)) for part in (c.real, c.imag))
        self._watch, self._rows = watch, start_rows(real, imag, count)

    def extend(self, points: np.ndarray, until: int) -> None:
        extend_orbit(self._watch, self._rows, points, until)

    def last(self) -> Complex:
        held = int(self._watch["digits"][0])
        with gmpy2.context(precision=DIGIT_BITS * held + 8):
            return gmpy2.mpc(*map(gmpy2.mpfr, latest_point(self._rows, held))) * gmpy2.exp2(-DIGIT_BITS * held)


def multiplier_for(c: Complex, watch: np.ndarray) -> Multiplier:
    """The quickest for the precision that the watch asks for."""
    bits = int(watch["bits"][0])
    if abs(complex(c)) >= 8:  # too large for fixed point
        return Floats(c, watch)
    if watch["power"][0] == 2 and bits >= LEAST_TRANSFORM_BITS:
        return Transforms(c, watch)
    return _Digits(c, watch) if digits_for(bits) <= MOST_DIGITS else Floats(c, watch)
