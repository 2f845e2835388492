"""Plain steps in doubles, for pixels that have drawn far enough apart to need no reference.

Near an isolated minibrot a whole period is such a step too, in the minibrot's own coordinates.
"""

from deepzoom.kernels.numbers import ATTRACTED_LOG2, raised_lanes, rescaled
from deepzoom.kernels.pixels.job import Job, StepChart, Tally
from deepzoom.kernels.pixels.packet import HUGE, STEP, Orbits, Pixels
from deepzoom.kernels.simd import (
    WIDTH,
    Lanes,
    Mask,
    any_lane,
    count,
    inline,
    join,
    minimum,
    muladd,
    norm,
    power_of_two,
    spread,
    total,
    where,
)

_BURST = 8  # steps between the rarer tests; a pixel's result must not depend on its neighbours
_MOST_BURSTS, _PERIOD_BURSTS = 1024, 8
_NEVER = 2**62
_ATTRACTED = 2.0 ** (2 * ATTRACTED_LOG2)
_CALM = 2.0**4  # orbits round a neutral cycle stay under this; chaotic ones soon pass it for good
_REGROUPING = 128  # what sorting a packet costs, in idle lane steps


@inline
def is_attracted(expansion: Lanes, n: Lanes) -> Mask:
    return expansion * norm(norm(n)) < _ATTRACTED


@inline
def is_suspect(job: Job, expansion: Lanes, n: Lanes) -> Mask:
    return (n >= job.patience) & (expansion < _CALM)


@inline
def has_stalled(job: Job, expansion: Lanes, n: Lanes) -> Mask:
    """Whether an orbit is to stop without escaping."""
    return (n >= job.last_step) | is_attracted(expansion, n) | is_suspect(job, expansion, n)


@inline
def take_steps(
    job: Job, chart: StepChart, tally: Tally, power: int, pixels: Pixels, orbits: Orbits, live: Mask
) -> Orbits:
    """Iterate each lane until it escapes, dips towards 0 or ends; or until it is time to regroup."""
    factor = power_of_two(orbits.scale + chart.exponent)
    z, dz = orbits.z * chart.z_factor * factor, orbits.dz * chart.dz_factor * factor
    c, dc = muladd(pixels.c, chart.c_gain, chart.c_base), chart.dc
    dip, bailout = where(pixels.deepest > STEP, chart.dip, 0.0), chart.bailout
    # Changing coordinates rounds, so there a lane must stop at the same steps whatever its neighbours do.
    most_idle, most_bursts = (_REGROUPING, _MOST_BURSTS) if chart.stride == 1 else (_NEVER, _PERIOD_BURSTS)

    # Idle lanes run on, so that no test holds up the arithmetic; these keep where they stopped.
    last_z, last_dz, expansion, taken, n = z, dz, orbits.expansion, spread(0.0), orbits.n
    slope = z + z if power == 2 else raised_lanes(z, power - 1) * power
    active, bursts, idle = live, 0, 0
    while bursts < most_bursts and any_lane(active) and idle < most_idle:
        before = taken
        for _ in range(_BURST):
            dz = join(
                muladd(slope.real, dz.real, muladd(-slope.imag, dz.imag, dc)),
                muladd(slope.real, dz.imag, slope.imag * dz.real),
            )
            if power == 2:
                z = join(muladd(z.real, z.real, muladd(-z.imag, z.imag, c.real)), muladd(slope.real, z.imag, c.imag))
                slope = z + z
            else:
                z = muladd(slope * (1 / power), z, c)
                slope = raised_lanes(z, power - 1) * power
            size = norm(z)
            last_z, last_dz = where(active, z, last_z), where(active, dz, last_dz)
            expansion = where(active, expansion * (size if power == 2 else norm(slope)), expansion)
            taken = where(active, taken + 1.0, taken)
            active = active & (size <= bailout) & (size >= dip)
        if power == 2:  # |slope|² is 4|z|², and the fours were left for now
            expansion = expansion * power_of_two(2.0 * (taken - before))
        expansion, n = minimum(expansion, HUGE), muladd(taken, chart.stride, orbits.n)
        active = active & ~has_stalled(job, expansion, n)
        bursts, idle = bursts + 1, idle + _BURST * count(live & ~active)
    tally.steps += int(total(where(live, taken, 0.0)))
    tally.step_lanes += bursts * _BURST * WIDTH
    z, scale, factor = rescaled(last_z * chart.z_back, spread(-chart.exponent))
    return Orbits(z, last_dz * chart.dz_back * factor, scale, expansion, n, orbits.coarseness)
