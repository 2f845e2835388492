"""Cut a reference's skips for one grid, and build the look-ups that choose among them."""

import math

import numpy as np

from deepzoom.engine.grid import Grid
from deepzoom.engine.reference import Reference
from deepzoom.kernels.pixels import (
    FIRST_SKIP,
    LEAST_MARGIN,
    MOST_MARGIN,
    ORDER,
    PLANE_STEPS,
    SLOTS_PER_BIT,
    TERMS,
    SeriesState,
    Skip,
    Table,
    extend_series,
)
from deepzoom.support import progress

_STEPS_A_CALL = 40_000  # hundredths of a second, even if every one bends the series
_FIRST_LOG2_RADIUS = 4  # larger than the set
_C_RANGE_LOG2 = 500  # of |c| in grid units, either way, so that its square is a double


def _first_state(reference: Reference, grid: Grid, log2_reach: float) -> np.ndarray:
    """After one step: z₁ = C + w + c."""
    one_state = SeriesState.zeros()
    state = one_state[0]
    state["power"] = reference.power
    state["unit_exponent"] = grid.exponent
    state["log2_reach"] = log2_reach
    state["n"] = 1
    state["terms"][0, 0, 1] = 1
    state["d_dc"] = state["d_dz"] = (1, 0)
    state["closest"]["log2_size"] = np.inf
    for radius in ("log2_rho", "log2_sigma", "log2_fold", "log2_c_fold", "log2_summed_fold"):
        state[radius] = _FIRST_LOG2_RADIUS
    return one_state


def _cut_skips(reference: Reference, grid: Grid) -> tuple[np.ndarray, np.ndarray]:
    """The skips and their coefficients, by one pass over the orbit."""
    log2_reach = math.log2(grid.radius + abs(reference.offset_in(grid))) + grid.exponent
    one_state = _first_state(reference, grid, log2_reach)
    state = one_state[0]
    orbit = reference.orbit
    skips = Skip.zeros(64)
    coefficients = np.zeros((256, TERMS), complex)
    with progress.stage("Skips", len(orbit)) as advance:
        while state["n"] < len(orbit):
            if state["skips"] == len(skips):
                skips.resize(2 * len(skips), refcheck=False)
            if state["rows"] + TERMS > len(coefficients):
                coefficients.resize((2 * len(coefficients), TERMS), refcheck=False)
            extend_series(one_state, orbit, min(state["n"] + _STEPS_A_CALL, len(orbit)), skips, coefficients)
            advance(state["n"])
    return skips[: state["skips"]], coefficients[: state["rows"]]


def _largest_c_norm(skips: np.ndarray, grid: Grid, log2_tolerance: float) -> np.ndarray:
    """The largest |c|², in grid units, at which each skip's error |c|·(|c|/radius)^ORDER is tolerable."""
    # Half the radius, since w and c may both be near their limits, and their terms then multiply.
    log2_radius = np.minimum.accumulate(skips["log2_c_radius"]) - grid.exponent - 1
    log2_allowed = (ORDER * log2_radius + log2_tolerance + math.log2(grid.spacing)) / (ORDER + 1)
    log2_allowed = np.clip(log2_allowed, log2_radius - MOST_MARGIN, log2_radius - LEAST_MARGIN)
    return np.exp2(2 * log2_allowed.clip(-_C_RANGE_LOG2, _C_RANGE_LOG2))


def make_table(reference: Reference, grid: Grid, log2_tolerance: float) -> tuple[Table, float]:
    """The table, and log₂ of the |w| at which its look-up starts."""
    skips, coefficients = _cut_skips(reference, grid)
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
        last_skip_slot=int(operations.argmax()),
    )
    return table, log2_widest


def linear_terms(table: Table, index: int) -> tuple[complex, complex, complex]:
    """A skip is z ← base + gain·w + c_slope·c + …. These are the mantissas; its record has their exponents."""
    row = table.skips[index]["first_row"]
    (base, gain), (c_slope, _) = table.coefficients[row : row + 2, :2].tolist()
    return base, gain, c_slope
