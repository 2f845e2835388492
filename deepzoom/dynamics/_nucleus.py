"""The nucleus of a component."""

from deepzoom import checks
from deepzoom.bignum import Complex
from deepzoom.dynamics import _numbers as numbers
from deepzoom.dynamics._numbers import Number
from deepzoom.dynamics.core import converge


def nucleus(guess: Number, period: int, *, power: int = 2, precision: int | None = None) -> Complex:
    """The c near `guess` whose critical orbit returns to 0 after exactly `period` steps.

    Without `precision`, it is placed to about 35 digits within its component, however small that is.
    Raises NotFoundError if Newton's method diverges, or reaches a nucleus whose true period is a
    divisor of `period`; the message gives that period.
    """
    period, power, bits = checks.period(period), checks.power(power), numbers.bits_asked(precision)
    c, _ = converge(numbers.parse("guess", guess), period, power, bits + 8, 128 if precision is None else 32)
    return c if precision is None else numbers.result(c, precision)
