"""Turn ended orbits into escape times and distances."""

import math
from typing import Any

import numpy as np

from deepzoom.kernels.cpu import WIDTH
from deepzoom.kernels.jit import inline
from deepzoom.kernels.job import SUSPECT, UNDECIDED, UNRESOLVED
from deepzoom.kernels.lanes import count, exponent, join, maximum, minimum, muladd, norm, power_of_two, sqrt, where
from deepzoom.kernels.memory import store
from deepzoom.kernels.packet import Orbits, Pixels
from deepzoom.kernels.step import is_attracted, is_suspect
from deepzoom.kernels.vectors import ComplexLanes, Lanes, Mask

_LN2 = math.log(2)
# With |z/dz| past this, rounding z moves a pixel by over 2^−15 of its width.
_COARSEST_LOG2 = 38.0


@inline
def log(x: Lanes) -> Lanes:
    """ln x to 1e-12, from the series of atanh."""
    octave = exponent(x * math.sqrt(2))
    near_one = x * power_of_two(-octave)
    s = (near_one - 1.0) / (near_one + 1.0)
    square = s * s
    series = muladd(square, 2 / 13, 2 / 11)
    for odd in range(9, 0, -2):
        series = muladd(series, square, 2 / odd)
    return muladd(octave, _LN2, series * s)


@inline
def phase(z: ComplexLanes) -> Lanes:
    """arg z to 2e-5, or 0 where there is none."""
    x, y = maximum(z.real, -z.real), maximum(z.imag, -z.imag)
    ratio = minimum(x, y) / maximum(x, y)
    square = ratio * ratio
    series = muladd(muladd(square, 0.0208351, -0.0851330), square, 0.1801410)  # Abramowitz and Stegun 4.4.47
    angle = maximum(ratio * muladd(muladd(series, square, -0.3302995), square, 0.9998660), 0.0)
    angle = where(y > x, math.pi / 2 - angle, angle)
    angle = where(z.real < 0.0, math.pi - angle, angle)
    return where(z.imag < 0.0, -angle, angle)


@inline
def has_escaped(job: Any, orbits: Orbits) -> Mask:
    return norm(orbits.z) * power_of_two(minimum(orbits.scale + orbits.scale, 1000.0)) > job.bailout


@inline
def finish(job: Any, tally: Any, pixels: Pixels, orbits: Orbits, live: Mask, scratch: np.ndarray, output: Any) -> None:
    size = norm(orbits.z)
    log_modulus = muladd(orbits.scale, _LN2, 0.5 * log(size))
    time = orbits.n - log(log_modulus) * (1 / math.log(job.power))
    distance = maximum(log_modulus * sqrt(size / norm(orbits.dz)), 0.0)

    escaped = has_escaped(job, orbits)
    in_time = escaped & (time <= job.limit)
    # Rounding matters unless the set is so far away that the picture is flat.
    unresolved = (orbits.coarseness > _COARSEST_LOG2) & (maximum(exponent(distance), 0.0) < orbits.coarseness - 34.0)
    inside = ~escaped & is_attracted(orbits.expansion, orbits.n)
    doubt = where(~escaped & is_suspect(job, orbits.expansion, orbits.n), SUSPECT, UNDECIDED)
    distance = where(in_time, where(unresolved, UNRESOLVED, distance), where(inside, 0.0, doubt))

    store(scratch, 0, pixels.index)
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
