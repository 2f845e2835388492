"""Build a reference's skips for one grid, and the look-ups that choose among them."""

import math

import numpy as np

from deepzoom import progress
from deepzoom.engine.grid import Grid
from deepzoom.engine.reference import Reference
from deepzoom.kernels.pixels import (
    FIRST_SKIP,
    LEAST_MARGIN,
    MOST_MARGIN,
    ORDER,
    SLOTS_PER_BIT,
    STEP,
    TERMS,
    Build,
    Skip,
    Table,
    extend_series,
)

_PIECE = 40_000  # steps: hundredths of a second, even if every one bends the series


def _cut_skips(reference: Reference, grid: Grid, log2_reach: float) -> tuple[np.ndarray, np.ndarray]:
    builds = Build.zeros()
    build, orbit = builds[0], reference.orbit
    build["power"], build["unit_exponent"], build["log2_reach"] = reference.power, grid.exponent, log2_reach
    build["n"] = build["terms"][0, 0, 1] = 1  # z₁ = C + w + c
    build["by_c"] = build["by_z"] = (1, 0)
    build["nearest"]["log2_size"] = np.inf
    build["rho"] = build["sigma"] = build["fold"] = build["c_fold"] = build["summed_fold"] = 4

    skips, coefficients = Skip.zeros(64), np.zeros((256, TERMS), complex)
    with progress.stage("Skips", len(orbit)) as advance:
        while build["n"] < len(orbit):
            if build["skips"] == len(skips):
                skips.resize(2 * len(skips), refcheck=False)
            if build["rows"] + TERMS > len(coefficients):
                coefficients.resize((2 * len(coefficients), TERMS), refcheck=False)
            extend_series(builds, orbit, min(build["n"] + _PIECE, len(orbit)), skips, coefficients)
            advance(build["n"])
    return skips[: build["skips"]], coefficients[: build["rows"]]


def _reach(skips: np.ndarray, grid: Grid, log2_tolerance: float) -> np.ndarray:
    """The largest |c|², in grid units, at which each skip's error |c|·(|c|/radius)^ORDER is tolerable."""
    # Half the radius, since w and c may both be near their limits, and their terms then multiply.
    radius = np.minimum.accumulate(skips["log2_c_radius"]) - grid.exponent - 1
    allowed = (ORDER * radius + log2_tolerance + math.log2(grid.spacing)) / (ORDER + 1)
    return np.exp2(2 * np.clip(allowed, radius - MOST_MARGIN, radius - LEAST_MARGIN).clip(-500, 500))


def make_table(reference: Reference, grid: Grid, log2_tolerance: float) -> tuple[Table, float]:
    """The table, and log₂ of the radius in w at which its look-up starts."""
    log2_reach = math.log2(grid.radius + abs(reference.offset_in(grid))) + grid.exponent
    skips, coefficients = _cut_skips(reference, grid, log2_reach)
    radii = np.minimum.accumulate(skips["log2_radius"]) if len(skips) else np.zeros(1)
    widest = radii[0] + 1 / SLOTS_PER_BIT  # so that slot 0, where all larger |w| land, has no skip
    slots = widest - np.arange(math.ceil((widest - radii[-1]) * SLOTS_PER_BIT) + 2) / SLOTS_PER_BIT
    by_radius = STEP + np.searchsorted(-radii[: len(skips)], -slots, side="right")
    choices = np.append(by_radius, FIRST_SKIP + len(skips)).astype(np.uint32)
    reach = _reach(skips, grid, log2_tolerance)
    return Table(skips, coefficients, coefficients.ravel(), reach, choices, int(by_radius.argmax())), widest
