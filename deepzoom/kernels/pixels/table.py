"""The skips of one picture, and the look-ups that choose among them. `engine/table.py` fills them in."""

from typing import NamedTuple

import numpy as np

SLOTS_PER_BIT = 4  # the look-up cuts the range of log₂|w| into slots, and gives the longest skip for each


class Table(NamedTuple):
    skips: np.ndarray  # Skip records, from the shortest
    coefficients: np.ndarray  # rows of order + 1
    flat_coefficients: np.ndarray  # the same, end to end
    largest_c_norm: np.ndarray  # by skip: the largest |c|² that it holds, in grid units; never rising
    operation_by_slot: np.ndarray  # for each slot of log₂|w|, from the widest down; then one for a minibrot's steps
    order: int  # of the skips, in w
    least_margin: float  # a skip is used at least this many bits inside its radius,
    most_margin: float  # and at most enough for full precision
    last_skip_slot: int  # the first that has the last skip
