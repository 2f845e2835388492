"""Between gmpy2's numbers and the floatexp in which an orbit is kept."""

import gmpy2
import numpy as np

from deepzoom.kernels.numbers import ZERO_EXPONENT
from deepzoom.support.bignum import Complex, Float


def to_stored(z: Complex) -> tuple[complex, int]:
    """A number as a mantissa and an exponent."""
    if z == 0:
        return 0j, ZERO_EXPONENT
    exponent = max(gmpy2.get_exp(part) for part in (z.real, z.imag) if part != 0)
    with gmpy2.context(precision=53):
        return complex(z * gmpy2.exp2(-exponent)), exponent


def from_stored(stored: np.void) -> Complex:
    mantissa, exponent = stored.item()
    scale = gmpy2.mul_2exp if exponent > 0 else gmpy2.div_2exp
    return scale(gmpy2.mpc(mantissa), abs(exponent)) if mantissa else gmpy2.mpc(0)


def nearest_return(points: np.ndarray) -> Float:
    """The least |Zₙ| between the first point and the last, to double precision."""
    between = points[1:-1]
    with np.errstate(divide="ignore"):
        sizes = np.log2(abs(between["mantissa"])) + between["exponent"]
    return abs(from_stored(between[sizes.argmin()])) if len(between) else gmpy2.inf()
