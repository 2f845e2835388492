"""Plain perturbation with rebasing, one pixel and one step at a time, with wide exponents.

Slow, and sound at any depth. It takes the rare pixel that the skips could not resolve.
"""

import cmath
import math

import numpy as np

from deepzoom.kernels.numbers import (
    ZERO_EXPONENT,
    StoredWide,
    keep,
    magnitude,
    narrow,
    power_change,
    recall,
    slope,
    squared_modulus,
    tidy,
    wide,
)
from deepzoom.kernels.pixels.job import LAST_TURN, PHASE_RADIUS, UNDECIDED, Job, Output
from deepzoom.kernels.simd import Record, kernel


class Walk(Record):
    """Where the work on a list of points has got to."""

    z: StoredWide
    dz: StoredWide
    n: int
    index: int
    pixel: int
    turns: float
    has_phase: int


@kernel
def advance_walk(
    jobs: np.ndarray,
    orbit: np.ndarray,
    points: np.ndarray,
    walks: np.ndarray,
    output: Output,
    budget: int,
) -> int:
    """Take up to `budget` steps, from where the walk stands. Returns how many it took."""
    job: Job = jobs[0]
    walk: Walk = walks[0]
    taken = 0
    times, distances, directions, phases = output
    dc = wide(job.spacing, job.unit_exponent)
    while walk.pixel < len(points) and taken < budget:
        c = tidy(points[walk.pixel], job.unit_exponent)
        z, dz = recall(walk.z), recall(walk.dz)
        if walk.n == 0:
            z = dz = wide(0, ZERO_EXPONENT)
        Z = recall(orbit[walk.index])
        dz = slope(Z + z, job.power) * dz + dc
        z = power_change(Z, z, job.power) + c
        walk.n, walk.index, taken = walk.n + 1, walk.index + 1, taken + 1
        whole = recall(orbit[walk.index]) + z
        if walk.index == len(orbit) - 1 or magnitude(whole) < magnitude(z):
            z, walk.index = whole, 0
        keep(walk.z, z)
        keep(walk.dz, dz)

        size = squared_modulus(narrow(whole, 0))
        if len(phases) and not walk.has_phase and size > min(job.bailout, PHASE_RADIUS**2):
            walk.has_phase = True
            walk.turns = cmath.phase(whole.mantissa) / math.tau * (1 if size > PHASE_RADIUS**2 else job.power)
        if size > job.bailout or walk.n >= job.last_step:
            times[walk.pixel], distances[walk.pixel], directions[walk.pixel] = np.inf, UNDECIDED, 0
            log_modulus = 0.5 * math.log(size)
            time = walk.n - math.log(log_modulus) / math.log(job.power)
            if size > job.bailout and time <= job.limit:
                outward = whole / dz
                times[walk.pixel], distances[walk.pixel] = time, log_modulus * abs(narrow(outward, 0))
                directions[walk.pixel] = cmath.phase(outward.mantissa * job.turn)
            if len(phases):
                phases[walk.pixel] = min(walk.turns % 1, LAST_TURN) if times[walk.pixel] < np.inf else 0.0
            walk.n, walk.index, walk.has_phase, walk.pixel = 0, 0, False, walk.pixel + 1
    return taken
