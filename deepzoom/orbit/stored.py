"""Between gmpy2's numbers and the floatexp in which an orbit is kept."""

import gmpy2
import numpy as np

from deepzoom.kernels.numbers import ZERO_EXPONENT
from deepzoom.support.bignum import Complex

_DOUBLES = gmpy2.context(precision=53)


def to_stored(z: Complex) -> tuple[complex, int]:
    """A number as a mantissa and an exponent."""
    if z == 0:
        return 0j, ZERO_EXPONENT
    real, imag = z.real, z.imag
    exponent = gmpy2.get_exp(real if not imag or gmpy2.cmp_abs(real, imag) > 0 else imag)
    return complex(_DOUBLES.mul_2exp(z, -exponent) if exponent < 0 else _DOUBLES.div_2exp(z, exponent)), exponent


def from_stored(stored: np.void) -> Complex:
    mantissa, exponent = stored.item()
    scale = gmpy2.mul_2exp if exponent > 0 else gmpy2.div_2exp
    return scale(gmpy2.mpc(mantissa), abs(exponent)) if mantissa else gmpy2.mpc(0)


def log2_stored(stored: np.ndarray | np.void) -> np.ndarray:
    """log₂ of the size of each."""
    with np.errstate(divide="ignore"):
        return np.log2(abs(stored["mantissa"])) + stored["exponent"]
