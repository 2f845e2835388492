"""The nucleus of a component."""

from deepzoom.dynamics import _numbers as numbers
from deepzoom.dynamics._numbers import Number
from deepzoom.dynamics.core import solve_nucleus
from deepzoom.support import checks
from deepzoom.support.bignum import Complex


def nucleus(guess: Number, period: int, *, power: int = 2, precision: int | None = None) -> Complex:
    """The c near `guess` whose critical orbit returns to 0 after exactly `period` steps.

    Without `precision`, it is placed to about 35 digits within its component, however small that is.
    Raises NotFoundError if Newton's method diverges, or reaches a nucleus whose true period is a
    divisor of `period`; the message gives that period.

    Args:
        guess: Where Newton's method starts.
        period: Of the component.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> print(f"{dynamics.nucleus('-1.7', 3).real:.10f}")
    -1.7548776662
    """
    period = checks.long_period(period)
    power = checks.power(power)
    bits = numbers.bits_asked(precision)
    c, _ = solve_nucleus(numbers.parse("guess", guess), period, power, bits + 8, 128 if precision is None else 32)
    return c if precision is None else numbers.result(c, precision)
