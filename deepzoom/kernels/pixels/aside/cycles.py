"""Atom periods, and the attracting cycles of interior points. One point at a time, through the skips."""

import math

import numpy as np

from deepzoom.kernels.numbers import (
    ZERO_EXPONENT,
    StoredWide,
    Wide,
    keep,
    magnitude,
    narrow,
    raised,
    recall,
    squared_modulus,
    tidy,
    wide,
)
from deepzoom.kernels.pixels.aside.jets import Jet, apply, choose, iterate, start_at
from deepzoom.kernels.pixels.job import Job
from deepzoom.kernels.pixels.table import Table
from deepzoom.kernels.simd import Record, inline, kernel


class Cycle(Record):
    """What is found for one point."""

    atom: int
    period: int
    distance: float
    modulus: float


class CycleSearch(Record):
    """Where the work on a list of points has got to."""

    point: int
    n: int
    z: StoredWide
    least: StoredWide


_NEWTON_STEPS = 64
_CLOSED_LOG2 = -30.0
_HAIR_LOG2 = -16.0  # of a pixel; at a nucleus, w and the multiplier are too near 0 to give a scale


@inline
def _closes(w: Wide, jet: Jet, log2_slack: float) -> bool:
    """Whether the jet ends where it began: on the scale at which it bends, or for a c a hair away."""
    bending = log2_slack + max(magnitude(w), magnitude(jet.by_z) - magnitude(jet.by_zz))
    return magnitude(jet.value - w) < max(bending, magnitude(jet.by_c) + _HAIR_LOG2)


@inline
def _attracting(job: Job, table: Table, c: complex, deepest: int, w: Wide, period: int) -> tuple[bool, Wide, Jet]:
    """Newton's method for a periodic point near w. True if it finds one that attracts."""
    jet = start_at(w)
    for _ in range(_NEWTON_STEPS):
        jet = iterate(job, table, c, deepest, w, period)
        if not magnitude(jet.by_z) < 10:
            break
        if _closes(w, jet, _CLOSED_LOG2):
            return squared_modulus(narrow(jet.by_z, 0)) < 1, w, jet
        w = w - (jet.value - w) / (jet.by_z - wide(1, 0))
    return False, w, jet


@inline
def _try_period(job: Job, table: Table, c: complex, deepest: int, z: Wide, n: int, cycle: Cycle) -> None:
    found, w, jet = _attracting(job, table, c, deepest, z, n)
    if not found:
        return
    rest, factor = n, 2  # the true period may be a divisor, if a skip passed over it
    while rest > 1:
        factor = factor if factor * factor <= rest else rest
        if rest % factor:
            factor += 1
            continue
        rest //= factor
        shorter = iterate(job, table, c, deepest, w, n // factor)
        if _closes(w, shorter, _CLOSED_LOG2 / 2):
            n, jet = n // factor, shorter
    size = squared_modulus(narrow(jet.by_z, 0))
    rate = (jet.by_cz + jet.by_zz * jet.by_c / (wide(1, 0) - jet.by_z)) * job.spacing
    cycle.atom, cycle.period, cycle.modulus = n, n, math.sqrt(size)
    cycle.distance = (1 - size) / abs(narrow(rate, 0))


@kernel
def advance_cycles(
    jobs: np.ndarray,
    table: Table,
    points: np.ndarray,
    inside: np.ndarray,
    cycles: np.ndarray,
    searches: np.ndarray,
    budget: int,
) -> None:
    """Follow each point's nearest returns to 0. For one marked `inside`, try each as its period."""
    job: Job = jobs[0]
    search: CycleSearch = searches[0]
    for _ in range(budget):
        if search.point == len(points):
            return
        c, cycle, deepest = points[search.point], cycles[search.point], len(table.skips) - 1
        while deepest >= 0 and squared_modulus(c) > table.reach[deepest]:
            deepest -= 1
        n, z, least = search.n, recall(search.z), recall(search.least)
        if n == 0:
            z, least = wide(0, ZERO_EXPONENT), wide(1, 1000)
        if n == 0 and deepest >= 0 and table.skips[deepest].nearest.n:
            # Later skips start nearer to 0 than anything that they pass over; only the first does not.
            nearest = table.skips[deepest].nearest
            least, cycle.atom = recall(nearest.Z) + recall(nearest.by_c) * tidy(c, job.unit_exponent), nearest.n
            if inside[search.point]:
                _try_period(job, table, c, deepest, least, nearest.n, cycle)

        ended = cycle.period > 0
        for _step in range(0 if ended else 64):
            index = choose(job, table, z, deepest, int(job.last_step))
            z = apply(job, table, index, c, raised(z, job.power)).value
            n += int(table.skips[index].steps) if index >= 0 else 1
            if magnitude(z) < magnitude(least) + 0.1 and squared_modulus(narrow(z / least, 0)) < 1:
                least, cycle.atom = z, n
                if inside[search.point]:
                    _try_period(job, table, c, deepest, z, n, cycle)
            ended = cycle.period > 0 or n >= job.limit or not squared_modulus(narrow(z, 0)) <= job.bailout
            if ended:
                break
        keep(search.z, z)
        keep(search.least, least)
        search.n, search.point = 0 if ended else n, search.point + ended
