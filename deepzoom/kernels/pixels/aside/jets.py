"""Carry one point through skips and steps with its first and second derivatives, in wide scalars."""

from typing import NamedTuple

from deepzoom.kernels.numbers import ZERO_EXPONENT, Wide, magnitude, narrow, raised, tidy, wide
from deepzoom.kernels.pixels.job import Job
from deepzoom.kernels.pixels.packet import FIRST_SKIP
from deepzoom.kernels.pixels.series import ORDER
from deepzoom.kernels.pixels.table import MOST_MARGIN, SLOTS_PER_BIT, Table
from deepzoom.kernels.simd import inline


class Jet(NamedTuple):
    """A value with its derivatives by the starting z and by c in grid units."""

    value: Wide
    by_z: Wide
    by_zz: Wide
    by_c: Wide
    by_cz: Wide


@inline
def start_at(z: Wide) -> Jet:
    zero = wide(0, ZERO_EXPONENT)
    return Jet(z, wide(1, 0), zero, zero, zero)


@inline
def choose(job: Job, table: Table, z: Wide, deepest: int, room: int) -> int:
    """The longest skip that is exact at z and no longer than `room`; −1 for a plain step."""
    slot = (job.log2_widest - job.power * (magnitude(z) + 0.05) - MOST_MARGIN) * SLOTS_PER_BIT
    slot = min(max(slot, 0.0), len(table.by_radius) - 2.0)
    skip = min(int(table.by_radius[int(slot)]) - FIRST_SKIP, deepest)
    while skip >= 0 and table.skips[skip].steps > room:
        skip -= 1
    return skip


@inline
def apply(job: Job, table: Table, index: int, c: complex, w: Wide) -> Jet:
    """One skip, or one step if `index` is −1, as a function of w = z^k and c."""
    if index < 0:
        zero = wide(0, ZERO_EXPONENT)
        return Jet(w + tidy(job.centre + c * job.unit, 0), wide(1, 0), zero, wide(1, job.unit_exponent), zero)
    skip = table.skips[index]
    terms, u, t = table.coefficients[skip.first_row :], narrow(w, int(skip.u_exponent)), c * skip.t_scale
    gain = gain_by_t = by_w = by_w_t = by_w_u = base = base_by_t = 0j
    for j in range(skip.rows - 1, -1, -1):
        row = row_by_u = row_by_uu = 0j
        for i in range(ORDER - j if abs(u.real) + abs(u.imag) > 2.0**-80 else min(2, ORDER - j), 0, -1):
            row, row_by_u, row_by_uu = row * u + terms[j, i], row_by_u * u + row, row_by_uu * u + 2 * row_by_u
        gain, gain_by_t = gain * t + row, gain_by_t * t + gain
        by_w, by_w_t = by_w * t + row + u * row_by_u, by_w_t * t + by_w
        by_w_u = by_w_u * t + 2 * row_by_u + u * row_by_uu
        base, base_by_t = base * t + terms[j + 1, 0], base_by_t * t + base
    gain_exponent, base_exponent = int(skip.gain_exponent), int(skip.base_exponent)
    return Jet(
        w * tidy(gain, gain_exponent) + tidy(terms[0, 0] + c * base, base_exponent),
        tidy(by_w, gain_exponent),
        tidy(by_w_u, gain_exponent + int(skip.u_exponent)),
        w * tidy(gain_by_t * skip.t_scale, gain_exponent) + tidy(base + t * base_by_t, base_exponent),
        tidy(by_w_t * skip.t_scale, gain_exponent),
    )


@inline
def iterate(job: Job, table: Table, c: complex, deepest: int, z: Wide, steps: int) -> Jet:
    """Exactly `steps` steps from z."""
    jet, power = start_at(z), float(job.power)
    while steps > 0:
        index = choose(job, table, jet.value, deepest, steps)
        steps -= int(table.skips[index].steps) if index >= 0 else 1
        lowest = raised(jet.value, job.power - 2)
        first, second = lowest * jet.value * power, lowest * (power * (power - 1))
        outer = apply(job, table, index, c, lowest * jet.value * jet.value)
        by_z = outer.by_z * first
        by_zz = (outer.by_zz * first * first + outer.by_z * second) * jet.by_z
        jet = Jet(
            outer.value,
            by_z * jet.by_z,
            by_zz * jet.by_z + by_z * jet.by_zz,
            by_z * jet.by_c + outer.by_c,
            by_zz * jet.by_c + outer.by_cz * first * jet.by_z + by_z * jet.by_cz,
        )
    return jet
