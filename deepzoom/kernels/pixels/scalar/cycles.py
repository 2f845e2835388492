"""Atom periods, and the attracting cycles of interior points. One point at a time, through the skips."""

import math

import numpy as np

from deepzoom.kernels.numbers import (
    ZERO_EXPONENT,
    FloatExp,
    StoredFloatExp,
    floatexp,
    in_range,
    load_floatexp,
    log2_abs,
    raised,
    squared_modulus,
    store_floatexp,
    to_complex,
)
from deepzoom.kernels.pixels.params import LoopParams
from deepzoom.kernels.pixels.scalar.jets import PLAIN_STEP, Jet, apply, exact_skip, identity_jet, iterate, steps_of
from deepzoom.kernels.pixels.table import Table
from deepzoom.kernels.simd import Record, inline, kernel

_NEWTON_STEPS = 64
_REPELLING_LOG2 = 10  # a multiplier from which Newton's method will reach no attracting cycle
_CLOSED_LOG2 = -30.0
_NEGLIGIBLE_C_LOG2 = -16.0  # of a pixel; at a nucleus, w and the multiplier are too near 0 to give a scale
_OPERATIONS_A_PASS = 64  # of the budget
_NO_RETURN_LOG2 = 1000


class Cycle(Record):
    """What is found for one point."""

    atom: int  # the n at which |zₙ| is least
    period: int  # of its attracting cycle, or 0
    distance: float  # the interior distance estimate, in pixels
    modulus: float  # of the cycle's multiplier


class CycleSearch(Record):
    """Where the search of a list of points has got to."""

    point: int
    n: int
    z: StoredFloatExp
    closest: StoredFloatExp  # the z that was nearest to 0 so far


@inline
def _closes(start: FloatExp, jet: Jet, log2_slack: float) -> bool:
    """Whether the jet ends where it began: on the scale at which it is linear, or for a c that is as good."""
    log2_scale = max(log2_abs(start), log2_abs(jet.d_dz) - log2_abs(jet.d2_dz2))
    return log2_abs(jet.value - start) < max(log2_slack + log2_scale, log2_abs(jet.d_dc) + _NEGLIGIBLE_C_LOG2)


@inline
def _periodic_point(
    params: LoopParams, table: Table, c: complex, last_skip: int, z: FloatExp, period: int
) -> tuple[bool, FloatExp, Jet]:
    """Newton's method from z. Returns whether it found a point that attracts, that point, and its jet."""
    jet = identity_jet(z)
    for _ in range(_NEWTON_STEPS):
        jet = iterate(params, table, c, last_skip, z, period)
        if not log2_abs(jet.d_dz) < _REPELLING_LOG2:
            break
        if _closes(z, jet, _CLOSED_LOG2):
            return squared_modulus(to_complex(jet.d_dz, 0)) < 1, z, jet
        z = z - (jet.value - z) / (jet.d_dz - floatexp(1, 0))
    return False, z, jet


@inline
def _try_period(
    params: LoopParams, table: Table, c: complex, last_skip: int, z: FloatExp, period: int, cycle: Cycle
) -> None:
    """Fill in the cycle, if an attracting one of this period or of a divisor passes near z."""
    attracts, point, jet = _periodic_point(params, table, c, last_skip, z, period)
    if not attracts:
        return
    # A skip may have passed over the true period, so try without each prime factor.
    unfactored = period
    factor = 2
    while unfactored > 1:
        if factor * factor > unfactored:
            factor = unfactored
        if unfactored % factor:
            factor += 1
            continue
        unfactored //= factor
        shorter = iterate(params, table, c, last_skip, point, period // factor)
        if _closes(point, shorter, _CLOSED_LOG2 / 2):
            period //= factor
            jet = shorter
    multiplier_norm = squared_modulus(to_complex(jet.d_dz, 0))
    dmultiplier = (jet.d2_dcdz + jet.d2_dz2 * jet.d_dc / (floatexp(1, 0) - jet.d_dz)) * params.spacing
    cycle.atom = cycle.period = period
    cycle.modulus = math.sqrt(multiplier_norm)
    cycle.distance = (1 - multiplier_norm) / abs(to_complex(dmultiplier, 0))


@inline
def _last_skip_for(table: Table, c: complex) -> int:
    index = len(table.skips) - 1
    while index != PLAIN_STEP and squared_modulus(c) > table.largest_c_norm[index]:
        index -= 1
    return index


@inline
def _is_nearer(z: FloatExp, closest: FloatExp) -> bool:
    """The rough test is only to save the division."""
    return log2_abs(z) < log2_abs(closest) + 0.1 and squared_modulus(to_complex(z / closest, 0)) < 1


@kernel
def advance_cycles(
    one_params: np.ndarray,
    table: Table,
    points: np.ndarray,
    inside: np.ndarray,
    cycles: np.ndarray,
    one_search: np.ndarray,
    budget: int,
) -> None:
    """Follow each point's closest returns to 0. For one that is `inside`, try each as its period."""
    params: LoopParams = one_params[0]
    search: CycleSearch = one_search[0]
    for _ in range(budget):
        if search.point == len(points):
            return
        c = points[search.point]
        cycle: Cycle = cycles[search.point]
        last_skip = _last_skip_for(table, c)
        n = search.n
        z, closest = load_floatexp(search.z), load_floatexp(search.closest)
        if n == 0:
            z, closest = floatexp(0, ZERO_EXPONENT), floatexp(1, _NO_RETURN_LOG2)
        if n == 0 and last_skip != PLAIN_STEP and table.skips[last_skip].closest.n:
            # Later skips start nearer to 0 than anything that they pass over; only the first does not.
            passed = table.skips[last_skip].closest
            closest = load_floatexp(passed.Z) + load_floatexp(passed.d_dc) * in_range(c, params.unit_exponent)
            cycle.atom = passed.n
            if inside[search.point]:
                _try_period(params, table, c, last_skip, closest, passed.n, cycle)

        has_ended = cycle.period > 0
        for _operation in range(_OPERATIONS_A_PASS):
            if has_ended:
                break
            index = exact_skip(params, table, z, last_skip, int(params.last_step))
            z = apply(params, table, index, c, raised(z, params.power)).value
            n += steps_of(table, index)
            if _is_nearer(z, closest):
                closest = z
                cycle.atom = n
                if inside[search.point]:
                    _try_period(params, table, c, last_skip, z, n, cycle)
            has_escaped = not squared_modulus(to_complex(z, 0)) <= params.bailout
            has_ended = cycle.period > 0 or n >= params.limit or has_escaped

        store_floatexp(search.z, z)
        store_floatexp(search.closest, closest)
        search.n = 0 if has_ended else n
        search.point += has_ended
