"""The skips of one picture, and the look-ups that choose among them."""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.pixels.series import ORDER

# A skip is used at least this many bits inside its radius, and at most enough for full precision.
LEAST_MARGIN, MOST_MARGIN = 1.5, 53 / ORDER
SLOTS_PER_BIT = 4


class Table(NamedTuple):
    skips: np.ndarray
    coefficients: np.ndarray
    flat_coefficients: np.ndarray  # the same, end to end
    reach: np.ndarray  # by skip: the largest |c|² that it holds, in grid units; never rising
    by_radius: np.ndarray  # the operation for each slot of log₂|w|, from the widest down; then a minibrot's steps
    last_slot: int  # the first with the last skip
