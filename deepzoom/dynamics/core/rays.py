"""Walk along an external ray, in or out.

Outside the set, ζ = ln zₙ + (a small series) is kⁿ⁻¹ times the logarithm of Böttcher's map. On a ray Im ζ is fixed,
and Re ζ falls towards the set. Each step moves Re ζ a little and solves for c by Newton's method; when Re ζ leaves its
range, n goes up or down by one. Im ζ is known only modulo a turn, so a step that misses by much is not trusted.
"""

import cmath
import itertools
import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import gmpy2

from deepzoom import orbit as compiled  # loads Numba only when it is used
from deepzoom.dynamics.core.angles import numerators
from deepzoom.dynamics.core.jets import critical_orbit
from deepzoom.errors import NotFoundError
from deepzoom.support import newton
from deepzoom.support.bignum import Complex, log2, raised, unit
from deepzoom.support.newton import Verdict, converged_if

START_RADIUS = 65536
_HIGHEST = 5.0  # Re ζ stays between this and a k-th of it, where the series converges quickly
# By Koebe's theorem, a step of this share of Re ζ and at most this long misses by far less than half a turn.
_STEP_SHARE, _LONGEST_STEP = 0.34, 1.26
_CIRCLING = 2  # up to this level ζ goes round the whole set in a turn or two, so steps are shorter
_TRUSTED_MISS, _CLOSE = 1.5, 0.05  # in ζ. The last correction is then good to about the square of the second
_MOST_CORRECTIONS, _MOST_HALVINGS = 7, 6
_SPARE_BITS = 96
_UNBENT, _SLIGHT = 30, 1e-3  # the ln|z| from which adding c does nothing, and the last weight of the series
_PLAIN_LOG2 = 30  # of dζ/dc, under which doubles place c well enough
_COMPILED_LEVEL = 200  # from here, or a quarter of it where doubles will not do, the compiled orbit repays loading it
_LONGEST_TAIL, _FARTHEST_LOG2 = 10, 16  # steps past a reference's escape, and its distance in units of ζ


class RayPoint(NamedTuple):
    c: Complex
    time: float  # its escape time
    velocity: Complex  # dc by that


def _tail(z: complex, c: complex, steps: int, power: int) -> tuple[complex, complex, complex]:
    """ζ after so many more steps, and its derivatives by z and c. It is NaN if the orbit is not leaving by then."""
    d_dz = 1 + 0j
    d_dc = 0j
    for _ in range(steps):
        lower = z if power == 2 else raised(z, power - 1)
        z = lower * z + c
        d_dz = power * lower * d_dz
        d_dc = power * lower * d_dc + 1
    if not 1 < math.hypot(z.real, z.imag) < math.inf:
        return complex(math.nan), d_dz, d_dc
    log_z = cmath.log(z)
    weight = 1.0
    d_dz = d_dz / z
    d_dc = d_dc / z
    zeta = log_z
    while (log_z := power * log_z).real < _UNBENT and weight > _SLIGHT:
        weight = weight / power
        inverse = cmath.exp(-log_z)
        bend = 1 + c * inverse
        log_z, zeta = log_z + cmath.log(bend), zeta + weight * cmath.log(bend)
        d_dz, d_dc = d_dz / bend, (d_dc + weight * inverse) / bend
    return zeta, d_dz, d_dc


class _Walker:
    def __init__(self, c: Complex, level: int, power: int) -> None:
        self.c = c
        self.level = level
        self.power = power
        self._reference: tuple[Complex, compiled.WalkedOrbit] | None = None
        self._log2_slope = float(c.precision[0] - _SPARE_BITS)
        self.zeta, self._slope = self._evaluate(c)

    def _context(self) -> gmpy2.context:
        return gmpy2.context(precision=max(math.ceil(self._log2_slope), 0) + _SPARE_BITS)

    def _head(self, c: Complex) -> tuple[int, Complex, Complex]:
        """As much of the orbit as doubles cannot take: n, zₙ and dzₙ/dc. It is perturbed from a recent point's."""
        if self._log2_slope < _PLAIN_LOG2 and self.level < _COMPILED_LEVEL:
            return 1, c, gmpy2.mpc(1)
        if self.level < _COMPILED_LEVEL // 4:
            return self.level, *next(itertools.islice(critical_orbit(c, self.power), self.level - 1, None))
        if (
            self._reference is None
            or len(self._reference[1].points) + _LONGEST_TAIL < self.level
            or log2(c - self._reference[0]) + self._log2_slope > _FARTHEST_LOG2
        ):
            self._reference = (
                c,
                compiled.walk_orbit(compiled.Goal(c, self.power, -self._log2_slope, -math.inf, self.level)),
            )
        points = self._reference[1].points[: self.level + 1]
        z, d_dc, _ = compiled.follow(points, self.power, c - self._reference[0])
        return len(points) - 1, z, d_dc

    def _evaluate(self, c: Complex) -> tuple[complex, Complex]:
        """ζ and dζ/dc."""
        with self._context():
            done, z, d_dc = self._head(c)
            zeta, d_dz, tail_d_dc = _tail(complex(z), complex(c), self.level - done, self.power)
            return zeta, d_dc * d_dz + tail_d_dc

    def _corrected(self, target: complex) -> bool:
        """Move to the c at which ζ is the target, if Newton's method gets there without a doubtful step."""

        def moved(c: Complex, zeta: complex, slope: Complex) -> tuple[Complex, float]:
            miss = complex(target.real - zeta.real, math.remainder(target.imag - zeta.imag, math.tau))
            with self._context():
                return c + miss / slope, abs(miss)

        def step(guess: tuple[Complex, Complex]) -> tuple[tuple[Complex, Complex], Verdict]:
            zeta, slope = self._evaluate(guess[0])
            if not zeta.real > 0:
                return guess, Verdict.FAILED
            c, miss = moved(guess[0], zeta, slope)
            return (c, slope), Verdict.FAILED if miss > _TRUSTED_MISS else converged_if(miss < _CLOSE)

        predicted, _ = moved(self.c, self.zeta, self._slope)
        outcome = newton.iterate(step, (predicted, self._slope), _MOST_CORRECTIONS)
        if outcome.has_converged:
            self.c, self._slope = outcome.guess
            self.zeta = target
            self._log2_slope = log2(self._slope)
        return outcome.has_converged

    def step(self, height: float, turns: float) -> None:
        """One step towards Re ζ = height."""
        longest = min(_STEP_SHARE * self.zeta.real, _LONGEST_STEP if self.level > _CIRCLING else _LONGEST_STEP / 2)
        count = math.ceil(abs(height - self.zeta.real) / longest)
        for halvings in range(_MOST_HALVINGS):
            share = 1 / (count << halvings)
            reached = height if share == 1 else self.zeta.real + share * (height - self.zeta.real)
            if self._corrected(complex(reached, math.tau * turns)):
                return
        raise NotFoundError(f"the ray was lost after {self.level:,} levels")

    def deepen(self, turns: float) -> None:
        self.level = self.level + 1
        self.zeta = complex(_HIGHEST, math.tau * turns)
        with gmpy2.context(precision=64):
            self._slope *= self.power

    def rise(self) -> None:
        self.level -= 1
        self.zeta, self._slope = self._evaluate(self.c)

    def point(self) -> RayPoint:
        with gmpy2.context(precision=64):
            velocity = -math.log(self.power) * self.zeta.real / self._slope
        return RayPoint(self.c, self.level - math.log(self.zeta.real, self.power), velocity)


def inwards(angle: Fraction, power: int) -> Iterator[RayPoint]:
    """The points of a ray from the radius START_RADIUS, without end."""
    with gmpy2.context(precision=_SPARE_BITS):
        walker = _Walker(START_RADIUS * unit(angle), 1, power)
    yield walker.point()
    for level, top in enumerate(numerators(angle, power)):
        turns = top / angle.denominator
        if level:
            walker.deepen(turns)
        while walker.zeta.real != _HIGHEST / power:
            walker.step(_HIGHEST / power, turns)
            yield walker.point()


def outwards(c: Complex, level: int, power: int) -> Iterator[int]:
    """The digits of a point's angle in base k, from the last. `level` is the first n with ln|zₙ| over a k-th of 5."""
    walker = _Walker(c, level, power)
    turns = walker.zeta.imag / math.tau % 1
    while walker.level > 1:
        while walker.zeta.real < _HIGHEST:
            walker.step(_HIGHEST, turns)
        walker.rise()
        digit = round(power * walker.zeta.imag / math.tau - turns) % power
        turns = (digit + turns) / power
        yield digit


def escape_level(c: Complex, power: int, longest: int) -> int | None:
    """The level at which `outwards` is to start from c, if there is one up to `longest`."""
    z = c
    for level in range(1, longest):
        if abs(complex(z)) > math.exp(_HIGHEST / power):
            return level
        z = raised(z, power) + c
    return None
