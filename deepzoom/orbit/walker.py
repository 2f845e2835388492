"""Take an orbit on by jumps where they hold, and by plain steps elsewhere."""

import math
from typing import NamedTuple

import gmpy2
import numpy as np

from deepzoom.kernels.numbers import NEAR, RUNNING, ZERO_EXPONENT, StoredFloatExp
from deepzoom.kernels.series import NO_JUMP, record_jump
from deepzoom.orbit import costs
from deepzoom.orbit.goal import Goal
from deepzoom.orbit.jumps import Jumps, longest_of
from deepzoom.orbit.steppers import stepper_for
from deepzoom.orbit.stored import to_stored
from deepzoom.support import cancellation
from deepzoom.support.bignum import Complex, raised

PIECE_COST = 0.05 * costs.SECOND  # so that an orbit can be interrupted
_MOST_POINTS = 2**18  # in a piece
_DOUBLE_RANGE = 200  # bits
_ROUGH = gmpy2.context(precision=53)


def _log2_of(stored: tuple[complex, int]) -> float:
    mantissa, exponent = stored
    return math.log2(abs(mantissa)) + exponent if mantissa else ZERO_EXPONENT


class Program(NamedTuple):
    """A piece of an orbit: the points that it stopped at, and how it went from each to the next."""

    points: np.ndarray  # StoredFloatExp. The last is the first of the next piece
    operations: np.ndarray  # a jump's index, or NO_JUMP
    arguments: np.ndarray  # StoredFloatExp, for those that are jumps. Empty if the orbit has none
    is_last: bool
    steps: np.ndarray  # n, at each point where the cost of a step changes,
    costs: np.ndarray  # and the cost so far there

    @classmethod
    def of_steps(cls, points: np.ndarray, is_last: bool, cost: float = 0.0) -> "Program":
        """The start of an orbit, with no jumps."""
        length = len(points) - 1
        return cls(
            points,
            np.full(length, NO_JUMP, np.int32),
            points[:0],
            is_last,
            np.array([0.0, length]),
            np.array([0.0, cost]),
        )

    def steps_at(self, indices: np.ndarray, jumps: Jumps) -> np.ndarray:
        """n at some of its points."""
        jumped_at = np.flatnonzero(self.operations != NO_JUMP)
        passed_over = np.cumsum([0, *(jumps.table.records["steps"][self.operations[jumped_at]] - 1)])
        return int(self.steps[0]) + indices + passed_over[np.searchsorted(jumped_at, indices)]


class Walker:
    def __init__(self, goal: Goal, jumps: Jumps, z: Complex | None = None, one_state: np.ndarray | None = None) -> None:
        """From 0, which it leaves by a plain step; or from z, as Z₀ or as the point that a state has reached."""
        self.jumps = jumps
        self.one_state = goal.first_state()
        self.state = self.one_state[0]
        self.cost = 0.0
        self._power = goal.power
        self._stepper = stepper_for(goal.c, self.one_state)
        self._z: Complex | None = gmpy2.mpc(0) if z is None else z  # None while the stepper has it
        self._point = to_stored(self._z)
        if one_state is not None:
            self.one_state[:] = one_state

    @property
    def n(self) -> int:
        return int(self.state["n"])

    @property
    def has_ended(self) -> bool:
        return bool(self.state["ending"] != RUNNING)

    @property
    def z(self) -> Complex:
        return self._stepper.last() if self._z is None else self._z

    def _choose(self, most_steps: int) -> int:
        """The longest jump that holds here, or NO_JUMP."""
        mantissa, exponent = self._point
        if not mantissa and not self.n:  # skips are to be cut at the points that a jump from 0 would pass over
            return NO_JUMP
        log2_size = _log2_of(self._point)
        longest = longest_of(self.jumps.from_zero, self._power * log2_size, most_steps)
        for centre, log2_largest, choices in self.jumps.from_centres:
            rough_mantissa, rough_exponent = to_stored(centre)
            if abs(exponent - rough_exponent) < _DOUBLE_RANGE:
                apart = abs(mantissa * 2.0 ** (exponent - rough_exponent) - rough_mantissa)
                if apart < 2.0 ** (log2_largest - rough_exponent):
                    log2_argument = _log2_of(to_stored(_ROUGH.sub(self._take_z(), centre)))
                    longest = max(longest, longest_of(choices, log2_argument, most_steps))
        return longest[1]

    def _take_z(self) -> Complex:
        if self._z is None:
            self._z = self._stepper.last()
            self.cost += costs.restart_cost(int(self.state["bits"]))
        return self._z

    def _jump(self, index: int, points: np.ndarray, arguments: np.ndarray) -> None:
        jump = self.jumps.each[index]
        at = int(self.state["index"])
        bits = int(self.state["bits"])
        z = self._take_z()
        with jump.context(bits):
            argument = raised(z, self._power) if jump.centre is None else z - jump.centre
            arguments[at] = stored = to_stored(argument)
            # The bits are those of w, which moves by about z^(k−1) times as much as z.
            argument_bits = bits if jump.centre is None else bits + (self._power - 1) * _log2_of(self._point)
            degree = jump.degree_for(_log2_of(stored), argument_bits)
            self._z = jump.value_at(argument, degree)
        self.cost += costs.jump_cost(bits, degree)
        points[at + 1] = to_stored(self._z)
        record_jump(self.one_state, self.jumps.table, index, points, arguments)

    def _step(self, points: np.ndarray, last_step: int, most_cost: float) -> None:
        """Until a jump may hold."""
        if self._z is not None:
            self._stepper.restart(self._z)
            self._z = None
        first = int(self.state["index"])
        step_cost = costs.walk_cost(int(self.state["bits"]), self._power)
        count = min(last_step - self.n, math.ceil((most_cost - self.cost) / step_cost), len(points) - 1 - first)
        self._stepper.extend(points, first + count)
        self.cost += costs.PAUSE_COST + step_cost * (int(self.state["index"]) - first)

    def advance(self, last_step: int, cost: float = PIECE_COST) -> Program:
        """The next piece, of about that cost. It ends with the orbit, and never passes `last_step`."""
        cancellation.check()
        state = self.state
        state["index"] = 0
        self.jumps.set_pauses(state)
        points = np.empty(min(last_step - self.n, _MOST_POINTS) + 1, StoredFloatExp.dtype())
        points[0] = self._point
        arguments = np.empty(len(points) if self.jumps.each else 0, points.dtype)
        most_cost = self.cost + cost
        jumps_at = {}
        timeline = [(self.n, self.cost)]
        index = 0
        while (n := self.n) < last_step and self.cost < most_cost and index < len(points) - 1 and not self.has_ended:
            jump = self._choose(last_step - n)
            if jump == NO_JUMP:
                self._step(points, last_step, most_cost)
            else:
                jumps_at[index] = jump
                self._jump(jump, points, arguments)
            if state["ending"] == NEAR:
                state["ending"] = RUNNING
            index = int(state["index"])
            self._point = points[index].item()
            timeline.append((self.n, self.cost))

        operations = np.full(index, NO_JUMP, np.int32)
        operations[list(jumps_at)] = list(jumps_at.values())
        return Program(
            points[: index + 1],
            operations,
            arguments[:index],
            self.has_ended or self.n == last_step,
            *np.array(timeline).T,
        )
