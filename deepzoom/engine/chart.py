"""Renormalisation: coordinates in which a minibrot is the whole set, and its period is one step.

A chart has two uses. If its map is plain, the pixel loop takes steps in it. And attracting cycles are searched for in
it, which needs only that its series converges.
"""

import cmath
import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from deepzoom.engine.grid import Grid
from deepzoom.engine.table import linear_terms
from deepzoom.kernels.pixels import LARGEST_BOUNDED, Table, skip_order
from deepzoom.kernels.series import ORDER, TERMS

_ROUNDING = 2.0**-46  # an error in γ that no tolerance need go below
_FINEST_PIXEL = 2.0**-38  # the least that doubles place well enough, in a chart's units
_COARSEST_PIXEL = 1 / 16  # with a larger one, the minibrot is a speck
_FARTHEST = 2.0**32  # a reference further from it than this leaves γ with no digits to spare
_LARGEST_SHIFT = 200  # in bits, between a skip's constant term and the chart's unit

# In a cascade of discs, as at Feigenbaum's point, no chart is isolated, and the series converges only so far.
_CASCADE_ERROR = 2e-3  # pixels
_FINE_LOG2 = 6  # of u and t: a fine series holds well past its scales, as far as its terms show
_CASCADE_LARGEST_W = 3.0  # for orbits that stay under this |ζ^k|


@dataclass(frozen=True)
class Chart:
    """With ζ = z·factor·2^exponent and x = c·c_gain, `period` steps take ζ to Σ terms[j, i]·xʲ·(ζ^k)ⁱ.

    That is ζ^k + γ, with γ = terms[0, 0] + x, and corrections that vanish for an isolated minibrot.
    """

    period: int
    exponent: int
    factor: complex
    c_gain: complex
    terms: np.ndarray
    pixel: float  # in x
    largest_x: float  # the largest |x| that the chart is for
    largest_w: float = LARGEST_BOUNDED  # and the largest |ζ^k|

    def _degrees(self, c_weight: int = 1) -> np.ndarray:
        return np.add.outer(c_weight * np.arange(len(self.terms)), np.arange(self.terms.shape[1]))

    def _errors(self, largest_w: float) -> np.ndarray:
        """By how much leaving out each term would move γ, while |ζ^k| stays under this."""
        rows, columns = (np.arange(length) for length in self.terms.shape)
        # A term acts through dZ/dC, which has grown as large as ζ^k.
        return abs(self.terms) * np.outer(self.largest_x**rows, largest_w ** np.maximum(columns - 1.0, 0))

    def _allowed(self, tolerance: float) -> float:
        # A pixel may be larger than the minibrot, whose own shape must still be kept.
        return max(tolerance * min(self.pixel, 1), _ROUNDING)

    def is_plain(self, largest_w: float, tolerance: float) -> bool:
        """Whether ζ^k + γ alone moves a pixel by less than the tolerance."""
        return bool(self._errors(largest_w)[self._degrees() > 1].sum() < self._allowed(tolerance))

    def truncated(self, tolerance: float) -> "Chart | None":
        """With only the terms that matter to an orbit that stays bounded. None if the series is too short for that."""
        errors = self._errors(LARGEST_BOUNDED) * LARGEST_BOUNDED
        for degree in range(1, ORDER):
            if errors[degree < self._degrees()].sum() < self._allowed(tolerance):
                kept = np.where(self._degrees() > degree, 0, self.terms)
                return dataclasses.replace(self, terms=kept[: degree + 1, : degree + 1].copy())
        return None

    def serves_in_a_cascade(self) -> bool:
        """Whether the whole series does, judging its remainder by how fast its last terms fall."""
        errors = self._errors(self.largest_w) * self.largest_w
        weight = (self.terms.shape[1] - 1) // ORDER
        degrees = np.ceil(self._degrees(weight) / weight)
        before_last, last = (errors[degree == degrees].sum() for degree in (ORDER - 1, ORDER))
        return bool(2 * last < before_last and 2 * last * last < before_last * _CASCADE_ERROR * self.pixel)


def chart_of(table: Table, index: int, grid: Grid, power: int, radius: float) -> Chart | None:
    """The chart of the minibrot whose period is this skip, for samples within `radius` of the reference."""
    skip = table.skips[index]
    base, gain, c_slope = linear_terms(table, index)
    # The scale is the (k − 1)-th root of the gain, which takes that to 1.
    exponent, rest = divmod(int(skip["gain_exponent"]), power - 1)
    shift = exponent + int(skip["base_exponent"])
    if skip["steps"] == 1 or abs(shift) > _LARGEST_SHIFT or not c_slope:
        return None
    factor = cmath.exp((cmath.log(gain) + rest * math.log(2)) / (power - 1))
    c_base, c_gain = (value * factor * 2.0**shift for value in (base, c_slope))

    # The skip's own variables, u and t, for ζ^k = 1 and x = 1.
    log2_u = skip["u_exponent"] - power * (exponent + math.log2(abs(factor)))
    t = skip["t_scale"] / c_gain
    largest_x = min(radius * abs(c_gain), abs(c_base) + LARGEST_BOUNDED)
    log2_most = 0 if skip_order(table) == ORDER else _FINE_LOG2
    if log2_u > log2_most or abs(t) > 2**log2_most or largest_x > _FARTHEST:
        return None
    u = cmath.rect(2.0 ** max(log2_u, -1000), -power * cmath.phase(factor))

    rows = int(skip["rows"])
    stored = table.coefficients[skip["first_row"] :]
    terms = np.zeros((TERMS, skip_order(table) + 1), complex)
    terms[0, 0] = c_base
    terms[1 : rows + 1, 0] = stored[1 : rows + 1, 0] / c_slope * t ** np.arange(rows)
    terms[:rows, 1:] = stored[:rows, 1:] / gain * np.outer(t ** np.arange(rows), u ** np.arange(skip_order(table)))
    return Chart(int(skip["steps"]), exponent, factor, c_gain, terms, grid.spacing * abs(c_gain), largest_x)


def chart_for_cycles(
    table: Table, grid: Grid, power: int, centre: complex, radius: float, tolerance: float
) -> Chart | None:
    """In which to look for attracting cycles: that of the smallest minibrot that the picture is on, or the plane's."""
    crowded: list[Chart] = []
    for index in reversed(range(len(table.skips))):
        chart = chart_of(table, index, grid, power, radius)
        if chart is None or chart.pixel > _COARSEST_PIXEL:
            continue
        if chart.pixel < _FINEST_PIXEL:
            break
        is_in_view = abs(chart.terms[0, 0]) < 2 + chart.largest_x
        if is_in_view:
            if truncated := chart.truncated(tolerance):
                return truncated
            crowded.append(dataclasses.replace(chart, largest_w=_CASCADE_LARGEST_W))
    for chart in crowded:
        if chart.serves_in_a_cascade():
            return chart
    if grid.log2_spacing < math.log2(_FINEST_PIXEL):
        return None
    unit = math.ldexp(1.0, grid.exponent)
    terms = np.array([[centre, 1], [1, 0]], complex)
    return Chart(
        period=1, exponent=0, factor=1, c_gain=unit, terms=terms, pixel=grid.spacing * unit, largest_x=math.inf
    )
