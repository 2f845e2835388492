"""Show which MAYBE_INSIDE samples are inside. Their orbits contract, but too slowly to wait for."""

import numpy as np

from deepzoom.engine.running.pixel_loop import Runner
from deepzoom.kernels.pixels import find_attractors
from deepzoom.kernels.simd import WIDTH
from deepzoom.support import workers

MOST_PERIODS = 2**20  # so that one packet takes well under a second
_COST_A_PERIOD = 10  # that is looked through, with Newton's method after
_STEPS_A_CALL = 2**21  # lane steps, before Newton's method


def are_inside(runner: Runner, points: np.ndarray, periods: int) -> np.ndarray:
    """Which points have an attracting cycle, of up to so many periods of the plan's chart."""
    plan = runner.plan
    assert plan.cycle_chart is not None
    chart = plan.cycle_chart
    offsets = (points - plan.offset) * chart.c_gain
    is_gated = plan.gate.may_pass(points - plan.offset) if plan.gate else np.zeros(len(points), bool)
    in_chart = np.flatnonzero((abs(offsets) <= chart.largest_x) & ~is_gated)
    runner.check_budget(_COST_A_PERIOD * int(np.count_nonzero(~is_gated)) * periods)
    inside = np.zeros(len(points), bool)
    at_once = WIDTH * max(_STEPS_A_CALL // (WIDTH * periods), 1)

    def search(start: int) -> None:
        indices = in_chart[start : start + at_once]
        x = np.pad(offsets[indices], (0, -len(indices) % WIDTH), "edge")
        scratch = np.empty(2 * WIDTH * chart.terms.shape[1])
        verdicts = np.empty(len(x))
        parts = np.array([x.real, x.imag])
        find_attractors(chart.terms, chart.largest_w, plan.reference.power, parts, periods, scratch, verdicts)
        inside[indices] = verdicts[: len(indices)]

    workers.each(search, range(0, len(in_chart), at_once), runner.threads)
    runner.stats.search_cost += _COST_A_PERIOD * len(in_chart) * periods
    return inside
