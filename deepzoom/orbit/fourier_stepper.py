"""For long numbers and power 2: Fourier transforms, with gmpy2 for any step whose rounding is in doubt."""

import itertools
import math

import gmpy2
import numpy as np

from deepzoom.kernels.numbers import RUNNING, SPOILT_DIGITS, FourierState, extend_by_fourier, transform_tables
from deepzoom.kernels.simd import aligned
from deepzoom.orbit.gmpy_stepper import GmpyStepper
from deepzoom.support.bignum import Complex

ALLOWED_ERROR = 0.35  # seven deviations for random digits; past a half, a wrong number would look right
_CELL = 4  # digits
_FIRST_DETOUR = 4  # steps in gmpy2; doubled while trouble comes straight back, as a pattern of digits may last


def _digit_bits(cells: int) -> int:
    """Errors grow as the square of the base, and as the root of the length."""
    return math.floor(24.2 - math.log2(cells) / 4)


def _lengths(bits: int) -> tuple[int, ...]:
    """In cells: every length of transform up to the first that holds so many bits."""
    lengths = [4, 8, 12]
    for cells in (factor << doublings for doublings in itertools.count() for factor in (16, 20, 24)):
        if (_CELL * lengths[-1] - SPOILT_DIGITS) * _digit_bits(lengths[-1]) >= bits:
            break
        lengths.append(cells)
    return tuple(lengths)


def _unpacked(value: int, count: int, bits: int) -> np.ndarray:
    """Balanced digits, the highest first."""
    half = 1 << (bits - 1)
    offset = gmpy2.pack([half] * count, bits)
    return np.array([*map(int, gmpy2.unpack(value + offset, bits))][::-1], float) - half


def _packed(digits: np.ndarray, bits: int) -> int:
    above, below = (gmpy2.pack(np.maximum(sign * digits[::-1], 0).astype(int).tolist(), bits) for sign in (1, -1))
    return int(above - below)


class FourierStepper:
    def __init__(self, c: Complex, one_state: np.ndarray) -> None:
        lengths = _lengths(int(one_state["bits"][0]))
        self._c = c
        self._one_state = one_state
        self._tables = transform_tables(lengths)
        self._one_fourier = FourierState.zeros()
        self._cells = lengths[-1]
        self._bits = _digit_bits(lengths[-1])
        self._detour = _FIRST_DETOUR
        self._one_fourier[0] = (self._bits, len(lengths) - 1, ALLOWED_ERROR, 0)
        self._c_digits = aligned(8 * self._cells)
        self._buffer = aligned(16 * self._cells)
        self._c_digits[:] = self._digits_of(c)

    def _digits_of(self, z: Complex) -> np.ndarray:
        count = _CELL * self._cells
        with gmpy2.context(precision=self._bits * count + 8):
            parts = [int(gmpy2.mul_2exp(part, self._bits * (count - 1))) for part in (z.real, z.imag)]
        return np.stack([_unpacked(part, count, self._bits).reshape(-1, _CELL) for part in parts], axis=1).ravel()

    def last(self) -> Complex:
        cells = int(self._tables[0]["cells"][self._one_fourier["size"][0]])
        parts = self._buffer[: 8 * cells].reshape(cells, 2, _CELL).transpose(1, 0, 2).reshape(2, -1)
        with gmpy2.context(precision=self._bits * _CELL * cells + 8):
            whole = gmpy2.mpc(*(gmpy2.mpfr(_packed(part, self._bits)) for part in parts))
            return whole * gmpy2.exp2(-self._bits * (_CELL * cells - 1))

    def _run(self, points: np.ndarray, until: int) -> bool:
        return extend_by_fourier(
            self._one_state, self._one_fourier, self._tables, self._c_digits, self._buffer, points, until
        )

    def extend(self, points: np.ndarray, until: int) -> None:
        state = self._one_state[0]
        changing = (self._one_state, self._one_fourier, self._buffer)
        while state["index"] < until and state["ending"] == RUNNING:
            saved = [array.copy() for array in changing]
            if self._run(points, until):
                return
            # Z is spoilt, so come back to the doubtful step from the last saved one, and take it exactly.
            doubtful = int(state["index"])
            for array, copy in zip(changing, saved, strict=True):
                array[:] = copy
            self._detour = 2 * self._detour if doubtful < state["index"] + self._detour else _FIRST_DETOUR
            self._run(points, doubtful)
            exact = GmpyStepper(self._c, self._one_state, self.last())
            exact.extend(points, min(doubtful + self._detour, until))
            self.restart(exact.last())

    def restart(self, z: Complex) -> None:
        self._buffer[:] = np.tile(self._digits_of(z), 2)
        self._one_fourier["size"] = len(self._tables[0]) - 1
