"""Turn ended orbits into escape times and distances."""

import math

import numpy as np

from deepzoom.kernels.numbers import LN2, log, phase
from deepzoom.kernels.pixels.job import SUSPECT, UNDECIDED, UNRESOLVED, Job, Output, Tally
from deepzoom.kernels.pixels.packet import Orbits, Pixels
from deepzoom.kernels.pixels.step import is_attracted, is_suspect
from deepzoom.kernels.simd import (
    WIDTH,
    Mask,
    count,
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

# With |z/dz| past this, rounding z moves a pixel by over 2^−15 of its width.
_COARSEST_LOG2 = 38.0


@inline
def has_escaped(job: Job, orbits: Orbits) -> Mask:
    return norm(orbits.z) * power_of_two(minimum(orbits.scale + orbits.scale, 1000.0)) > job.bailout


@inline
def finish(
    job: Job, tally: Tally, pixels: Pixels, orbits: Orbits, live: Mask, scratch: np.ndarray, output: Output
) -> None:
    size = norm(orbits.z)
    log_modulus = muladd(orbits.scale, LN2, 0.5 * log(size))
    time = orbits.n - log(log_modulus) * (1 / math.log(job.power))
    distance = maximum(log_modulus * sqrt(size / norm(orbits.dz)), 0.0)

    escaped = has_escaped(job, orbits)
    in_time = escaped & (time <= job.limit)
    # Rounding matters unless the set is so far away that the picture is flat.
    unresolved = (orbits.coarseness > _COARSEST_LOG2) & (maximum(exponent(distance), 0.0) < orbits.coarseness - 34.0)
    inside = ~escaped & is_attracted(orbits.expansion, orbits.n)
    doubt = where(~escaped & is_suspect(job, orbits.expansion, orbits.n), SUSPECT, UNDECIDED)
    distance = where(in_time, where(unresolved, UNRESOLVED, distance), where(inside, 0.0, doubt))

    store(scratch, 0, pixels.place)
    store(scratch, WIDTH, where(in_time, time, np.inf))
    store(scratch, 2 * WIDTH, distance)
    outward = orbits.z * join(orbits.dz.real, -orbits.dz.imag) * job.turn
    store(scratch, 3 * WIDTH, where(in_time, phase(outward), 0.0))
    times, distances, directions = output
    for lane in range(count(live)):
        index = np.uint64(np.int64(scratch[lane]))
        times[index], distances[index] = scratch[WIDTH + lane], scratch[2 * WIDTH + lane]
        directions[index] = scratch[3 * WIDTH + lane]
    tally.finished += count(live)
    tally.unsettled += count(live & (distance < 0.0))
