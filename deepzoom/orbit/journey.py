"""Finish a long orbit: piece by piece, with the series following, and with more jumps as they come to pay."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from deepzoom.kernels.numbers import ATTRACTED, GUARD_BITS
from deepzoom.orbit import costs
from deepzoom.orbit.cutting import Cutter
from deepzoom.orbit.ending import Ending
from deepzoom.orbit.gates.crawl import Crawl, crawls_in
from deepzoom.orbit.gates.finding import GateMaker, is_clearly_inside
from deepzoom.orbit.gates.gate import Gate
from deepzoom.orbit.goal import Goal
from deepzoom.orbit.long import LongOrbit
from deepzoom.orbit.planner import Planner
from deepzoom.orbit.probes import make_jump
from deepzoom.orbit.stored import log2_stored
from deepzoom.orbit.walker import PIECE_COST, Program, Walker
from deepzoom.support import checks
from deepzoom.support.bignum import log2

# With no limit, an orbit is given up once it has cost so many steps, unless it is still getting somewhere. Beside a
# neutral cycle dZ/dC gains under 4 bits while the cost doubles.
PATIENT_STEPS = 50_000_000
_PROMISING_BITS, _PROMISING_SHARE = 16, 1 / 3  # of those that are left

_GATE_SEARCH_GROWTH, _FAILED_SEARCH_WAIT = 1.3, 8
_PAST_LIMIT = 64  # steps


@dataclass
class Journey:
    goal: Goal
    walker: Walker
    cutter: Cutter
    planner: Planner = field(default_factory=Planner)
    making_cost: float = 0.0  # of the jumps
    log2_growth: float = 0.0  # of the greatest |dZ/dC| so far,
    log2_growth_before: float = 0.0  # and when the cost was half of the next figure
    doubled_steps: float = PATIENT_STEPS / 2
    next_gate_search: float = 0.0  # the cost at which to look for a gate again
    gates: tuple[Gate, ...] = ()

    @property
    def steps_walked(self) -> float:
        """That would have cost as much."""
        return (self.walker.cost + self.making_cost) / costs.walk_cost(self.goal.bits / 2, self.goal.power)

    @property
    def last_step(self) -> int:
        return self.goal.longest or checks.MAX_ITERATIONS + _PAST_LIMIT

    @property
    def share_done(self) -> float:
        """An orbit closes when its derivative has used up the precision."""
        return max(self.log2_growth / max(-self.goal.log2_spacing, 1), self.walker.n / self.last_step)

    def _is_hopeless(self) -> bool:
        if self.goal.longest or self.steps_walked < self.doubled_steps:
            return False
        gained = self.log2_growth - self.log2_growth_before
        left = -self.goal.log2_reach - self.log2_growth
        self.log2_growth_before = self.log2_growth
        self.doubled_steps *= 2
        return self.steps_walked >= PATIENT_STEPS and gained < min(_PROMISING_BITS, _PROMISING_SHARE * left)

    def _is_known(self, crawl: Crawl) -> bool:
        return any(gate.turn % crawl.period == 0 and log2(gate.centre / crawl.centre - 1) < -1 for gate in self.gates)

    def look_for_gate(self, program: Program, end: int) -> None:
        """Just before this index of the piece that the walker has gone."""
        walker, goal = self.walker, self.goal
        maker = GateMaker(goal, walker.jumps)
        for crawl in crawls_in(program, end, walker.jumps, goal.power):
            if self._is_known(crawl):
                break
            if gate := maker.gate_of(crawl):
                self.gates += (gate,)
                if goal.log2_attracted > -math.inf and is_clearly_inside(gate) and not walker.has_ended:
                    walker.state["ending"] = ATTRACTED
                if not walker.has_ended:
                    turn_cost = np.ptp(program.costs) / np.ptp(program.steps) * gate.turn
                    maker.add_jumps(gate, turn_cost, self.last_step - walker.n)
                break
        walker.jumps = maker.jumps
        self.making_cost += maker.cost
        self.next_gate_search = _GATE_SEARCH_GROWTH * walker.cost + _FAILED_SEARCH_WAIT * maker.cost * (not self.gates)

    def follow(self, program: Program) -> None:
        """Take note of the piece that the walker has just gone."""
        jumps = self.walker.jumps
        self.planner.watch(program, self.cutter.follow(program, jumps), jumps, self.goal.power)
        self.cutter.forget_under(self.goal.log2_spacing - GUARD_BITS)
        self.log2_growth = max(self.log2_growth, float(log2_stored(self.walker.state["last_d_dc"])))

    def _review(self) -> None:
        walker, goal = self.walker, self.goal
        bits = int(walker.state["bits"])
        rest = (self.last_step - walker.n) * (self.planner.costs[-1] - self.planner.costs[0])
        rest /= self.planner.steps[-1] - self.planner.steps[0]
        if order := self.planner.choose(self.cutter.cuts, goal, bits, walker.n / self.steps_walked, rest):
            made = make_jump(goal, walker.jumps, order)
            self.making_cost += made.cost
            self.planner.learn(order, made)
            if made.jump:
                walker.jumps = walker.jumps.plus(made.jump)

    def finish(self, after_piece: Callable[["Journey"], object]) -> LongOrbit:
        walker = self.walker
        while walker.n < self.last_step and not walker.has_ended and not self._is_hopeless():
            if self.planner.cost_to_review <= 0:
                self._review()
            program = walker.advance(self.last_step, min(math.ceil(self.planner.cost_to_review), PIECE_COST))
            self.follow(program)
            if walker.cost > self.next_gate_search:
                self.look_for_gate(program, len(program.points))
            after_piece(self)
        self.cutter.follow(walker.advance(walker.n), walker.jumps, is_last=True)
        return LongOrbit(
            **Ending.fields_of(walker.state, walker.z),
            goal=self.goal,
            all_cuts=self.cutter.cuts.copy(),
            jumps=walker.jumps,
            steps_walked=self.steps_walked,
            gates=self.gates,
        )
