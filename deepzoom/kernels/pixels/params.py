"""What a run of the pixel loop is given, what it counts, and where its results go."""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.simd import Record

ESCAPED_LOG2 = 32  # of |z|^power: from there, adding c no longer counts
PHASE_RADIUS = 625.0  # the phase is the angle of the first z beyond this, as in Fraktaler 3
LAST_TURN = 1 - 2.0**-24  # the greatest float32 under 1


class StepChart(Record):
    """Coordinates ζ = z·z_factor·2^exponent, in which `period` steps of the map are ζ → ζ^k + γ."""

    period: float  # 0 if there is no such chart
    mode: float  # the Mode of a pixel that waits in these coordinates
    exponent: float
    z_factor: complex
    z_back: complex  # its reciprocal
    dz_factor: complex  # also turned, so that dc is real
    dz_back: complex
    c_base: complex  # γ = c_base + c·c_gain, for c in grid units
    c_gain: complex
    dc: float  # |dγ| for one pixel
    bailout: float  # on |ζ|²
    skip_norm: float  # under this |ζ|², steps break off for a skip
    gate_centre: complex
    gate_norm: float  # under this |ζ − gate_centre|², they break off for the gate
    largest_c_norm: float  # the largest |c|² that it holds, in grid units


class GateParams(Record):
    """The gate that pixels may pass. `orbit/gates/gate.py` has the symbols."""

    turn: float  # in steps
    petals: float
    exponent: float  # the next four are in units of 2 to this power
    centre: complex
    unit: float
    entry_centre: complex
    entry_norm: float  # of z less that
    kappa: complex

    # v, or v² at a cusp, is base + c·gain for c in grid units. A pixel may pass if that is under 1.
    is_cusp: int
    base: complex
    gain: complex
    reference_v: complex
    # Θ is far too large for a double to hold its fraction. So it is counted from the reference's, if that is near.
    is_anchored: int
    whole_turns: float
    theta_rest: complex

    largest_alpha: float
    w_scale: float
    exit_time: float
    error: float
    rows: int  # of its tables, that these pixels need


class GateTerms(NamedTuple):
    """The tables of its NormalForm."""

    entry: np.ndarray
    exit: np.ndarray
    s: np.ndarray


class LoopParams(Record):
    """The constants of a run."""

    # The map and the grid.
    power: int
    centre: complex  # the reference's C
    unit_exponent: int  # one grid unit is 2 to this power
    unit: float  # the same, or 0 if a double cannot hold it
    spacing: float  # one pixel, in grid units
    turn: complex  # takes a direction in the plane to the picture

    # Where pixels stop.
    limit: float  # the greatest escape time that is reported
    last_step: float  # of this run. At most a little past the limit, since the bailout is large
    keeps_undecided: int  # whether to keep the records of pixels that get that far, for a later run
    bailout: float  # on |z|², from ESCAPED_LOG2
    log2_escaped: float  # of the |z|^power at which a pixel leaves the loop: that, or less if the phase is wanted
    inner_norm: float  # |γ|² under this is inside
    per_period: float  # a crawl past a neutral cycle has at most so many periods for each step
    search_step: float  # from this step on, an orbit that has hardly expanded ends as MAYBE_INSIDE

    # Which operations they take.
    log2_tolerance: float  # how far a skip may move a pixel, in pixels
    log2_widest: float  # the |w| at which the table's look-up starts
    log2_minibrot: float  # under this |w|, the last skip is taken as a step in the minibrot's chart
    least_log2_rounding: float  # of any pixel, where the rounding of C itself shows
    plane: StepChart
    minibrot: StepChart
    gate: GateParams

    # For a run of probes, as in `tiles.py`.
    are_probes: int
    tile_tolerance: float  # how far a tile's series may move a pixel
    untested_dz: float  # the |dz|² up to which plain steps need not stop for a test of that


class Counts(Record):
    """What one thread has done."""

    finished: int
    unsettled: int  # of those, with a Status from UNDECIDED on
    skips: int
    skip_lanes: int  # with the idle ones
    steps: int
    step_lanes: int
    passages: int


class Output(NamedTuple):
    """Flat arrays, by sample."""

    escape_time: np.ndarray
    distance: np.ndarray
    direction: np.ndarray  # radians
    phase: np.ndarray  # turns. Empty unless it is wanted
    status: np.ndarray  # uint8
