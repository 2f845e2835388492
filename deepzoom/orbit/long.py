"""An orbit that is too long to keep. It has the cuts of its series and its jumps, and finds its points again."""

import dataclasses
import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import gmpy2
import numpy as np

from deepzoom.kernels.series import SUMMED_SLACK_LOG2, TERMS
from deepzoom.orbit.cutting import Cutter
from deepzoom.orbit.ending import Ending, Nearby
from deepzoom.orbit.gates.gate import Gate
from deepzoom.orbit.goal import Goal
from deepzoom.orbit.jumps import Jumps
from deepzoom.orbit.stored import from_stored, log2_stored
from deepzoom.orbit.walker import Program, Walker
from deepzoom.support.bignum import Complex, Float

_KEPT_POINTS = 2**20  # of the first program: 55 MB, and a few seconds for a fine series
_AMPLE_MARGIN, _FEWEST_LEVELS = 6.0, 5
_FOLDED_LOG2 = -1  # a cut serves a picture that has folded over by no more than this


@dataclass(frozen=True)
class LongOrbit(Ending):
    goal: Goal
    all_cuts: np.ndarray  # Series, with every term. The last is at its end
    jumps: Jumps
    steps_walked: float  # that would have cost as much
    gates: tuple[Gate, ...] = ()  # that it passed through

    def nearest_return(self) -> Float:
        """The least |Zₙ| between the first point and the last, or another within a few percent of that."""
        return abs(from_stored(self.all_cuts[-1]["closest"]["Z"]))

    def nearby(self, offset: Complex) -> Nearby:
        """By its series, so only for an offset well inside its folds."""
        cut = self.all_cuts[-1]
        with gmpy2.context(precision=64):
            t = offset * gmpy2.exp2(-int(cut["log2_sigma"]))
            gain = from_stored(cut["d_dz"])
            scale = gain * gmpy2.exp2(int(cut["log2_rho"]))
            in_t, in_tu = (cut["g"][:, column].tolist() for column in range(2))
            z = from_stored(cut["Z"]) + scale * sum(in_t[j] * t**j for j in range(1, TERMS))
            d_dt = scale * sum(j * in_t[j] * t ** (j - 1) for j in range(1, TERMS))
            d_dz = gain * sum(in_tu[j] * t**j for j in range(TERMS))
            return Nearby(z, d_dt * gmpy2.exp2(-int(cut["log2_sigma"])), d_dz)

    def renormalised(self) -> np.ndarray:
        """For the orbit of a nucleus: its series as terms[j, i]·γʲ·ζ^(k·i), scaled so that it begins ζ^k + γ."""
        cut = self.all_cuts[-1]
        with gmpy2.context(precision=64):
            gain, d_dc = from_stored(cut["d_dz"]), from_stored(cut["d_dc"])
            stretch = gmpy2.exp(gmpy2.log(gain) / (self.power - 1))
            u = complex(gmpy2.exp2(-int(cut["log2_rho"])) / (gain * stretch))
            t = complex(gmpy2.exp2(-int(cut["log2_sigma"])) / (d_dc * stretch))
        g = cut["g"]
        in_t, in_u = t ** np.arange(TERMS), u ** np.arange(g.shape[1] - 1)
        return np.column_stack([np.append(0, g[1:, 0] / g[1, 0] * in_t[:-1]), g[:, 1:] * np.outer(in_t, in_u)])

    def cuts(self, log2_reach: float) -> np.ndarray:
        """Where the skips end, for |c| up to the reach."""
        cuts = self.all_cuts
        log2_folds = np.minimum(cuts["log2_c_fold"], cuts["log2_summed_fold"] + SUMMED_SLACK_LOG2)
        fits = log2_folds + math.log2(self.power - 1) >= log2_reach + _FOLDED_LOG2
        return cuts[np.logical_and.accumulate(fits)]

    @functools.cached_property
    def _start(self) -> tuple[Program, Complex, np.ndarray]:
        """The first program, and the point and the state that it ends with."""
        walker = Walker(self.goal, self.jumps)
        pieces: list[Program] = []
        count = 0
        while not (pieces and pieces[-1].is_last) and count < _KEPT_POINTS:
            piece = walker.advance(self.length)
            pieces.append(
                piece._replace(points=piece.points.copy(), arguments=piece.arguments.copy())
            )  # less their room
            count += len(piece.operations)
        points = np.concatenate([pieces[0].points[:1], *(each.points[1:] for each in pieces)])
        operations = np.concatenate([each.operations for each in pieces])
        arguments = np.concatenate([each.arguments for each in pieces])
        return (
            pieces[-1]._replace(points=points, operations=operations, arguments=arguments),
            walker.z,
            walker.one_state,
        )

    def programs(self) -> Iterator[Program]:
        """The whole orbit in pieces. With all its jumps from the start, there is seldom more than one."""
        first, z, one_state = self._start
        yield first
        walker = Walker(self.goal, self.jumps, z, one_state)
        while walker.n < self.length and not walker.has_ended:
            yield walker.advance(self.length)

    def refined(self) -> "LongOrbit":
        """With fine series, if it is a cascade: one in which many skips end just about where they could start again."""
        cuts = self.all_cuts
        margins = cuts["log2_radius"] - self.power * log2_stored(cuts["Z"])
        levels = np.count_nonzero((margins > 0) & (margins < _AMPLE_MARGIN) & (cuts["n"] > 1))
        if levels < _FEWEST_LEVELS or not self.jumps.each:
            return self
        program = next(self.programs())
        if not program.is_last:
            return self
        cutter = Cutter(self.power, is_fine=True)
        cutter.follow(program, self.jumps, is_last=True)
        return dataclasses.replace(self, all_cuts=cutter.cuts.copy())

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_start"}
