"""Turn the cuts of a series into the skips of one grid."""

import numpy as np

from deepzoom.kernels.numbers import load_floatexp, log2_abs, normalised, to_complex, two_to
from deepzoom.kernels.series.polynomial import NEGLIGIBLE_LOG2, ORDER, CloseReturn, Series, order_of, rows_needed
from deepzoom.kernels.simd import Record, kernel


class Skip(Record):
    """One polynomial, less its coefficients."""

    steps: float
    log2_radius: float  # where the series in w stops converging
    log2_c_radius: float  # the same in c
    u_exponent: float  # u = w·2^u_exponent
    t_scale: float  # t = c·t_scale, for c in grid units
    gain_exponent: float  # of the terms with w
    base_exponent: float  # of those without
    first_row: int  # in the coefficients, where row j, column i is the term in tʲuⁱ
    rows: int  # the terms with w use this many; those without, one more
    shortening: float  # how many fewer terms in u each row needs than the last
    log2_least_gain: float  # of |dZ/dZ₁|, on its way
    closest: CloseReturn  # among the steps that it passes over


@kernel
def write_skips(
    cuts: np.ndarray, unit_exponent: int, log2_reach: float, skips: np.ndarray, coefficients: np.ndarray
) -> int:
    """For grid units of 2^unit_exponent, and |c| up to the reach. Returns how many rows of coefficients they take."""
    first_row = 0
    for index in range(len(cuts)):
        cut: Series = cuts[index]
        order = order_of(cut.g[:])
        Z, d_dc = load_floatexp(cut.Z), load_floatexp(cut.d_dc)
        log2_t = log2_reach - min(cut.log2_c_radius, cut.log2_sigma)
        gain = normalised(cut.d_dz.mantissa, cut.d_dz.exponent)
        base_exponent = int(max(log2_abs(Z), log2_abs(d_dc) + unit_exponent))

        skip: Skip = skips[index]
        skip.steps = cut.n
        skip.log2_radius = cut.log2_radius
        skip.log2_c_radius = cut.log2_c_radius
        skip.u_exponent = -cut.log2_rho
        skip.t_scale = two_to(unit_exponent - cut.log2_sigma)
        skip.gain_exponent = gain.exponent
        skip.base_exponent = base_exponent
        skip.first_row = first_row
        skip.rows = rows_needed(log2_t)
        # One factor t is as small as so many factors u, when those are at their least.
        skip.shortening = max(log2_t * order / (NEGLIGIBLE_LOG2 - 3), order / ORDER)
        skip.log2_least_gain = cut.log2_least_gain
        skip.closest = cut.closest

        c_gain = to_complex(gain, cut.log2_rho - cut.log2_sigma + unit_exponent - base_exponent)
        for j in range(skip.rows + 1):
            row = coefficients[first_row + j]
            row[0] = cut.g[j, 0] * c_gain if j else to_complex(Z, -base_exponent)
            for i in range(1, order + 1):
                row[i] = cut.g[j, i] * gain.mantissa
        first_row += skip.rows + 1
    return first_row
