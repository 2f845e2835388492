"""Plain steps in doubles, for pixels that have drawn far enough apart to need no reference.

Near an isolated minibrot a whole period is such a step too, in the minibrot's own coordinates.
"""

from deepzoom.kernels.numbers import ATTRACTED_LOG2, raised_lanes, two_to
from deepzoom.kernels.pixels.job import Job, StepChart, Tally
from deepzoom.kernels.pixels.packet import HUGE, IN_PLANE, STEP, Orbits, Pixels
from deepzoom.kernels.simd import (
    WIDTH,
    ComplexLanes,
    Lanes,
    Mask,
    any_lane,
    count,
    inline,
    join,
    maximum,
    minimum,
    muladd,
    norm,
    power_of_two,
    rough_minimum,
    spread,
    total,
    where,
)

_GROUP = 4  # steps between the checks for an end in the first burst; then twice as many
_SETTLED = 256  # steps, after which a check for each burst wastes less
_BURST = 32  # steps between the tests for a stall, which must fall alike whatever a pixel's neighbours do
_SCOUTS_SPREAD = 2.5  # on |dz|²
_LONGEST_VISIT = 2**14
_ATTRACTED = 2.0 ** (2 * ATTRACTED_LOG2)
_CALM = 2.0**4  # orbits round a neutral cycle stay under this; chaotic ones soon pass it for good
_REGROUPING = 128  # what sorting a packet costs, in idle lane steps


@inline
def is_attracted(expansion: Lanes, n: Lanes) -> Mask:
    return expansion * norm(muladd(n, n, 1.0)) < _ATTRACTED


@inline
def is_suspect(job: Job, expansion: Lanes, n: Lanes) -> Mask:
    return (n >= job.patience) & (expansion < _CALM)


@inline
def has_stalled(job: Job, expansion: Lanes, n: Lanes) -> Mask:
    """Whether an orbit is to stop without escaping."""
    return (n >= job.last_step) | is_attracted(expansion, n) | is_suspect(job, expansion, n)


@inline
def plain_step(
    z: ComplexLanes, dz: ComplexLanes, c: ComplexLanes, dc: float, power: int
) -> tuple[ComplexLanes, ComplexLanes]:
    """z^k + c, and its derivative."""
    if power == 2:
        slope = z + z
        z = join(muladd(z.real, z.real, muladd(-z.imag, z.imag, c.real)), muladd(slope.real, z.imag, c.imag))
    else:
        lower = raised_lanes(z, power - 1)
        slope, z = lower * power, muladd(lower, z, c)
    return z, join(
        muladd(slope.real, dz.real, muladd(-slope.imag, dz.imag, dc)), muladd(slope.real, dz.imag, slope.imag * dz.real)
    )


@inline
def _growth(size: Lanes, power: int) -> Lanes:
    """|k·z^(k−1)|². For k = 2 the factor 4 is left to the caller, who can gather several."""
    return size if power == 2 else raised_lanes(size, power - 1) * (power * power)


@inline
def _together(mask: Mask) -> Mask:
    """True in every lane or in none."""
    return mask & ~mask if any_lane(~mask) else mask


@inline
def take_steps(
    job: Job, chart: StepChart, tally: Tally, power: int, pixels: Pixels, orbits: Orbits, live: Mask
) -> Orbits:
    """Iterate each lane until it escapes, dips towards 0 or stalls; or until it is time to regroup.

    In between, `expansion` lacks the factor of the latest z, which the next step has at hand.
    """
    is_resumed, is_plane = orbits.coarseness >= IN_PLANE, chart.mark == IN_PLANE
    factor = power_of_two(orbits.scale + where(is_resumed, 0.0, chart.exponent))
    last_z, last_dz = z, dz = orbits.z * factor, orbits.dz * factor
    if not is_plane:
        z, dz = z * chart.z_factor, dz * chart.dz_factor
    c, dc = muladd(pixels.c, chart.c_gain, chart.c_base), chart.dc
    dip, bailout, log2_four = where(pixels.deepest > STEP, chart.dip, 0.0), chart.bailout, 2 * (power == 2)
    z, dz = plain_step(z, dz, c, dc, power)  # whether or not it starts in a dip
    z, dz, first = where(is_resumed, last_z, z), where(is_resumed, last_dz, dz), where(is_resumed, 0.0, 1.0)
    n = muladd(first, chart.stride, orbits.n)

    # Scouts stop together, and to be tested whenever they have spread by a good part of an octave.
    is_scouting, widest = job.seed_tolerance > 0, maximum(norm(dz) * _SCOUTS_SPREAD, job.scouting_dz)

    # All lanes run on, so that no test holds up the arithmetic. These keep the last check that each one passed.
    last_z, last_dz, last_expansion, taken = z, dz, orbits.expansion, spread(0.0)
    active, stalled, steps, idle = live, live & ~live, 0, 0
    while steps < _LONGEST_VISIT and idle < _REGROUPING and any_lane(active):
        group = _GROUP if not steps else 2 * _GROUP if steps < _SETTLED else _BURST
        expansion, burst_end = last_expansion, steps + _BURST
        while steps < burst_end and any_lane(active):
            least = spread(HUGE)
            for _ in range(group // 2):  # two at a time, which leaves the registers to z and dz
                one = norm(z)
                z, dz = plain_step(z, dz, c, dc, power)
                two = norm(z)
                z, dz = plain_step(z, dz, c, dc, power)
                least, expansion = (
                    rough_minimum(least, rough_minimum(one, two)),
                    expansion * (_growth(one, power) * _growth(two, power)),
                )
            steps, expansion = steps + group, expansion * two_to(log2_four * group)
            active = active & (norm(z) <= bailout) & (least >= dip)
            if is_scouting:
                active = _together(active & (norm(dz) < widest))
            last_z, last_dz = where(active, z, last_z), where(active, dz, last_dz)
            last_expansion, taken = where(active, expansion, last_expansion), where(active, steps, taken)
        last_expansion = minimum(last_expansion, HUGE)
        stalled = stalled | (active & has_stalled(job, last_expansion, muladd(taken, chart.stride, n)))
        stalled = ~_together(~stalled) if is_scouting else stalled
        active = active & ~stalled
        idle += _BURST * count(live & ~active)

    # Those that failed a check take its steps again, each as far as its own end.
    has_ended = active = live & ~active & ~stalled
    z, dz, expansion = last_z, last_dz, last_expansion
    while True:
        size = norm(z)
        expansion = expansion * where(active, _growth(size, power) * two_to(log2_four), 1.0)
        active = active & (size <= bailout) & (size >= dip)
        if is_scouting:
            active = _together(active & (norm(dz) < widest))
        if not any_lane(active):
            break
        z, dz = plain_step(z, dz, c, dc, power)
        last_z, last_dz = where(active, z, last_z), where(active, dz, last_dz)
        taken, steps = taken + where(active, 1.0, 0.0), steps + 1
    tally.steps += int(total(where(live, taken + first, 0.0)))
    tally.step_lanes += (steps + 1) * WIDTH

    if not is_plane:
        last_z = where(has_ended, last_z * chart.z_back, last_z)
        last_dz = where(has_ended, last_dz * chart.dz_back, last_dz)
    coarseness = orbits.coarseness - where(is_resumed, chart.mark, 0.0) + where(has_ended, 0.0, chart.mark)
    scale = where(has_ended, -chart.exponent, 0.0)
    return Orbits(last_z, last_dz, scale, minimum(expansion, HUGE), muladd(taken, chart.stride, n), coarseness)
