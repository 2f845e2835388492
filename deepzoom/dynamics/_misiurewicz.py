"""Misiurewicz points, whose critical orbit lands on a repelling cycle."""

from deepzoom.dynamics import _numbers as numbers
from deepzoom.dynamics._numbers import Number
from deepzoom.dynamics.core import solve_misiurewicz
from deepzoom.support import checks
from deepzoom.support.bignum import Complex


def misiurewicz(guess: Number, preperiod: int, period: int, *, power: int = 2, precision: int | None = None) -> Complex:
    """The c near `guess` with z_(preperiod + period) = z_preperiod, where z₀ = 0 and both are least.

    So −2 is (2, 1) and i is (2, 2). Raises NotFoundError if Newton's method diverges or reaches a
    point with a lower preperiod or period.

    Args:
        guess: Where Newton's method starts.
        preperiod, period: Of the critical orbit there.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> print(f"{dynamics.misiurewicz('0.1+1.1i', 2, 2).imag:.6f}")
    1.000000
    """
    preperiod = checks.integer("preperiod", preperiod, 2, checks.MAX_PERIOD)
    period = checks.period(period)
    power = checks.power(power)
    asked = numbers.bits_asked(precision)
    c = solve_misiurewicz(
        numbers.parse("guess", guess), preperiod, period, power, asked, 128 if precision is None else 48
    )
    return c if precision is None else numbers.result(c, precision)
