"""An orbit that was short enough to keep every point of."""

from collections.abc import Iterator
from dataclasses import dataclass

import gmpy2
import numpy as np

from deepzoom.orbit.cutting import cuts_of_points
from deepzoom.orbit.ending import Ending, Nearby
from deepzoom.orbit.jumps import Jumps
from deepzoom.orbit.nearby import follow
from deepzoom.orbit.stored import from_stored, log2_stored
from deepzoom.orbit.walker import Program
from deepzoom.support.bignum import Complex, Float


@dataclass(frozen=True)
class WalkedOrbit(Ending):
    points: np.ndarray  # Z₀ to Zₙ as StoredFloatExp
    jumps = Jumps()
    gates = ()

    @property
    def steps_walked(self) -> float:
        return self.length

    def nearest_return(self) -> Float:
        """The least |Zₙ| between the first point and the last, to double precision."""
        between = self.points[1:-1]
        return abs(from_stored(between[log2_stored(between).argmin()])) if len(between) else gmpy2.inf()

    def nearby(self, offset: Complex) -> Nearby:
        return follow(self.points, self.power, offset)

    def move(self, offset: Complex) -> Nearby:
        """As `nearby`, and the points become those of C + offset."""
        return follow(self.points, self.power, offset, replace=True)

    def cuts(self, log2_reach: float) -> np.ndarray:
        """Where the skips end, for |c| up to the reach."""
        return cuts_of_points(self.points, self.power, log2_reach)

    def programs(self) -> Iterator[Program]:
        yield Program.of_steps(self.points, is_last=True)
