"""Jumps: skips at full precision. Each is the Taylor polynomial of fⁿ in w = z^k, for the reference's own C."""

import functools
import math
from dataclasses import dataclass

import gmpy2
import numpy as np

from deepzoom.kernels.series import NO_JUMP, TERMS, JumpRecord, JumpTable
from deepzoom.support.bignum import Complex, log2, raised

# The reference jumps only so far inside ρ, so that an orbit which is perturbed from it can too.
INSIDE_LOG2 = -0.25
_SPARE_BITS = 16
_LEAST_BITS = 64


@dataclass(frozen=True)
class Jump:
    coefficients: tuple[Complex, ...]  # of w⁰, w¹, …
    log2_radius: float  # its terms fall at least as fast as those of a series that converges so far
    record: np.ndarray  # one JumpRecord, and
    terms: np.ndarray  # its terms in doubles

    @functools.cached_property
    def steps(self) -> int:
        return int(self.record["steps"][0])

    @functools.cached_property
    def log2_largest_w(self) -> float:
        return float(self.record["log2_rho"][0]) + INSIDE_LOG2

    @functools.cached_property
    def _log2_gain(self) -> float:
        return log2(self.coefficients[1])

    def degree_for(self, log2_w: float, bits: int) -> int:
        """At which what is left out is as small as moving w by 2^−bits."""
        degree = math.ceil((bits + log2_w) / (self.log2_radius - log2_w)) if log2_w > -bits else 1
        return min(degree, len(self.coefficients) - 1)

    def take(self, z: Complex, power: int, bits: int, degree: int) -> Complex:
        with gmpy2.context(precision=max(math.ceil(bits - self._log2_gain), _LEAST_BITS) + _SPARE_BITS):
            w = raised(z, power)
            value = self.coefficients[degree]
            for coefficient in self.coefficients[degree - 1 :: -1]:
                value = value * w + coefficient
            return value


@dataclass(frozen=True)
class Jumps:
    """Those of one orbit, in the order that they were made."""

    each: tuple[Jump, ...] = ()

    @functools.cached_property
    def table(self) -> JumpTable:
        records = np.concatenate([JumpRecord.zeros(0), *(jump.record for jump in self.each)])
        lengths = [len(jump.terms) for jump in self.each]
        records["end_term"] = np.cumsum(lengths)
        records["first_term"] = records["end_term"] - lengths
        return JumpTable(records, np.concatenate([np.zeros((0, TERMS), complex), *(jump.terms for jump in self.each)]))

    @functools.cached_property
    def log2_largest_w(self) -> float:
        return max((jump.log2_largest_w for jump in self.each), default=-math.inf)

    @functools.cached_property
    def _longest_first(self) -> list[tuple[int, float, int]]:
        return sorted(((jump.steps, jump.log2_largest_w, index) for index, jump in enumerate(self.each)), reverse=True)

    def longest(self, log2_w: float, most_steps: int) -> int:
        """The index of the longest that holds at w, or NO_JUMP."""
        for steps, log2_largest_w, index in self._longest_first:
            if log2_w <= log2_largest_w and steps <= most_steps:
                return index
        return NO_JUMP
