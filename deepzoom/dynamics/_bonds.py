"""Where a component has a given multiplier, what is attached there, and what shape it is."""

import contextlib
from fractions import Fraction

import gmpy2

from deepzoom.dynamics import _numbers as numbers
from deepzoom.dynamics._numbers import Angle, Number
from deepzoom.dynamics.core import LONG_PERIOD, Component, is_long_cardioid, solve_nucleus
from deepzoom.errors import InputError, NotFoundError
from deepzoom.support import checks
from deepzoom.support.bignum import Complex


def _component(nucleus: Number, period: int, power: int, precision: int | None) -> Component:
    bits = numbers.bits_asked(precision) + 8
    inner_bits = 128 if precision is None else 64
    return Component(numbers.parse("nucleus", nucleus), checks.period(period), checks.power(power), bits, inner_bits)


def _branch(branch: int, power: int) -> int:
    return checks.integer("branch", branch, 0, checks.power(power) - 2)


def _rounded(c: Complex, component: Component, precision: int | None) -> Complex:
    return numbers.result(c, precision or component.bits)


def bond_point(
    nucleus: Number, period: int, angle: Angle, *, power: int = 2, branch: int = 0, precision: int | None = None
) -> Complex:
    """The point of a component's boundary with multiplier e^(2πi·angle). Angle 0 is its cusp or root.

    A component of power k has k − 1 such points; `branch`, from 0 to k − 2, counts them anticlockwise.

    Args:
        nucleus, period: Of the component.
        angle: In turns.
        branch: Which of those points.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> print(f"{dynamics.bond_point(0, 1, '1/2').real:.6f}")
    -0.750000
    """
    turns = checks.turns(angle) % 1
    branch = _branch(branch, power)
    component = _component(nucleus, period, power, precision)
    with component.context:
        c = component.cycle(1, turns + branch).c if turns else component.boundary_at_zero(branch)
    return _rounded(c, component, precision)


def interior_point(
    nucleus: Number, period: int, multiplier: Number, *, power: int = 2, branch: int = 0, precision: int | None = None
) -> Complex:
    """The point of a component whose cycle has this multiplier, of modulus up to 1. `branch` is as in `bond_point`.

    Args:
        nucleus, period: Of the component.
        multiplier: A complex number.
        branch: Which of the k − 1 points that have it.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> print(f"{dynamics.interior_point(-1, 2, 0.5).real:.6f}")
    -0.875000
    """
    branch = _branch(branch, power)
    component = _component(nucleus, period, power, precision)
    with component.context as context:
        wanted = numbers.parse("multiplier", multiplier, context.precision)
        if abs(wanted) > 1 + 1e-12:
            raise InputError(f"multiplier must have a modulus of at most 1, not {checks.brief(multiplier)}")
        if wanted == 0:
            c = component.nucleus
        elif wanted == 1:
            c = component.boundary_at_zero(branch)
        else:
            top, bottom = (gmpy2.phase(wanted) / (2 * gmpy2.const_pi())).as_integer_ratio()
            c = component.cycle(abs(wanted), Fraction(int(top), int(bottom)) % 1 + branch).c
    return _rounded(c, component, precision)


def child(
    nucleus: Number, period: int, angle: Angle, *, power: int = 2, branch: int = 0, precision: int | None = None
) -> Complex:
    """The nucleus of the component attached at the angle m/q. Its period is `period·q`.

    Args:
        nucleus, period: Of the component.
        angle, branch: As in `bond_point`.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> print(f"{dynamics.child(0, 1, '1/2').real:.6f}")
    -1.000000
    """
    turns = checks.turns(angle) % 1
    branch = _branch(branch, power)
    if not 1 < turns.denominator <= 10**6:
        raise InputError(f"a child hangs at an angle m/q with q from 2 to 1,000,000, not {checks.brief(angle)}")
    parent = _component(nucleus, period, power, precision)
    q = turns.denominator
    with parent.context:
        bond = parent.cycle(1, turns + branch)
        outward = bond.jet.d_dz / bond.jet.dmultiplier_dc() / q**2  # about the child's radius
        for reach in (1, 1.5, 2.2, 3.3, 5, 0.6):
            with contextlib.suppress(NotFoundError):
                guess = bond.c + reach * outward
                c, _ = solve_nucleus(guess, parent.period * q, parent.power, numbers.bits_asked(precision) + 8, 128)
                if abs(c - guess) < 0.6 * reach * abs(outward):
                    return c if precision is None else numbers.result(c, precision)
    raise NotFoundError(f"Newton's method did not find the child at angle {turns}")


def is_cardioid(nucleus: Number, period: int, *, power: int = 2) -> bool:
    """True for the body of a minibrot; False for a disc, which hangs on a component of lower period.

    Args:
        nucleus, period: Of the component.
        power: Of the map, k.

    >>> dynamics.is_cardioid(-1, 2)
    False
    """
    if (period := checks.long_period(period)) > LONG_PERIOD:
        power = checks.power(power)
        return is_long_cardioid(
            solve_nucleus(numbers.parse("nucleus", nucleus), period, power, 64, 32)[0], period, power
        )
    component = _component(nucleus, period, power, 53)
    with component.context:
        return component.is_cardioid()
