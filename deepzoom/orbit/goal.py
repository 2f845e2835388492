"""What is asked of an orbit."""

import math
from dataclasses import dataclass

import numpy as np

from deepzoom.kernels.numbers import ATTRACTED_LOG2, GUARD_BITS, ZERO_EXPONENT, OrbitState
from deepzoom.support.bignum import Complex

_STRICTER_LOG2 = -4  # than for pixels, so that the reference outlasts those beside it


def orbit_bits(log2_spacing: float) -> int:
    """The bits after the point that resolve a detail of this size."""
    return max(math.ceil(GUARD_BITS - log2_spacing), 64)


@dataclass(frozen=True)
class Goal:
    """The orbit of c, up to the first of: a disc of the reach about c covers 0, escape, attraction, `longest`."""

    c: Complex
    power: int
    log2_spacing: float  # the finest detail that it must resolve
    log2_reach: float
    longest: int | None  # None goes on for as long as it is getting somewhere
    log2_attracted: float = ATTRACTED_LOG2 + _STRICTER_LOG2  # of |dZₙ/dZ₁|·n²
    needs_series: bool = False  # if so, it is a LongOrbit whatever its length
    is_for_pixels: bool = False  # if so, a gate is worth finding even where the orbit itself is short

    @property
    def bits(self) -> int:
        return orbit_bits(self.log2_spacing)

    def first_state(self) -> np.ndarray:
        one_state = OrbitState.zeros()
        state = one_state[0]
        state["power"] = self.power
        state["log2_spacing"] = self.log2_spacing
        state["log2_reach"] = self.log2_reach
        state["log2_attracted"] = self.log2_attracted
        state["log2_near"] = -math.inf
        state["d_dc"] = state["d_dz"] = (1, 0)
        state["last_d_dz"] = (1, 0)
        state["last_d_dc"] = (0, ZERO_EXPONENT)
        state["bits"] = self.bits
        state["bailout"] = 2.0 ** (4 / (self.power - 1))
        return one_state
