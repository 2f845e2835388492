"""Jumps: skips at full precision. Each is a Taylor polynomial of fⁿ, for the reference's own C.

Its argument is w = z^k; or, for one that passes through a gate, z less a centre.
"""

import functools
import math
from dataclasses import dataclass

import gmpy2
import numpy as np

from deepzoom.kernels.series import NO_JUMP, TERMS, JumpRecord, JumpTable
from deepzoom.support.bignum import Complex, log2

# The reference jumps only so far inside ρ, so that an orbit which is perturbed from it can too.
INSIDE_LOG2 = -0.25
_SPARE_BITS = 16
_LEAST_BITS = 64
_LEAST_WATCHED_LOG2 = -40


@dataclass(frozen=True)
class Jump:
    centre: Complex | None
    coefficients: tuple[Complex, ...]  # from the constant up
    log2_radius: float  # its terms fall at least as fast as those of a series that converges so far
    record: np.ndarray  # one JumpRecord, and
    terms: np.ndarray  # its terms in doubles

    @functools.cached_property
    def steps(self) -> int:
        return int(self.record["steps"][0])

    @functools.cached_property
    def log2_largest(self) -> float:
        """Of the arguments for which it is taken."""
        return float(self.record["log2_rho"][0]) + INSIDE_LOG2

    @functools.cached_property
    def _log2_gain(self) -> float:
        return log2(self.coefficients[1])

    def degree_for(self, log2_argument: float, bits: float) -> int:
        """At which what is left out is as small as moving the argument by 2^−bits."""
        needed = max(bits + log2_argument, 1)
        return min(max(math.ceil(needed / (self.log2_radius - log2_argument)), 1), len(self.coefficients) - 1)

    def context(self, bits: int) -> gmpy2.context:
        return gmpy2.context(precision=max(math.ceil(bits - self._log2_gain), _LEAST_BITS) + _SPARE_BITS)

    def value_at(self, argument: Complex, degree: int) -> Complex:
        value = self.coefficients[degree]
        for coefficient in self.coefficients[degree - 1 :: -1]:
            value = value * argument + coefficient
        return value


_Choices = list[tuple[int, float, int]]  # the steps, log2_largest and index of some jumps, the longest first


def longest_of(choices: _Choices, log2_argument: float, most_steps: int) -> tuple[int, int]:
    """The steps and index of the longest that holds; or 0 and NO_JUMP."""
    for steps, log2_largest, index in choices:
        if log2_argument <= log2_largest and steps <= most_steps:
            return steps, index
    return 0, NO_JUMP


@dataclass(frozen=True)
class Jumps:
    """Those of one orbit, in the order that they were made."""

    each: tuple[Jump, ...] = ()

    def plus(self, jump: Jump) -> "Jumps":
        return Jumps((*self.each, jump))

    @functools.cached_property
    def table(self) -> JumpTable:
        records = np.concatenate([JumpRecord.zeros(0), *(jump.record for jump in self.each)])
        lengths = [len(jump.terms) for jump in self.each]
        records["end_term"] = np.cumsum(lengths)
        records["first_term"] = records["end_term"] - lengths
        return JumpTable(records, np.concatenate([np.zeros((0, TERMS), complex), *(jump.terms for jump in self.each)]))

    def _about(self, centre: Complex | None) -> _Choices:
        choices = (
            (each.steps, each.log2_largest, index) for index, each in enumerate(self.each) if each.centre == centre
        )
        return sorted(choices, reverse=True)

    @functools.cached_property
    def from_zero(self) -> _Choices:
        return self._about(None)

    @functools.cached_property
    def from_centres(self) -> list[tuple[Complex, float, _Choices]]:
        """For each centre, with the log₂ of how near to it they begin to hold."""
        centres = dict.fromkeys(jump.centre for jump in self.each if jump.centre is not None)
        return [(centre, max(each[1] for each in self._about(centre)), self._about(centre)) for centre in centres]

    def set_pauses(self, state: np.void) -> None:
        """Have an OrbitState pause wherever one may hold. It can watch one centre; any other is near enough to 0."""
        log2_near = max((each[1] for each in self.from_zero), default=-math.inf) / int(state["power"])
        state["centre_norm"] = 0
        for centre, log2_largest, _ in sorted(self.from_centres, key=lambda each: -log2(each[0])):
            if not state["centre_norm"] and log2_largest > _LEAST_WATCHED_LOG2:
                state["centre"] = complex(centre)
                state["centre_norm"] = 4.0**log2_largest
            else:
                log2_near = max(log2_near, log2(centre) + 1)
        state["log2_near"] = log2_near
