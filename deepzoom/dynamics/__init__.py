"""The mathematics of `z → z^power + c`, from z₀ = 0, at any precision.

A number goes in as a str (`"-0.1+0.65i"`), int, float, complex, Fraction, mpfr, mpc or a pair
`(re, im)`, and comes out as a gmpy2 mpfr or mpc. `precision` is the result's, in bits. Left out, a
point gets enough to place it within the smallest feature at hand, and any other number 128 bits.
Angles are in turns. gmpy2's context is neither read nor changed.
"""

from deepzoom.dynamics._bonds import bond_point, child, interior_point, is_cardioid
from deepzoom.dynamics._exterior import atom_period, distance_bounds, escape_count, escape_time, potential
from deepzoom.dynamics._geometry import (
    in_main_component,
    in_period2_component,
    inner_radius,
    main_area,
    main_boundary,
    outer_radius,
    period2_boundary,
    symmetric_points,
)
from deepzoom.dynamics._interior import interior_distance, multiplier
from deepzoom.dynamics._misiurewicz import misiurewicz
from deepzoom.dynamics._nucleus import nucleus
from deepzoom.dynamics._rays import external_angles, external_ray, internal_address, ray_landing
from deepzoom.dynamics._size import atom_domain_size, size_estimate

__all__ = [
    "atom_domain_size",
    "atom_period",
    "bond_point",
    "child",
    "distance_bounds",
    "escape_count",
    "escape_time",
    "external_angles",
    "external_ray",
    "in_main_component",
    "in_period2_component",
    "inner_radius",
    "interior_distance",
    "interior_point",
    "internal_address",
    "is_cardioid",
    "main_area",
    "main_boundary",
    "misiurewicz",
    "multiplier",
    "nucleus",
    "outer_radius",
    "period2_boundary",
    "potential",
    "ray_landing",
    "size_estimate",
    "symmetric_points",
]
