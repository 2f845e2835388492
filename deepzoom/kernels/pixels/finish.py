"""Turn ended orbits into escape times and distances."""

import math

import numpy as np

from deepzoom.kernels.numbers import LN2, log, phase
from deepzoom.kernels.pixels.job import (
    COARSEST_LOG2,
    ESCAPED_LOG2,
    LAST_TURN,
    PHASE_RADIUS,
    SUSPECT,
    UNDECIDED,
    UNRESOLVED,
    Job,
    Output,
    Tally,
)
from deepzoom.kernels.pixels.packet import (
    COUNT_FIELD,
    IN_PLANE,
    PLACE_FIELD,
    RECORD,
    ROW,
    Orbits,
    load_orbits,
    load_pixels,
    store_point,
)
from deepzoom.kernels.pixels.step import is_attracted, is_suspect, plain_step
from deepzoom.kernels.simd import (
    WIDTH,
    Lanes,
    exponent,
    inline,
    join,
    maximum,
    minimum,
    muladd,
    norm,
    power_of_two,
    sqrt,
    store,
    where,
)

_FLAT_LOG2 = 34.0  # with |z/dz| under the distance times this, rounding does not show
_SURELY_ESCAPING = 256.0**2  # on |z|²: one step from here passes any bailout
_SLACK = 1e-6  # `route` has its own, rougher logarithm
_TIMES, _DISTANCES, _DIRECTIONS, _PHASES = (ROW * (RECORD + each) for each in range(4))  # in the batch's spare rows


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
def _take_phase(job: Job, power: int, batch: np.ndarray, at: int) -> None:
    """The loop has stopped near the phase's radius. Note the phase, and take the step to the bailout if one is left."""
    orbits, plane = load_orbits(batch, at), job.plane
    factor = power_of_two(orbits.scale)
    z, dz, c = orbits.z * factor, orbits.dz * factor, muladd(load_pixels(batch, at).c, plane.c_gain, plane.c_base)
    size = norm(z)
    is_short = (size <= job.bailout) & (size > _SURELY_ESCAPING) & (orbits.coarseness < IN_PLANE)
    later, later_dz = plain_step(
        where(is_short, z, z * (1.0 / sqrt(size))), dz, where(is_short, c, c * 0.0), plane.dc, power
    )
    turns = phase(where(size > PHASE_RADIUS**2, z, later)) * (1 / math.tau)
    store(batch, _PHASES + at, minimum(where(turns < 0.0, turns + 1.0, turns), LAST_TURN))
    store_point(
        batch,
        at,
        where(is_short, later, orbits.z),
        where(is_short, later_dz, orbits.dz),
        where(is_short, 0.0, orbits.scale),
    )
    store(batch, COUNT_FIELD * ROW + at, orbits.n + where(is_short, 1.0, 0.0))


@inline
def finish(job: Job, tally: Tally, power: int, batch: np.ndarray, count: int, output: Output, kept: np.ndarray) -> int:
    """Write a batch's results, and keep the records of those that may go on. Returns how many they are."""
    times, distances, directions, phases = output
    for at in range(0, count if len(phases) else 0, WIDTH):
        _take_phase(job, power, batch, at)
    for at in range(0, count, WIDTH):
        time, distance, direction = _outcome(job, load_orbits(batch, at))
        store(batch, _TIMES + at, time)
        store(batch, _DISTANCES + at, distance)
        store(batch, _DIRECTIONS + at, direction)
    for at in range(count if len(phases) else 0):
        has_escaped = batch[_TIMES + at] < np.inf
        phases[np.uint64(np.int64(batch[PLACE_FIELD * ROW + at]))] = batch[_PHASES + at] if has_escaped else 0.0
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
