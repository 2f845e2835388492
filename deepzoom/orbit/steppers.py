"""The ways to take an orbit's steps at full precision."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import gmpy2
import numpy as np

from deepzoom.kernels.numbers import (
    DIGIT_BITS,
    LIMB_BITS,
    MOST_DIGITS,
    digits_for,
    extend_by_digits,
    extend_by_limbs,
    latest_digits,
    latest_limbs,
    limbs_for,
    restart_digits,
    restart_limbs,
    start_digits,
    start_limbs,
)
from deepzoom.kernels.simd import HAS_IFMA
from deepzoom.orbit.fourier_stepper import FourierStepper
from deepzoom.orbit.gmpy_stepper import GmpyStepper
from deepzoom.support.bignum import Complex

# From here transforms beat long multiplication. The first is from counting instructions, and is not measured.
LEAST_TRANSFORM_BITS = 5000 if HAS_IFMA else 1400
MOST_LIMB_BITS = 600 if HAS_IFMA else LEAST_TRANSFORM_BITS


class Stepper(Protocol):
    def extend(self, points: np.ndarray, until: int) -> None:
        """Continue the orbit to index `until`, or to its end."""

    def last(self) -> Complex:
        """Its latest point, in full."""

    def restart(self, z: Complex) -> None:
        """Go on from this point instead."""


class _Layout(NamedTuple):
    """One of our kinds of fixed-point number, with the kernel that squares it."""

    word_bits: int
    words_for: Callable[[int], int]
    start: Callable[[int, int, int], np.ndarray]
    restart: Callable[[np.ndarray, int, int, int], None]
    extend: Callable[[np.ndarray, np.ndarray, np.ndarray, int], None]
    latest: Callable[[np.ndarray, int], tuple[int, int]]


_DIGITS = _Layout(DIGIT_BITS, digits_for, start_digits, restart_digits, extend_by_digits, latest_digits)
_LIMBS = _Layout(LIMB_BITS, limbs_for, start_limbs, restart_limbs, extend_by_limbs, latest_limbs)


class _FixedPointStepper:
    """Long multiplication, in compiled code."""

    def __init__(self, layout: _Layout, c: Complex, one_state: np.ndarray) -> None:
        self._layout = layout
        self._one_state = one_state
        self._rows = layout.start(*self._fixed(c))

    def _fixed(self, z: Complex) -> tuple[int, int, int]:
        """Its parts as whole numbers, and how many words they have after the point."""
        count = self._layout.words_for(int(self._one_state["bits"][0]))
        bits = self._layout.word_bits * count
        with gmpy2.context(precision=bits + 8):
            return int(gmpy2.mul_2exp(z.real, bits)), int(gmpy2.mul_2exp(z.imag, bits)), count

    def restart(self, z: Complex) -> None:
        real, imag, count = self._fixed(z)
        self._layout.restart(self._rows, real, imag, count)
        self._one_state["digits"] = count

    def extend(self, points: np.ndarray, until: int) -> None:
        self._layout.extend(self._one_state, self._rows, points, until)

    def last(self) -> Complex:
        held = int(self._one_state["digits"][0])
        bits = self._layout.word_bits * held
        with gmpy2.context(precision=bits + 8):
            return gmpy2.mpc(*map(gmpy2.mpfr, self._layout.latest(self._rows, held))) * gmpy2.exp2(-bits)


def stepper_for(c: Complex, one_state: np.ndarray) -> Stepper:
    """The quickest for the precision that the OrbitState asks for."""
    bits = int(one_state["bits"][0])
    if abs(complex(c)) >= 8:  # too large for fixed point
        return GmpyStepper(c, one_state)
    if one_state["power"][0] == 2 and bits >= LEAST_TRANSFORM_BITS:
        return FourierStepper(c, one_state)
    if one_state["power"][0] == 2 and bits < MOST_LIMB_BITS:
        return _FixedPointStepper(_LIMBS, c, one_state)
    return _FixedPointStepper(_DIGITS, c, one_state) if digits_for(bits) <= MOST_DIGITS else GmpyStepper(c, one_state)
