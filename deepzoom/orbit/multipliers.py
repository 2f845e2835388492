"""The ways to take an orbit's steps at full precision."""

from typing import Protocol

import gmpy2
import numpy as np

from deepzoom.bignum import Complex
from deepzoom.kernels.numbers import (
    DIGIT_BITS,
    MOST_DIGITS,
    RUNNING,
    digits_for,
    extend_orbit,
    latest_point,
    observe,
    start_rows,
)
from deepzoom.orbit.stored import to_stored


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


class _Gmp:
    """gmpy2's floats, which have no limit of length or size."""

    def __init__(self, c: Complex, watch: np.ndarray) -> None:
        self._c, self._watch, self._z = c, watch, gmpy2.mpc(0)

    def extend(self, points: np.ndarray, until: int) -> None:
        state = self._watch[0]
        power = int(state["power"])
        while state["n"] < until and state["ending"] == RUNNING:
            with gmpy2.context(precision=int(state["bits"]) + 8 + power.bit_length()):
                base = z = +self._z
                for bit in bin(power)[3:]:
                    x, y = z.real, z.imag
                    z = gmpy2.mpc((x + y) * (x - y), 2 * x * y)
                    z = z * base if bit == "1" else z
                self._z = z + self._c
            points[state["n"] + 1] = to_stored(self._z)
            observe(self._watch, points)

    def last(self) -> Complex:
        return self._z


def multiplier_for(c: Complex, watch: np.ndarray) -> Multiplier:
    """The quickest for the precision that the watch asks for."""
    fits_digits = digits_for(int(watch["bits"][0])) <= MOST_DIGITS and abs(complex(c)) < 8
    return _Digits(c, watch) if fits_digits else _Gmp(c, watch)
