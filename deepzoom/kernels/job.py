"""The constants of one run of the pixel loop, and what it counts."""

import numpy as np

# Coordinates Z = z·z_factor·2^exponent in which `stride` steps of the map are Z → Z^k + C.
CHART = np.dtype(
    [
        ("stride", np.float64),
        ("exponent", np.float64),
        ("z_factor", np.complex128),
        ("z_back", np.complex128),  # its reciprocal
        ("dz_factor", np.complex128),  # also turned, so that dc is real
        ("dz_back", np.complex128),
        ("c_base", np.complex128),  # C = c_base + c·c_gain, for c in grid units
        ("c_gain", np.complex128),
        ("dc", np.float64),  # |dC| for one pixel
        ("bailout", np.float64),  # on |Z|²
        ("dip", np.float64),  # under this |Z|², a skip may apply
        ("reach", np.float64),  # the largest |c|² that it holds, in grid units
    ]
)

JOB = np.dtype(
    [
        ("power", np.int64),
        ("limit", np.float64),  # the greatest escape time that is reported
        ("last_step", np.float64),  # a little more, since the bailout is large
        ("bailout", np.float64),  # on |z|²
        ("centre", np.complex128),  # the reference's C
        ("unit", np.float64),  # one grid unit, or 0 if a double cannot hold it
        ("spacing", np.float64),  # one pixel, in grid units
        ("unit_exponent", np.int64),
        ("turn", np.complex128),  # takes a direction in the plane to the picture
        ("log2_tolerance", np.float64),  # how far a skip may move a pixel, in pixels
        ("inner_norm", np.float64),  # |C|² under this is inside
        ("patience", np.float64),  # from this step on, an orbit that has hardly expanded ends as a SUSPECT
        ("plane", CHART),
        ("minibrot", CHART),
        ("log2_minibrot", np.float64),  # under this |w|, the last skip is taken as a step in that chart
        ("log2_widest", np.float64),  # the radius at which the look-up of skips starts
    ]
)

TALLY = np.dtype(
    [
        ("finished", np.int64),
        ("unsettled", np.int64),  # of those, with a mark in place of a distance
        ("skips", np.int64),
        ("skip_lanes", np.int64),  # with the idle ones
        ("steps", np.int64),
        ("step_lanes", np.int64),
        ("wide_steps", np.int64),
    ]
)

# In place of a distance: the limit came first; rounding may have moved the pixel visibly; it seems to be inside.
UNDECIDED, UNRESOLVED, SUSPECT = -1.0, -2.0, -3.0
