"""Turn ended orbits into escape times and distances."""

import math

import numpy as np

from deepzoom.kernels.numbers import LN2, log, phase
from deepzoom.kernels.pixels.job import COARSEST_LOG2, ESCAPED_LOG2, SUSPECT, UNDECIDED, UNRESOLVED, Job, Output, Tally
from deepzoom.kernels.pixels.packet import IN_PLANE, PLACE_FIELD, RECORD, ROW, Orbits, load_orbits
from deepzoom.kernels.pixels.step import is_attracted, is_suspect
from deepzoom.kernels.simd import (
    WIDTH,
    Lanes,
    exponent,
    inline,
    join,
    maximum,
    muladd,
    norm,
    sqrt,
    store,
    where,
)

_FLAT_LOG2 = 34.0  # with |z/dz| under the distance times this, rounding does not show
_SLACK = 1e-6  # `route` has its own, rougher logarithm
_TIMES, _DISTANCES, _DIRECTIONS = (ROW * (RECORD + each) for each in range(3))  # in the batch's spare rows


@inline
def _outcome(job: Job, orbits: Orbits) -> tuple[Lanes, Lanes, Lanes]:
    """The escape time, the distance or a mark, and the direction."""
    size = norm(orbits.z)
    log_modulus = muladd(orbits.scale, LN2, 0.5 * log(size))
    time = orbits.n - log(log_modulus) * (1 / math.log(job.power))
    distance = maximum(log_modulus * sqrt(size / norm(orbits.dz)), 0.0)

    escaped = (log_modulus * (job.power / LN2) > ESCAPED_LOG2 - _SLACK) & (orbits.coarseness < IN_PLANE)
    in_time = escaped & (time <= job.limit)
    # Rounding matters unless the set is so far away that the picture is flat.
    coarseness = maximum(orbits.coarseness, job.least_coarseness)
    unresolved = (coarseness > COARSEST_LOG2) & (maximum(exponent(distance), 0.0) < coarseness - _FLAT_LOG2)
    inside = ~escaped & is_attracted(orbits.expansion, orbits.n)
    doubt = where(~escaped & is_suspect(job, orbits.expansion, orbits.n), SUSPECT, UNDECIDED)
    distance = where(in_time, where(unresolved, UNRESOLVED, distance), where(inside, 0.0, doubt))
    outward = orbits.z * join(orbits.dz.real, -orbits.dz.imag) * job.turn
    return where(in_time, time, np.inf), distance, where(in_time, phase(outward), 0.0)


@inline
def finish(job: Job, tally: Tally, batch: np.ndarray, count: int, output: Output, kept: np.ndarray) -> int:
    """Write a batch's results, and keep the records of those that may go on. Returns how many they are."""
    for at in range(0, count, WIDTH):
        time, distance, direction = _outcome(job, load_orbits(batch, at))
        store(batch, _TIMES + at, time)
        store(batch, _DISTANCES + at, distance)
        store(batch, _DIRECTIONS + at, direction)
    times, distances, directions = output
    marked = 0
    for at in range(count):
        place, distance = np.uint64(np.int64(batch[PLACE_FIELD * ROW + at])), batch[_DISTANCES + at]
        times[place], distances[place], directions[place] = batch[_TIMES + at], distance, batch[_DIRECTIONS + at]
        if distance < 0.0:
            tally.unsettled += 1
            if distance != UNDECIDED or job.goes_on:
                for field in range(RECORD):
                    kept[marked, field] = batch[field * ROW + at]
                marked += 1
    tally.finished += count
    return marked
