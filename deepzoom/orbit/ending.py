"""What both kinds of orbit know of their last point."""

import abc
from dataclasses import dataclass
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from deepzoom.kernels.numbers import CLOSED, ESCAPED, RUNNING
from deepzoom.orbit.stored import from_stored
from deepzoom.support import newton
from deepzoom.support.bignum import Complex, Float
from deepzoom.support.newton import Verdict, converged_if

_NEWTON_PASSES = 12


class Nearby(NamedTuple):
    """The last point of an orbit beside it, to double precision."""

    z: Complex
    d_dc: Complex
    d_dz: Complex


@dataclass(frozen=True)
class Ending(abc.ABC):
    power: int
    length: int  # n
    ending: int
    last: Complex  # Zₙ in full
    d_dc: Complex  # dZₙ/dC, to double precision
    d_dz: Complex  # dZₙ/dZ₁

    @staticmethod
    def fields_of(state: np.void, last: Complex) -> dict[str, Any]:
        with gmpy2.context(precision=64):
            derivatives = {name: from_stored(state[f"last_{name}"]) for name in ("d_dc", "d_dz")}
        counts = {"power": int(state["power"]), "length": int(state["n"]), "ending": int(state["ending"])}
        return {**counts, "last": last, **derivatives}

    @property
    def has_closed(self) -> bool:
        """Whether it ended because the disc about c came to cover 0."""
        return self.ending == CLOSED

    @property
    def has_escaped(self) -> bool:
        return self.ending == ESCAPED

    @property
    def is_cut_short(self) -> bool:
        """By the limit on its length, rather than by an end of its own."""
        return self.ending == RUNNING

    @abc.abstractmethod
    def nearby(self, offset: Complex) -> Nearby:
        """For C + offset."""

    def nucleus_offset(self, radius: Float, tolerance: Float) -> Complex | None:
        """By Newton's method in doubles, for the period that is its length. None if that leaves the radius."""

        def step(offset: Complex) -> tuple[Complex, Verdict]:
            last, d_dc = self.nearby(offset)[:2] if offset else (gmpy2.mpc(self.last, precision=53), self.d_dc)
            change = last / d_dc
            if not abs(offset - change) <= radius:
                return offset, Verdict.FAILED
            return offset - change, converged_if(abs(change) < tolerance)  # it is quadratic, so far less is left

        outcome = newton.iterate(step, gmpy2.mpc(0), _NEWTON_PASSES)
        return outcome.guess if outcome.has_converged else None
