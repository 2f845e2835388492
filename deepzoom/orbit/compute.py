"""Compute one orbit at full precision, in pieces short enough to interrupt."""

from collections.abc import Callable

import numpy as np

from deepzoom.kernels.numbers import RUNNING, ZERO_EXPONENT, StoredFloatExp
from deepzoom.orbit import costs
from deepzoom.orbit.cutting import Cutter
from deepzoom.orbit.ending import Ending
from deepzoom.orbit.gates.crawl import crawls_in
from deepzoom.orbit.goal import Goal
from deepzoom.orbit.journey import PATIENT_STEPS, Journey
from deepzoom.orbit.jumps import Jumps
from deepzoom.orbit.long import LongOrbit
from deepzoom.orbit.steppers import stepper_for
from deepzoom.orbit.walked import WalkedOrbit
from deepzoom.orbit.walker import Program, Walker
from deepzoom.support import checks, progress

Orbit = WalkedOrbit | LongOrbit

# An orbit is long past so many steps, or such a cost. It is then worth the kernels that jumps need.
_LONG_STEPS, _LONG_COST = 2**20, 0.25 * costs.SECOND
_LEAST_LONG_STEPS = 2**11
_LONG_COST_FOR_PIXELS = 0.06 * costs.SECOND  # which need the series anyway
# In a shallow view, only a cascade or a neutral cycle makes an orbit even this long, and pixels need to know of it.
_SHALLOW_BITS, _LONG_STEPS_IF_SHALLOW = 128, 2**16
_SHORTEST_CRAWL, _CRAWL_LOG2 = 600, -7  # steps, and the dip in |dZ/dZ₁|


def _walk(goal: Goal, longest: int, advance: progress.Advance) -> tuple[WalkedOrbit, np.ndarray]:
    """And the state that it ends with."""
    one_state = goal.first_state()
    state = one_state[0]
    bits = goal.bits
    stepper = stepper_for(goal.c, one_state)
    points = StoredFloatExp.zeros()
    points[0] = (0, ZERO_EXPONENT)
    steps_a_call = max(1, int(3e11 / (goal.power.bit_length() * (bits + 1500) ** 2)))  # well under a second
    done = 0.0
    while state["n"] < longest and state["ending"] == RUNNING:
        until = min(int(state["n"]) + min(steps_a_call, 1000 + len(points)), longest)
        if until >= len(points):
            checks.memory(f"an orbit of over {until:,} steps", 1.25 * until * points.itemsize)
            points.resize(min(until + until // 4, longest) + 1, refcheck=False)
        stepper.extend(points, until)
        # An orbit closes when its derivative has used up the precision.
        done = max(done, 1 - state["bits"] / bits, state["n"] / (goal.longest or PATIENT_STEPS))
        advance(done)
    points.resize(state["n"] + 1, refcheck=False)
    return WalkedOrbit(**Ending.fields_of(state, stepper.last()), points=points), one_state


def walk_orbit(goal: Goal) -> WalkedOrbit:
    """Step by step, with every point kept, however long it is."""
    with progress.stage("Orbit", 1.0) as advance:
        return _walk(goal, goal.longest or PATIENT_STEPS, advance)[0]


def _long_steps(goal: Goal) -> int:
    most = _LONG_STEPS_IF_SHALLOW if goal.is_for_pixels and goal.bits <= _SHALLOW_BITS else _LONG_STEPS
    cost = _LONG_COST_FOR_PIXELS if goal.is_for_pixels else _LONG_COST
    return min(max(int(cost / costs.step_cost(goal.bits, goal.power)), _LEAST_LONG_STEPS), most)


def _set_out(goal: Goal, start: WalkedOrbit, one_state: np.ndarray) -> Journey:
    walker = Walker(goal, Jumps(), start.last, one_state)
    walker.cost = start.length * costs.walk_cost(goal.bits, goal.power)
    journey = Journey(goal, walker, Cutter(goal.power))
    program = Program.of_steps(start.points, False, walker.cost)
    journey.follow(program)
    if goal.is_for_pixels:  # else only a crawl that goes on is worth the search
        journey.look_for_gate(program, _slowest_index(one_state))
    return journey


def _slowest_index(one_state: np.ndarray) -> int:
    return int(one_state["least_gain_index"][0])


def _may_pass_a_gate(goal: Goal, orbit: WalkedOrbit, one_state: np.ndarray) -> bool:
    if not goal.is_for_pixels or orbit.length < _SHORTEST_CRAWL or one_state["log2_least_gain"][0] > _CRAWL_LOG2:
        return False
    return any(crawls_in(next(orbit.programs()), _slowest_index(one_state), orbit.jumps, goal.power))


def compute_orbit(
    goal: Goal, resumed: Journey | None = None, checkpoint: Callable[[Journey], object] = lambda _: None
) -> Orbit:
    """By jumps wherever those are cheaper. A long orbit is shown to `checkpoint` often, and can go on from there."""
    with progress.stage("Orbit", 1.0) as advance:
        if resumed is None:
            long_steps = _long_steps(goal)
            start, one_state = _walk(goal, min(long_steps, goal.longest or long_steps), advance)
            is_whole = not start.is_cut_short or start.length == goal.longest
            if is_whole and not goal.needs_series and not _may_pass_a_gate(goal, start, one_state):
                return start
            resumed = _set_out(goal, start, one_state)
            del start

        def after_piece(journey: Journey) -> None:
            checkpoint(journey)
            advance(min(journey.share_done, 1))

        return resumed.finish(after_piece)
