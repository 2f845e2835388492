"""Turn a crawl into a gate, and make the jumps by which the reference passes it.

Those are polynomials of F^(q·2ᵐ) about the fixed point, each made from the one before (after Braverman, "Parabolic
Julia sets are polynomial time computable"). A passage takes some hundreds of them, however long it is.
"""

import cmath
import math
from dataclasses import dataclass
from fractions import Fraction

import gmpy2
import numpy as np
from numpy.polynomial import polynomial

from deepzoom.kernels.pixels import FIRST_TERM, INDEX
from deepzoom.orbit import costs
from deepzoom.orbit.gates.crawl import Crawl
from deepzoom.orbit.gates.gate import Gate
from deepzoom.orbit.gates.normal_form import LARGEST_ALPHA, LocalMap, NoFitError, fit_normal_form
from deepzoom.orbit.goal import Goal
from deepzoom.orbit.jumps import Jump, Jumps
from deepzoom.orbit.probes import TESTED_TERMS, Order, make_jump, probe_from
from deepzoom.orbit.stored import log2_stored
from deepzoom.support import newton
from deepzoom.support.bignum import Complex, log2, unit
from deepzoom.support.newton import Verdict, converged_if

_LOCAL_RADII = (0.95, 0.5, 0.25, 0.125)  # of F's own jump, as shares of its centre's distance from 0
_MOST_PROBES = 1024
_SPARE_BITS = 32

_LEVEL_GROWTH = 4  # in turns, from one jump to the next
_W_OVER_TURNS = 12  # where a jump is taken: its series converges down to a |W| of its own turns
_LEAST_MARGIN = 0.2
_PASSAGES = 3  # that a reference is expected to make
_INSIDE_MARGIN = 1000  # errors of the fit


@dataclass
class GateMaker:
    goal: Goal
    jumps: Jumps
    cost: float = 0.0

    def _jump_about(self, centre: Complex, steps: int, log2_rho: float, margin: float) -> Jump | None:
        """With more probes, if its terms fall more slowly than the margin says."""
        with gmpy2.context(precision=self.goal.bits + _SPARE_BITS):
            walker = probe_from(self.goal, self.jumps, centre + gmpy2.exp2(log2_rho))
        while walker.n < steps and not walker.has_ended:
            walker.advance(steps)
        log2_d_dc = max(float(log2_stored(walker.state["last_d_dc"])), 0)
        log2_noise = log2_d_dc - self.goal.bits
        log2_sigma = math.floor(log2_rho - log2_d_dc)
        for _ in range(3):
            probes = 8 * math.ceil(((log2_rho - log2_noise) / margin + TESTED_TERMS + 1) / 8)
            if not 8 <= probes <= _MOST_PROBES:
                break
            sizes = log2_rho + margin, log2_noise, math.floor(log2_rho), log2_sigma, log2_sigma
            made = make_jump(self.goal, self.jumps, Order(steps, centre, log2_rho, probes, *sizes, log2_least_gain=0))
            self.cost += made.cost
            if made.jump:
                return made.jump
            margin = max(min(made.log2_radius - log2_rho, 0.75 * margin), 1e-9)
        return None

    def _local_jump(self, crawl: Crawl) -> Jump | None:
        """F itself."""
        for share in _LOCAL_RADII:
            log2_rho = log2(crawl.centre) + math.log2(share / (self.goal.power - 1))
            if jump := self._jump_about(crawl.centre, crawl.period, log2_rho, 4 - math.log2(share)):
                return jump
        return None

    def _fixed_point(self, F: Jump, petals: int) -> tuple[Complex, Complex] | None:
        """From its centre, and its multiplier. At a cusp two of them may meet, so there a step solves a quadratic."""

        def derivatives(x: Complex) -> tuple[Complex, Complex, Complex]:
            value = slope = curve = gmpy2.mpc(0)
            for coefficient in reversed(F.coefficients):
                value, slope, curve = value * x + coefficient, slope * x + value, curve * x + slope
            return value - F.centre - x, slope, curve

        def step(x: Complex) -> tuple[Complex, Verdict]:
            miss, slope, curve = derivatives(x)
            root = gmpy2.sqrt((slope - 1) ** 2 - 4 * curve * miss) if petals == 1 else slope - 1
            change = 2 * miss / max(slope - 1 + root, slope - 1 - root, key=abs) if miss else gmpy2.mpc(0)
            if not log2(x - change) < F.log2_largest:
                return x, Verdict.FAILED
            return x - change, converged_if(log2(miss) < log2(F.centre) - self.goal.bits)

        found = newton.iterate(step, gmpy2.mpc(0), self.goal.bits)
        return (found.guess, derivatives(found.guess)[1]) if found.has_converged else None

    def gate_of(self, crawl: Crawl) -> Gate | None:
        petals = crawl.petals
        if not (F := self._local_jump(crawl)):
            return None
        record = F.record[0]
        with gmpy2.context(precision=self.goal.bits + _SPARE_BITS):
            if not (fixed := self._fixed_point(F, petals)):
                return None
            offset, multiplier = fixed
            angle = Fraction(round(cmath.phase(complex(multiplier)) / math.tau * petals), petals)
            alpha = -(petals**2) * gmpy2.log(multiplier / unit(angle))
            if angle.denominator != petals or abs(alpha) > LARGEST_ALPHA:
                return None
            rho = gmpy2.exp2(record["log2_rho"])
            terms = F.terms * float(gmpy2.exp2(int(record["c_exponent"])) / rho)
            terms[:, 0] = F.terms[:, 0] * float(gmpy2.exp2(int(record["gain_exponent"])) / rho)
            terms[0, 0] = complex((F.coefficients[0] - crawl.centre) / rho)
            shift = polynomial.Polynomial([complex(offset / rho), 1])
            terms = np.column_stack([_shifted(column, shift) for column in terms.T])
            terms[0, 0] = 0
            try:
                form, radius, tau = fit_normal_form(LocalMap(terms, petals, complex(unit(angle))))
            except NoFitError:
                return None
            if abs(a := complex(alpha / form.largest_alpha)) > 1:
                return None
            v = a * (polynomial.polyval(a, tau) / tau[0]) ** (0.5 if petals == 1 else 1)
            c_gain = gmpy2.exp2(-int(record["log2_sigma"])) / complex(tau[0])
            theta = 2j * gmpy2.const_pi() / alpha if alpha else gmpy2.mpc(0)
            return Gate(
                crawl.period, petals, crawl.centre + offset, gmpy2.mpc(rho * radius), form, complex(v), c_gain, theta
            )

    def add_jumps(self, gate: Gate, turn_cost: float, most_steps: int) -> None:
        """Those that repay their making. `turn_cost` is what a turn costs without them."""
        bits, petals = self.goal.bits, gate.petals
        passage = min(float(abs(gate.theta)) or math.inf, most_steps / gate.turn)
        margin = max(math.log2(_W_OVER_TURNS) / petals, _LEAST_MARGIN)
        degree = bits / margin
        turns = max(math.ceil(4 * costs.jump_cost(bits, degree) / turn_cost), math.ceil(gate.form.exit_time / 2))
        making = degree * (costs.probe_cost(bits) + _LEVEL_GROWTH * costs.jump_cost(bits, degree) + turns * turn_cost)
        if passage * turn_cost * _PASSAGES < 2 * making:
            return
        log2_slope = math.log2(abs(gate.form.entry[0, FIRST_TERM]))
        while turns * _W_OVER_TURNS * math.pi < passage:
            log2_y = math.log2(gate.form.w_scale / turns) / petals - margin
            jump = self._jump_about(gate.centre, turns * gate.turn, log2(gate.unit) + log2_y - log2_slope, 0.9 * margin)
            if jump is None:
                return
            self.jumps = self.jumps.plus(jump)
            turns *= _LEVEL_GROWTH


def _shifted(terms: np.ndarray, shift: polynomial.Polynomial) -> np.ndarray:
    coefficients = polynomial.Polynomial(terms)(shift).coef
    return np.pad(coefficients, (0, len(terms) - len(coefficients)))


def is_clearly_inside(gate: Gate) -> bool:
    """Whether the reference's fixed point attracts, or the cycle beside it does."""
    if not gate.theta:  # the parabolic point itself
        return True
    a = 2j * math.pi / gate.form.largest_alpha / complex(gate.theta)
    index = polynomial.polyval(a, gate.form.entry[:, INDEX])
    height = float(gate.theta.imag)
    margin = _INSIDE_MARGIN * gate.form.error
    return not math.tau * index.real - margin < height < margin
