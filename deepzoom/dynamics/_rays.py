"""External rays, and the names that they give."""

import math
from fractions import Fraction

from deepzoom.dynamics import _numbers as numbers
from deepzoom.dynamics._numbers import Angle, Number
from deepzoom.dynamics.core import START_RADIUS, address_of, inwards, land, parse_angle, root_angles
from deepzoom.support import checks, progress
from deepzoom.support.bignum import Complex

_MOST_LEVELS = 50_000


def ray_landing(angle: Angle, *, power: int = 2, precision: int | None = None) -> Complex:
    """The nucleus of the component at which a periodic angle's ray lands; for any other, the Misiurewicz point.

    An angle is a fraction of a turn such as "3/7", or binary with its repeating part in brackets: ".01(011)".
    Raises NotFoundError unless the ray is seen to close on the answer.

    Args:
        angle: The ray's.
        power: Of the map, k.
        precision: Of the result, in bits.

    >>> print(f"{dynamics.ray_landing('1/6').imag:.6f}")
    1.000000
    """
    point = land(parse_angle(angle), checks.power(power), numbers.bits_asked(precision) + 8)[0].point
    return point if precision is None else numbers.result(point, precision)


def external_ray(angle: Angle, levels: int = 40, *, power: int = 2) -> list[Complex]:
    """Points of a ray from the radius 65,536 inwards, several to a level. Each level adds 1 to the escape time.

    Args:
        angle: As in `ray_landing`.
        levels: How far in to go.
        power: Of the map, k.

    >>> round(float(dynamics.external_ray("1/2")[-1].real), 6)
    -2.0
    """
    turns = parse_angle(angle)
    power = checks.power(power)
    levels = checks.integer("levels", levels, 1, _MOST_LEVELS)
    last = levels + 1 - math.log(math.log(START_RADIUS), power)
    points = []
    with progress.stage("Ray", levels**2) as advance, progress.only_notes():
        for point in inwards(turns, power):
            points.append(point.c)
            advance(max(point.time, 0) ** 2)
            if point.time >= last:
                break
    return points


def external_angles(nucleus: Number, period: int, *, power: int = 2) -> tuple[Fraction, Fraction]:
    """The angles of the two rays that land at a component's root, the lesser first. For period 1 they are 0 and 1.

    Args:
        nucleus, period: Of the component.
        power: Of the map, k.

    >>> print(*dynamics.external_angles(-1, 2))
    1/3 2/3
    """
    return root_angles(numbers.parse("nucleus", nucleus), checks.period(period), checks.power(power))


def internal_address(angle: Angle) -> tuple[int, ...]:
    """For power 2: the periods of the landmarks on the way from the main cardioid to a periodic angle's component.

    Args:
        angle: As in `ray_landing`.

    >>> dynamics.internal_address("3/7")
    (1, 2, 3)
    """
    return address_of(parse_angle(angle))
