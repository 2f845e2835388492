"""The constants of one run of the pixel loop, and what it counts."""

import numpy as np

from deepzoom.kernels.simd import Record


class StepChart(Record):
    """Coordinates Z = z·z_factor·2^exponent in which `stride` steps of the map are Z → Z^k + C."""

    stride: float  # 0 if there is no such chart
    mark: float  # IN_PLANE or IN_MINIBROT
    exponent: float
    z_factor: complex
    z_back: complex  # its reciprocal
    dz_factor: complex  # also turned, so that dc is real
    dz_back: complex
    c_base: complex  # C = c_base + c·c_gain, for c in grid units
    c_gain: complex
    dc: float  # |dC| for one pixel
    bailout: float  # on |Z|²
    dip: float  # under this |Z|², a skip is due
    reach: float  # the largest |c|² that it holds, in grid units


class Job(Record):
    """The constants of a run."""

    power: int
    limit: float  # the greatest escape time that is reported
    last_step: float  # where this run stops: at most a little more, since the bailout is large
    goes_on: int  # whether a later run may take up the pixels that get that far
    bailout: float  # on |z|²
    log2_escaped: float  # the |z|^power past which a pixel leaves the loop
    centre: complex  # the reference's C
    unit: float  # one grid unit, or 0 if a double cannot hold it
    spacing: float  # one pixel, in grid units
    unit_exponent: int
    turn: complex  # takes a direction in the plane to the picture
    log2_tolerance: float  # how far a skip may move a pixel, in pixels
    least_coarseness: float  # of any pixel, where the rounding of C itself shows
    seed_tolerance: float  # in a run of scouts: how far a seed may move a pixel. Else 0
    scouting_dz: float  # the |dz|² up to which they need no test
    inner_norm: float  # |C|² under this is inside
    patience: float  # from this step on, an orbit that has hardly expanded ends as a SUSPECT
    plane: StepChart
    minibrot: StepChart
    log2_minibrot: float  # under this |w|, the last skip is taken as a step in that chart
    log2_widest: float  # the radius at which the look-up of skips starts


class Tally(Record):
    """The work that one thread has done."""

    finished: int
    unsettled: int  # of those, with a mark in place of a distance
    skips: int
    skip_lanes: int  # with the idle ones
    steps: int
    step_lanes: int


COARSEST_LOG2 = 38.0  # with |z/dz| past this, rounding z moves a pixel by over 2^−15 of its width
ESCAPED_LOG2 = 32  # of |z|^power: from there, adding c no longer counts
PHASE_RADIUS = 625.0  # the phase is the angle of the first z beyond this, as in Fraktaler 3
LAST_TURN = 1 - 2.0**-24  # the greatest float32 under 1

# In place of a distance: the limit came first; rounding may have moved the pixel visibly; it seems to be inside.
UNDECIDED, UNRESOLVED, SUSPECT = -1.0, -2.0, -3.0

# Escape time, distance, direction and phase, by sample. The last is empty unless it is wanted.
Output = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]
