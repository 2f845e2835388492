"""Choose jumps by cost. One is made once it would have saved about what it costs, since the last was made.

So an orbit that does not repeat itself is only walked, and making jumps never costs much more than walking has.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from deepzoom.orbit import costs
from deepzoom.orbit.goal import Goal
from deepzoom.orbit.jumps import INSIDE_LOG2, Jumps
from deepzoom.orbit.probes import TESTED_TERMS, Made, Order, log2_noise, order_for
from deepzoom.orbit.stored import log2_stored
from deepzoom.orbit.walker import Program

_FIRST_REVIEW, _REVIEW_GROWTH = 0.004 * costs.SECOND, 1.5  # the cost after which it looks again
_MOST_STARTS = 1000  # that are kept: those nearest to 0
_MOST_WATCHED = 2**16  # points of the cost so far; past this, every second one is dropped
_CANDIDATES_AN_OCTAVE = 8  # of steps

_LEAST_MARGIN = 1.0  # bits from ρ to the radius of convergence
_ROOM_LOG2 = 0.15  # in ρ, for starts a little further out than those that were seen
_LEAST_EXACT_BITS = 64  # over the noise, that a jump's circle must be, so that its terms serve as doubles
_MOST_PROBES = 400
_CAUTION = 1.06  # on their count, since too few waste them all

# The saving that is asked of a jump, as a share of its cost. Less will do once jumps have paid for themselves.
_FIRST_SAVING, _LATER_SAVING, _PAID = 2.0, 0.4, 3.0
_FUTURE = 0.5  # times the cost that was watched: so much weight has the share that a jump saves, against its own cost


@dataclass
class Planner:
    """What has been seen since the last jump was made."""

    steps: np.ndarray = field(default_factory=lambda: np.zeros(0))  # and
    costs: np.ndarray = field(default_factory=lambda: np.zeros(0))  # as in a Program
    starts: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))  # n and log₂|w| of the points nearest to 0
    review: float = _FIRST_REVIEW  # the cost to watch before the next choice
    log2_bias: float = 0.0  # by which the last jump's radius was larger than its cut's
    failed: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))  # the steps and true log₂ radius of some cuts

    @property
    def cost_to_review(self) -> float:
        return self.review - (self.costs[-1] - self.costs[0] if len(self.costs) else 0)

    def watch(self, program: Program, log2_sizes: np.ndarray, jumps: Jumps, power: int) -> None:
        self.steps = np.concatenate([self.steps, program.steps])
        self.costs = np.concatenate([self.costs, program.costs])
        if len(self.steps) > _MOST_WATCHED:
            self.steps, self.costs = (np.append(each[:-1:2], each[-1]) for each in (self.steps, self.costs))
        count = min(_MOST_STARTS, len(log2_sizes))
        nearest = np.argpartition(log2_sizes, count - 1)[:count]

        steps = program.steps_at(nearest, jumps)
        starts = np.column_stack([steps, power * log2_stored(program.points[nearest])])
        starts = np.concatenate([self.starts, starts[steps > 0]])
        self.starts = starts[np.argsort(starts[:, 1], kind="stable")[:_MOST_STARTS]]

    def _candidates(self, cuts: np.ndarray, goal: Goal) -> np.ndarray:
        """Indices of the cuts that are long enough. Of those about as long, the one before the sharpest fold."""
        shortest = costs.jump_cost(goal.bits, 1) / costs.walk_cost(goal.bits, goal.power)
        fitting = np.flatnonzero((cuts["n"] > shortest) & (cuts["n"] < self.steps[-1] - self.steps[0]))
        fitting = fitting[np.argsort(cuts["log2_next_fold"][fitting] - cuts["log2_fold"][fitting], kind="stable")]
        _, firsts = np.unique(np.floor(_CANDIDATES_AN_OCTAVE * np.log2(cuts["n"][fitting])), return_index=True)
        return fitting[firsts]

    def _log2_radii(self, cuts: np.ndarray) -> np.ndarray:
        log2_radii = cuts["log2_radius"] + self.log2_bias
        for steps, log2_radius in self.failed:
            log2_radii[cuts["n"] == steps] = log2_radius
        return log2_radii

    def choose(self, all_cuts: np.ndarray, goal: Goal, bits: int, speed_up: float, most_cost: float) -> Order | None:
        """`bits` are those of the orbit now, and `speed_up` what jumps have given it so far."""
        watched = self.costs[-1] - self.costs[0]
        self.review = _REVIEW_GROWTH * watched
        cuts = all_cuts[self._candidates(all_cuts, goal)]
        if not len(cuts):
            return None
        log2_radii = self._log2_radii(cuts)[:, None]
        starts, log2_w = self.starts[self.starts[:, 1] < log2_radii.max() - _LEAST_MARGIN].T
        if not len(starts):
            return None

        # A row for each cut. Column j is for a jump that just holds at start j, and so at all that are nearer to 0.
        noise = log2_noise(cuts, goal.bits)[:, None]
        log2_rho = np.maximum(log2_w - INSIDE_LOG2 + _ROOM_LOG2, noise + _LEAST_EXACT_BITS)
        margins = np.maximum(log2_radii - log2_rho, 1e-9)
        probes = np.ceil(_CAUTION * (log2_rho - noise) / margins) + TESTED_TERMS + 1

        ends = starts + cuts["n"][:, None]
        spent = np.interp(ends, self.steps, self.costs) - np.interp(starts, self.steps, self.costs)
        degrees = np.clip((bits + log2_w) / np.maximum(log2_radii - log2_w, _LEAST_MARGIN), 1, _MOST_PROBES)
        saved = np.minimum(np.maximum(spent - costs.jump_cost(bits, degrees), 0).cumsum(axis=1), watched)

        # A probe costs what the same steps did here, but at the full precision.
        dearer = costs.walk_cost(goal.bits, goal.power) / costs.walk_cost(bits, goal.power)
        probe_cost = dearer * np.maximum.accumulate(spent * (ends <= self.steps[-1]), axis=1)
        making = probes * (probe_cost + costs.probe_cost(goal.bits) + probes * costs.product_cost(goal.bits))

        pays = saved >= making * (_LATER_SAVING if speed_up > _PAID else _FIRST_SAVING)
        is_possible = (margins >= _LEAST_MARGIN) & (probes <= _MOST_PROBES) & (probe_cost > 0) & (making < most_cost)
        merit = np.where(pays & is_possible, saved / (making + _FUTURE * watched), 0)
        row, column = np.unravel_index(merit.argmax(), merit.shape)
        if not merit.any():
            return None
        # The count was rounded up, so the circle may as well be as large as it allows.
        degree = (probes[row, column] - TESTED_TERMS - 1) / _CAUTION
        widest = (degree * log2_radii[row, 0] + noise[row, 0]) / (degree + 1)
        return order_for(cuts[row], goal.bits, float(widest), int(probes[row, column]))

    def learn(self, order: Order, made: Made) -> None:
        if not math.isnan(made.log2_radius):
            self.log2_bias = float(np.clip(made.log2_radius - order.log2_radius, -2, 1))
        if made.jump is None:
            self.failed = np.vstack([self.failed, [order.steps, made.log2_radius]])
        else:
            self.steps = self.costs = np.zeros(0)
            self.starts = np.zeros((0, 2))
            self.review = _FIRST_REVIEW
