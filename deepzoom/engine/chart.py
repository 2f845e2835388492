"""Coordinates in which a minibrot is the whole set, and its period is one step."""

import cmath
import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from deepzoom.engine.grid import Grid
from deepzoom.kernels.pixels import ORDER, TERMS, WIDEST, Table

_ROUNDING = 2.0**-46  # an error in C that no tolerance need go below
_FINEST = 2.0**-38  # the least pixel that doubles place well enough, in a chart's units
_COARSEST = 1 / 16  # with a larger one, the minibrot is a speck
_FARTHEST = 2.0**32  # a reference further from it than this leaves C with no digits to spare
# In a cascade of discs, as at Feigenbaum's point, no chart is isolated, and the series converges only so far.
_ROUGHEST, _NARROWER = 2e-3, 3.0  # pixels of error, for orbits that stay under this |Z^k|
_DEGREES = np.add.outer(np.arange(TERMS), np.arange(TERMS))


@dataclass(frozen=True)
class Chart:
    """With Z = z·factor·2^exponent and x = c·c_gain, `period` steps take Z to Σ terms[j, i]·xʲ·(Z^k)ⁱ.

    That is Z^k + C, with C = terms[0, 0] + x, and corrections that vanish for an isolated minibrot.
    """

    period: int
    exponent: int
    factor: complex
    c_gain: complex
    terms: np.ndarray
    pixel: float  # in x
    reach: float  # the largest |x| that the chart is for
    widest: float = WIDEST  # and the largest |Z^k|

    def _errors(self, widest: float) -> np.ndarray:
        """By how much leaving out each term would move C, while |Z^k| ≤ `widest`."""
        rows, columns = (np.arange(length) for length in self.terms.shape)
        # A term acts through dZ/dC, which has grown as large as Z^k.
        return abs(self.terms) * np.outer(self.reach**rows, widest ** np.maximum(columns - 1.0, 0))

    def _allowed(self, tolerance: float) -> float:
        # A pixel may be larger than the minibrot, whose own shape must still be kept.
        return max(tolerance * min(self.pixel, 1), _ROUNDING)

    def is_plain(self, widest: float, tolerance: float) -> bool:
        """Whether Z^k + C alone moves a pixel by less than the tolerance."""
        return bool(self._errors(widest)[_DEGREES > 1].sum() < self._allowed(tolerance))

    def felt_terms(self, tolerance: float) -> np.ndarray | None:
        """The terms that matter to an orbit that stays bounded. None if the series is too short for it."""
        errors = self._errors(WIDEST) * WIDEST
        for degree in range(1, ORDER):
            if errors[degree < _DEGREES].sum() < self._allowed(tolerance):
                return self.terms[: degree + 1, : degree + 1].copy()
        return None

    def is_near_enough(self) -> bool:
        """Whether the whole series is, judging its remainder by how fast its last terms fall."""
        errors = self._errors(self.widest) * self.widest
        before, last = (errors[degree == _DEGREES].sum() for degree in (ORDER - 1, ORDER))
        return bool(2 * last < before and 2 * last * last < before * _ROUGHEST * self.pixel)


def chart_of(table: Table, index: int, grid: Grid, power: int, radius: float) -> Chart | None:
    """The chart of the minibrot whose period is this skip, for samples within `radius` of the reference."""
    skip = table.skips[index]
    rows, stored = int(skip["rows"]), table.coefficients[skip["first_row"] :]
    (base, gain), (c_slope, _) = stored[:2, :2].tolist()
    exponent, rest = divmod(int(skip["gain_exponent"]), power - 1)
    shift = exponent + int(skip["base_exponent"])
    if skip["steps"] == 1 or abs(shift) > 200 or not c_slope:
        return None
    factor = cmath.exp((cmath.log(gain) + rest * math.log(2)) / (power - 1))
    c_base, c_gain = (value * factor * 2.0**shift for value in (base, c_slope))
    # The skip's own variables, u and t, for Z^k = 1 and x = 1.
    log2_u, t = skip["u_exponent"] - power * (exponent + math.log2(abs(factor))), skip["t_scale"] / c_gain
    reach = min(radius * abs(c_gain), abs(c_base) + WIDEST)
    if log2_u > 0 or abs(t) > 1 or reach > _FARTHEST:
        return None
    u = cmath.rect(2.0 ** max(log2_u, -1000), -power * cmath.phase(factor))

    terms = np.zeros((TERMS, TERMS), complex)
    terms[0, 0] = c_base
    terms[1 : rows + 1, 0] = stored[1 : rows + 1, 0] / c_slope * t ** np.arange(rows)
    terms[:rows, 1:] = stored[:rows, 1:] / gain * np.outer(t ** np.arange(rows), u ** np.arange(ORDER))
    return Chart(int(skip["steps"]), exponent, factor, c_gain, terms, grid.spacing * abs(c_gain), reach)


def chart_for_cycles(
    table: Table, grid: Grid, power: int, centre: complex, radius: float, tolerance: float
) -> tuple[Chart, np.ndarray] | None:
    """The chart of the smallest minibrot that the picture is on, or else the plane itself; and its felt terms."""
    rough: list[Chart] = []
    for index in reversed(range(len(table.skips))):
        chart = chart_of(table, index, grid, power, radius)
        if chart is None or chart.pixel > _COARSEST:
            continue
        if chart.pixel < _FINEST:
            break
        if abs(chart.terms[0, 0]) < 2 + chart.reach:
            if (terms := chart.felt_terms(tolerance)) is not None:
                return chart, terms
            rough.append(dataclasses.replace(chart, widest=_NARROWER))
    if best := next(filter(Chart.is_near_enough, rough), None):
        return best, best.terms
    if grid.log2_spacing < math.log2(_FINEST):
        return None
    unit, terms = math.ldexp(1.0, grid.exponent), np.array([[centre, 1], [1, 0]], complex)
    return Chart(1, 0, 1, unit, terms, grid.spacing * unit, math.inf), terms
