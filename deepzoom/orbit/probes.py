"""Make a jump. Probes start round the circle where its argument is ρ, and a Fourier transform gives its terms.

A polynomial of degree D takes D probes. Each goes by the jumps that there are already, so it costs about D products
for each of those, where composing the series themselves would cost D³/2.
"""

import dataclasses
import math
from typing import NamedTuple

import gmpy2
import numpy as np

from deepzoom.kernels.series import TERMS, JumpRecord
from deepzoom.orbit import costs
from deepzoom.orbit.cutting import Cutter
from deepzoom.orbit.goal import Goal
from deepzoom.orbit.jumps import Jump, Jumps
from deepzoom.orbit.stored import from_stored, log2_stored, to_stored
from deepzoom.orbit.walker import Walker
from deepzoom.support import cancellation
from deepzoom.support.bignum import Complex, Float, log2, raised

TESTED_TERMS = 2  # the last, which show whether the rest would have mattered
_NOISE_BITS = 12  # of the guard bits: what rounding in the probes may leave in those terms
_SPARE_BITS = 32
_DOUBLE_BITS = 50  # a term in doubles that is so much smaller than the first is left out


class Order(NamedTuple):
    """The jump that is wanted, and what is known of it beforehand. Sizes are those of its argument."""

    steps: int
    centre: Complex | None
    log2_rho: float
    probes: int
    log2_radius: float  # of convergence
    log2_noise: float  # a change that is as small as the error which the orbit may have
    log2_scale: int  # ρ and
    log2_sigma: int  # σ, for the series of its probes
    log2_c_radius: float
    log2_least_gain: float


class Made(NamedTuple):
    jump: Jump | None  # None if its terms fell too slowly
    log2_radius: float  # what its last terms showed
    cost: float


def log2_noise(cuts: np.ndarray | np.void, bits: int) -> np.ndarray:
    """The change of w that is as small as the error which the orbit may have, by the end of these cuts."""
    return log2_stored(cuts["d_dc"]) - log2_stored(cuts["d_dz"]) - bits


def order_for(cut: np.void, bits: int, log2_rho: float, probes: int) -> Order:
    """For the steps of a cut."""
    return Order(
        steps=int(cut["n"]),
        centre=None,
        log2_rho=log2_rho,
        probes=probes,
        log2_radius=float(cut["log2_radius"]),
        log2_noise=float(log2_noise(cut, bits)),
        log2_scale=int(cut["log2_rho"]),
        log2_sigma=int(cut["log2_sigma"]),
        log2_c_radius=float(cut["log2_c_radius"]),
        log2_least_gain=float(cut["log2_least_gain"]),
    )


def probe_from(goal: Goal, jumps: Jumps, start: Complex) -> Walker:
    return Walker(dataclasses.replace(goal, log2_reach=-math.inf, log2_attracted=-math.inf), jumps, start)


def _run_probe(goal: Goal, jumps: Jumps, order: Order, start: Complex) -> tuple[Walker, np.void]:
    """And the series about it, whose terms without w say how it moves with c."""
    walker = probe_from(goal, jumps, start)
    cutter = Cutter(goal.power)
    cutter.state["far_longer"] = math.inf
    cutter.series["log2_rho"] = order.log2_scale
    cutter.series["log2_sigma"] = order.log2_sigma
    while walker.n < order.steps and not walker.has_ended:
        cutter.follow(walker.advance(order.steps), jumps)
    return walker, cutter.series


def _transform(values: list[Complex]) -> list[Complex]:
    """The coefficients of the polynomial that has these values at the roots of unity."""
    count = len(values)
    roots = [gmpy2.root_of_unity(count, -index % count) for index in range(count)]
    if count % 2 == 0:  # by halves
        even, odd = _transform(values[::2]), _transform(values[1::2])
        return [(even[at % len(even)] + odd[at % len(odd)] * roots[at]) / 2 for at in range(count)]
    coefficients = []
    for degree in range(count):
        cancellation.check()
        coefficients.append(sum(value * roots[degree * index % count] for index, value in enumerate(values)) / count)
    return coefficients


def _terms_in_c(series: np.void, log2_sigma: int, c_exponent: int) -> np.ndarray:
    """Of one probe, as a jump holds them."""
    with gmpy2.context(precision=53):
        gain = complex(from_stored(series["d_dz"]) * gmpy2.exp2(int(series["log2_rho"]) - c_exponent))
        d_dtau = complex(from_stored(series["d_dc"]) * gmpy2.exp2(log2_sigma - c_exponent))
    terms = series["g"][:, 0] * gain * np.exp2(np.arange(TERMS) * float(log2_sigma - series["log2_sigma"]))
    terms[1] = d_dtau
    return terms


def _in_doubles(
    order: Order, rho: Float, scaled: list[Complex], each_series: list[np.void], margin: float
) -> tuple[np.ndarray, np.ndarray]:
    """The JumpRecord and its terms, from the coefficients of w/ρ and the series of the probes."""
    log2_sigma = order.log2_sigma
    gain_exponent = round(log2(scaled[1]))
    c_exponent = round(max(float(log2_stored(series["d_dc"])) for series in each_series)) + log2_sigma
    # A series goes somewhat outside the circle. There the terms without c are still exact, and the rest are noise.
    count_in_c = math.ceil(_DOUBLE_BITS / margin) + 2
    count = min(2 * count_in_c, len(scaled))
    by_probe = [_terms_in_c(series, log2_sigma, c_exponent) for series in each_series]
    terms = np.fft.fft(by_probe, axis=0, norm="forward")[:count].copy()
    terms[count_in_c:] = 0
    with gmpy2.context(precision=53):
        terms[:, 0] = [0, *(complex(each * gmpy2.exp2(-gain_exponent)) for each in scaled[1:count])]
        per_rho = to_stored(gmpy2.mpc(1 / rho))

    record = JumpRecord.zeros()
    record["steps"] = order.steps
    record["has_centre"] = order.centre is not None
    record["log2_rho"] = order.log2_rho
    record["per_rho"] = per_rho
    record["log2_sigma"] = log2_sigma
    record["log2_c_radius"] = order.log2_c_radius
    record["log2_least_gain"] = order.log2_least_gain
    record["gain_exponent"] = gain_exponent
    record["c_exponent"] = c_exponent
    return record, terms


def make_jump(goal: Goal, jumps: Jumps, order: Order) -> Made:
    count = order.probes
    ends = []
    each_series = []
    cost = count * (costs.probe_cost(goal.bits) + count * costs.product_cost(goal.bits))
    with gmpy2.context(precision=goal.bits + _SPARE_BITS):
        power = goal.power if order.centre is None else 1  # to which the argument raises z
        radius = gmpy2.exp2(gmpy2.mpfr(order.log2_rho) / power)
        rho = raised(gmpy2.mpc(radius), power).real
        for index in range(count):
            start = (order.centre or 0) + radius * gmpy2.root_of_unity(count * power, index)
            walker, series = _run_probe(goal, jumps, order, start)
            cost += walker.cost
            if walker.n < order.steps:  # it escaped, so the circle is too large
                return Made(None, order.log2_rho, cost)
            ends.append(walker.z)
            each_series.append(series)
        scaled = _transform(ends)
        coefficients = tuple(each / rho**degree for degree, each in enumerate(scaled))

    # By how many bits each term is under the first, against how many the orbit needs.
    falls = log2(scaled[1]) - np.array([log2(each) for each in scaled[2:]])
    needed = order.log2_rho - order.log2_noise - _NOISE_BITS
    margins = falls / np.arange(1, count - 1)
    tested = falls[-TESTED_TERMS:].min()
    if tested < needed:
        return Made(None, order.log2_rho + margins[-TESTED_TERMS:].min(), cost)
    matters = falls < needed
    margin = min(margins[matters].min(initial=needed), needed / max(matters.sum(), 1))
    jump = Jump(
        order.centre, coefficients, order.log2_rho + margin, *_in_doubles(order, rho, scaled, each_series, margin)
    )
    last = min(int(matters.sum()), count - 3)
    return Made(jump, order.log2_rho + margins[max(last - 1, 0)] if matters.any() else math.nan, cost)
