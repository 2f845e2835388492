"""Carry the series in doubles along an orbit, and gather its cuts."""

import math

import numpy as np

from deepzoom.kernels.numbers import ZERO_EXPONENT
from deepzoom.kernels.series import FinePass, SeriesPass, pass_over_points, pass_over_program
from deepzoom.orbit.jumps import Jumps
from deepzoom.orbit.walker import Program
from deepzoom.support import cancellation, progress

_STEPS_A_CALL = 40_000  # hundredths of a second, even if every one bends the series
_FIRST_LOG2_RADIUS = 4  # larger than the set
_FAR_LONGER = 1.25
_FIRST_ROOM = 16  # cuts


class Cutter:
    """It starts before the first step, with the series of w itself."""

    def __init__(self, power: int, is_fine: bool = False) -> None:
        self.one_state = (FinePass if is_fine else SeriesPass).zeros()
        self.state = self.one_state[0]
        self.state["power"] = power
        self.state["log2_power_factor"] = math.log2(power - 1)
        self.state["log2_reach"] = math.inf
        self.state["far_longer"] = _FAR_LONGER
        self.series = self.state["series"]
        self.series["g"][0, 1] = 1
        self.series["d_dc"] = (0, ZERO_EXPONENT)
        self.series["d_dz"] = (1, 0)
        self.series["closest"]["log2_size"] = np.inf
        for name in ("log2_rho", "log2_sigma", "log2_fold", "log2_c_fold", "log2_summed_fold", "log2_next_fold"):
            self.series[name] = _FIRST_LOG2_RADIUS
        self._cuts = np.zeros(_FIRST_ROOM, self.series.dtype)

    @property
    def cuts(self) -> np.ndarray:
        return self._cuts[: self.state["cuts"]]

    def resume(self, one_state: np.ndarray, cuts: np.ndarray) -> None:
        self.one_state[:] = one_state
        self.state["cuts"] = len(cuts)
        self._cuts = cuts

    def forget_under(self, log2_c: float) -> None:
        """Drop the cuts that hold only for a smaller |c|. An orbit that never closes would add them for ever."""
        self.state["cuts"] = np.searchsorted(-self.cuts["log2_c_fold"], -log2_c)

    def room(self) -> np.ndarray:
        """The cuts, with space for more."""
        if self.state["cuts"] == len(self._cuts):
            self._cuts = np.concatenate([self._cuts, np.zeros(len(self._cuts) + _FIRST_ROOM, self.series.dtype)])
        return self._cuts

    def follow(self, program: Program, jumps: Jumps, is_last: bool = False) -> np.ndarray:
        """Returns roughly log₂|Z| where each operation starts."""
        log2_sizes = np.empty(len(program.operations), np.float32)
        for start in range(0, len(log2_sizes) or 1, _STEPS_A_CALL):
            cancellation.check()
            points, operations = program.points[start:], program.operations[start : start + _STEPS_A_CALL]
            arguments, sizes = program.arguments[start:], log2_sizes[start:]
            ends = is_last and start + _STEPS_A_CALL >= len(log2_sizes)
            self.state["index"] = 0
            while self.state["index"] < len(operations) + ends:
                room = self.room()
                pass_over_program(self.one_state, points, operations, arguments, ends, jumps.table, room, sizes)
        return log2_sizes


def cuts_of_points(points: np.ndarray, power: int, log2_reach: float) -> np.ndarray:
    """Of a stored orbit, with only the terms that |c| up to the reach needs."""
    cutter = Cutter(power)
    state = cutter.state
    state["log2_reach"] = log2_reach
    state["far_longer"] = math.inf
    state["index"] = cutter.series["n"] = 1  # z₁ = C + w + c
    cutter.series["d_dc"] = (1, 0)
    with progress.stage("Skips", len(points)) as advance:
        while state["index"] < len(points):
            pass_over_points(cutter.one_state, points, min(state["index"] + _STEPS_A_CALL, len(points)), cutter.room())
            advance(state["index"])
    return cutter.cuts
