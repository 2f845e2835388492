"""Cut a reference's skips for one grid, and build the look-ups that choose among them."""

import math

import numpy as np

from deepzoom.engine.gate import GridGate
from deepzoom.engine.grid import Grid
from deepzoom.engine.reference import Reference
from deepzoom.kernels.pixels import FIRST_SKIP, PLANE_STEPS, SLOTS_PER_BIT, Table, margins
from deepzoom.kernels.series import ORDER, TERMS, Skip, write_skips

# Fewer steps are quicker taken one by one, if what doubles lose does not show. It does not down to this |w|, unless a
# gate is to magnify it.
_WORTHWHILE_STEPS, HARMLESS_LOG2 = 32, -12
_C_RANGE_LOG2 = 500  # of |c| in grid units, either way, so that its square is a double


def _skips_for(reference: Reference, grid: Grid, gate: GridGate | None) -> tuple[np.ndarray, np.ndarray]:
    """The skips and their coefficients."""
    log2_reach = math.log2(grid.radius + abs(reference.offset_in(grid))) + grid.exponent
    cuts = reference.orbit.cuts(log2_reach)
    if gate:
        cuts = gate.without_crawls(cuts, reference.orbit)
    else:
        cuts = cuts[(cuts["n"] >= _WORTHWHILE_STEPS) | (cuts["log2_radius"] <= HARMLESS_LOG2)]
    skips = Skip.zeros(len(cuts))
    coefficients = np.zeros((len(cuts) * TERMS, cuts["g"].shape[2]), complex)
    rows = write_skips(cuts, grid.exponent, log2_reach, skips, coefficients)
    return skips, coefficients[:rows]


def _largest_c_norm(skips: np.ndarray, grid: Grid, log2_tolerance: float) -> np.ndarray:
    """The largest |c|², in grid units, at which each skip's error |c|·(|c|/radius)^ORDER is tolerable."""
    # Half the radius, since w and c may both be near their limits, and their terms then multiply.
    log2_radius = np.minimum.accumulate(skips["log2_c_radius"]) - grid.exponent - 1
    log2_allowed = (ORDER * log2_radius + log2_tolerance + math.log2(grid.spacing)) / (ORDER + 1)
    least_margin, most_margin = margins(ORDER)
    log2_allowed = np.clip(log2_allowed, log2_radius - most_margin, log2_radius - least_margin)
    return np.exp2(2 * log2_allowed.clip(-_C_RANGE_LOG2, _C_RANGE_LOG2))


def make_table(reference: Reference, grid: Grid, gate: GridGate | None, log2_tolerance: float) -> tuple[Table, float]:
    """The table, and log₂ of the |w| at which its look-up starts."""
    skips, coefficients = _skips_for(reference, grid, gate)
    log2_radii = np.minimum.accumulate(skips["log2_radius"]) if len(skips) else np.zeros(1)
    log2_widest = log2_radii[0] + 1 / SLOTS_PER_BIT  # so that slot 0, where all larger |w| land, has no skip
    slot_count = math.ceil((log2_widest - log2_radii[-1]) * SLOTS_PER_BIT) + 2
    log2_slots = log2_widest - np.arange(slot_count) / SLOTS_PER_BIT
    operations = PLANE_STEPS + np.searchsorted(-log2_radii[: len(skips)], -log2_slots, side="right")
    minibrot_steps = FIRST_SKIP + len(skips)
    table = Table(
        skips=skips,
        coefficients=coefficients,
        flat_coefficients=coefficients.ravel(),
        largest_c_norm=_largest_c_norm(skips, grid, log2_tolerance),
        operation_by_slot=np.append(operations, minibrot_steps).astype(np.uint32),
        blank_row=np.zeros(1, [("terms", complex, coefficients.shape[1:])]),
        last_skip_slot=int(operations.argmax()),
    )
    return table, log2_widest


def linear_terms(table: Table, index: int) -> tuple[complex, complex, complex]:
    """A skip is z ← base + gain·w + c_slope·c + …. These are the mantissas; its record has their exponents."""
    row = table.skips[index]["first_row"]
    (base, gain), (c_slope, _) = table.coefficients[row : row + 2, :2].tolist()
    return base, gain, c_slope
