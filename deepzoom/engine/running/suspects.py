"""Decide which suspects are inside: samples whose orbits contract, but too slowly to wait for."""

import numpy as np

from deepzoom import workers
from deepzoom.engine.plan import Plan
from deepzoom.engine.stats import Stats
from deepzoom.kernels.pixels import attracted
from deepzoom.kernels.simd import WIDTH

MOST_PERIODS = 2**20  # so that one packet takes well under a second
_SEARCH_WORK = 10  # plain steps for each period that is looked through, with Newton's method after
_PIECE = 2**21  # lane steps for one call, before Newton's method


def search_work(count: int, periods: int) -> int:
    return _SEARCH_WORK * count * periods


def have_attractors(plan: Plan, points: np.ndarray, periods: int, threads: int, stats: Stats) -> np.ndarray:
    """Which points are shown to be inside, by a search of so many of the chart's periods."""
    assert plan.cycle_chart is not None
    chart, terms = plan.cycle_chart
    offsets = (points - plan.offset) * chart.c_gain
    charted = np.flatnonzero(abs(offsets) <= chart.reach)
    inside, count = np.zeros(len(points), bool), WIDTH * max(_PIECE // (WIDTH * periods), 1)

    def examine(start: int) -> None:
        part = charted[start : start + count]
        x = np.pad(offsets[part], (0, -len(part) % WIDTH), "edge")
        scratch, verdicts = np.empty(2 * WIDTH * len(terms)), np.empty(len(x))
        xs = np.array([x.real, x.imag])
        attracted(terms, chart.widest, plan.reference.power, xs, periods, scratch, verdicts)
        inside[part] = verdicts[: len(part)]

    workers.each(examine, range(0, len(charted), count), threads)
    stats.searching += search_work(len(charted), periods)
    return inside
