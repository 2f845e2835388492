"""The stepper of last resort."""

import gmpy2
import numpy as np

from deepzoom.kernels.numbers import RUNNING, record_stored_point
from deepzoom.orbit.stored import to_stored
from deepzoom.support.bignum import Complex


class GmpyStepper:
    """gmpy2's floats, which have no limit of length or size."""

    def __init__(self, c: Complex, one_state: np.ndarray, z: Complex | None = None) -> None:
        self._c = c
        self._one_state = one_state
        self._z = gmpy2.mpc(0) if z is None else z

    def extend(self, points: np.ndarray, until: int) -> None:
        state = self._one_state[0]
        power = int(state["power"])
        while state["index"] < until and state["ending"] == RUNNING:
            with gmpy2.context(precision=int(state["bits"]) + 8 + power.bit_length()):
                base = z = +self._z
                for bit in bin(power)[3:]:
                    x, y = z.real, z.imag
                    z = gmpy2.mpc((x + y) * (x - y), 2 * x * y)
                    z = z * base if bit == "1" else z
                self._z = z + self._c
            points[state["index"] + 1] = to_stored(self._z)
            record_stored_point(self._one_state, points)

    def last(self) -> Complex:
        return self._z

    def restart(self, z: Complex) -> None:
        self._z = z
