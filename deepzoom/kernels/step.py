"""Plain steps in doubles, for pixels that have drawn far enough apart to need no reference."""

from typing import Any

from deepzoom.kernels.cpu import WIDTH
from deepzoom.kernels.jit import inline
from deepzoom.kernels.lanes import count, join, minimum, muladd, norm, power_of_two, where
from deepzoom.kernels.orbit import ATTRACTED_LOG2
from deepzoom.kernels.packet import HUGE, STEP, Orbits, Pixels, raised, rescaled
from deepzoom.kernels.vectors import Lanes, Mask

_BURST = 8  # steps between the rarer tests; a pixel's result must not depend on its neighbours
_MOST_BURSTS = 1024
_ATTRACTED = 2.0 ** (2 * ATTRACTED_LOG2)


@inline
def is_attracted(expansion: Lanes, n: Lanes) -> Mask:
    return expansion * norm(norm(n)) < _ATTRACTED


@inline
def take_steps(job: Any, tally: Any, power: int, pixels: Pixels, orbits: Orbits, active: Mask) -> Orbits:
    """Iterate each lane until it escapes, dips towards 0 or ends; stop when half the lanes are idle."""
    factor = power_of_two(orbits.scale)
    z, dz, expansion, n = orbits.z * factor, orbits.dz * factor, orbits.expansion, orbits.n
    c, dc = pixels.c * job.unit + job.centre, job.spacing * job.unit
    dip = where(pixels.deepest > STEP, job.dip, 0.0)
    bailout, last_step = job.bailout, job.last_step

    # Idle lanes run on, so that no test holds up the arithmetic; these keep where they stopped.
    last_z, last_dz = z, dz
    slope = z + z if power == 2 else raised(z, power - 1) * power
    enough, bursts = count(active) // 2, 0
    while bursts < _MOST_BURSTS and count(active) > enough:
        before = n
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
                slope = raised(z, power - 1) * power
            size = norm(z)
            last_z, last_dz = where(active, z, last_z), where(active, dz, last_dz)
            expansion = where(active, expansion * (size if power == 2 else norm(slope)), expansion)
            n = where(active, n + 1.0, n)
            active = active & (size <= bailout) & (size >= dip)
        if power == 2:  # |slope|² is 4|z|², and the fours were left for now
            expansion = expansion * power_of_two(2.0 * (n - before))
        expansion = minimum(expansion, HUGE)
        active = active & (n < last_step) & ~is_attracted(expansion, n)
        bursts += 1
    tally.step_lanes += bursts * _BURST * WIDTH
    z, scale, factor = rescaled(last_z, n * 0.0)
    return Orbits(z, last_dz * factor, scale, expansion, n, orbits.coarseness)
