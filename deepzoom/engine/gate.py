"""Choose the gate that a grid's pixels may pass, and put it in their terms."""

import math
from dataclasses import dataclass

import gmpy2
import numpy as np
from numpy.polynomial import polynomial

from deepzoom.engine.grid import Grid
from deepzoom.kernels.pixels import GateTerms
from deepzoom.orbit import Gate, Orbit, to_stored
from deepzoom.support.bignum import Complex, log2

_ANCHOR_RADII = 2  # a reference that is nearer than this to the parabolic point tells little of its pixels' Θ
_LARGEST_THETA = 2.0**51
_NEGLIGIBLE = 2.0**-47  # of a row of the tables
_SMALLEST_SHARE = 2.0**-10  # of a picture's radius: a gate that holds for less is not worth its code
_WITHIN_ENTRY = 0.98  # plain steps break off a little inside it, so that rounding cannot keep a pixel out
_CHART_RANGE = 400  # bits


@dataclass(frozen=True)
class GridGate:
    gate: Gate
    base: complex  # as in GateParams
    gain: complex
    reach: float  # how far the grid's samples go from the base

    @property
    def is_cusp(self) -> bool:
        return self.gate.petals == 1

    @property
    def holds_for_all(self) -> bool:
        return abs(self.base) + self.reach < 1

    @property
    def _largest_v(self) -> float:
        return min(abs(self.base) + self.reach, 1) ** (0.5 if self.is_cusp else 1)

    @property
    def passage(self) -> float:
        """The steps of the grid's shortest."""
        return self.gate.turn * math.tau / self.gate.form.largest_alpha / max(self._largest_v, 2.0**-100)

    @property
    def terms(self) -> GateTerms:
        form = self.gate.form
        return GateTerms(*(np.require(table, requirements=["C", "W"]) for table in (form.entry, form.exit, form.s)))

    def may_pass(self, c: np.ndarray) -> np.ndarray:
        """For c in grid units from the reference."""
        return abs(self.base + c * self.gain) < 1

    def _scaled(self, z: Complex) -> complex:
        with gmpy2.context(precision=53):
            return complex(z * gmpy2.exp2(-to_stored(self.gate.centre)[1]))

    def fill(self, params: np.void) -> None:
        """The GateParams of a LoopParams whose charts are set, and their own."""
        gate, form = self.gate, self.gate.form
        own = params["gate"]
        own["turn"] = gate.turn
        own["petals"] = gate.petals
        own["exponent"] = to_stored(gate.centre)[1]
        own["centre"] = self._scaled(gate.centre)
        own["unit"] = self._scaled(gate.unit).real
        own["entry_centre"] = own["centre"] + form.entry_centre * own["unit"]
        own["entry_norm"] = (form.entry_radius * own["unit"]) ** 2
        own["is_cusp"] = self.is_cusp
        own["base"] = self.base
        own["gain"] = self.gain
        own["reference_v"] = gate.v
        if abs(self.base) > _ANCHOR_RADII * self.reach and abs(complex(gate.theta)) < _LARGEST_THETA:
            own["is_anchored"] = True
            own["whole_turns"] = round(float(gate.theta.real))
            with gmpy2.context(precision=53):
                rest = complex(gate.theta - int(own["whole_turns"]))
            own["theta_rest"] = rest - 1j * math.tau / form.largest_alpha * polynomial.polyval(gate.v, form.s)
        for name in ("kappa", "largest_alpha", "w_scale", "exit_time", "error"):
            own[name] = getattr(form, name)
        sizes = abs(form.entry).max(axis=1) * self._largest_v ** np.arange(len(form.entry))
        own["rows"] = max(np.flatnonzero(sizes > _NEGLIGIBLE).max() + 1, 2)

        for chart in (params["plane"], params["minibrot"]):
            shift = int(own["exponent"] + chart["exponent"])
            if chart["period"] and abs(shift) < _CHART_RANGE:
                factor = chart["z_factor"] * 2.0**shift
                chart["gate_centre"] = own["entry_centre"] * factor
                chart["gate_norm"] = _WITHIN_ENTRY * own["entry_norm"] * abs(factor) ** 2

    def without_crawls(self, cuts: np.ndarray, orbit: Orbit) -> np.ndarray:
        """A skip that ends inside the gate would leave z too few digits, and the passage does its work anyway."""
        first_passage = self.gate.turn * (float(abs(self.gate.theta)) or math.inf)
        is_inside = (cuts["n"] > self.gate.period) & (cuts["n"] < first_passage)
        if not orbit.has_closed and not orbit.has_escaped:
            is_inside |= cuts["n"] == orbit.length
        return cuts[~is_inside]


def gate_for(orbit: Orbit, grid: Grid, radius: float) -> GridGate | None:
    """Of those that the reference passed, the longest. The grid's samples are within `radius` of the reference."""
    fitting = []
    for gate in orbit.gates:
        if log2(gate.c_gain) + grid.exponent + math.log2(radius * _SMALLEST_SHARE) < 0:
            with gmpy2.context(precision=53):
                gain = complex(gate.c_gain * gmpy2.exp2(grid.exponent))
            fitting.append(GridGate(gate, gate.v**2 if gate.petals == 1 else gate.v, gain, abs(gain) * radius))
    return max(fitting, key=lambda each: each.passage / each.gate.turn, default=None)
