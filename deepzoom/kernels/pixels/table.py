"""The skips of one picture, and the look-ups that choose among them. `engine/table.py` fills them in."""

from typing import NamedTuple

import numpy as np

from deepzoom.kernels.series import ORDER
from deepzoom.kernels.simd import inline

SLOTS_PER_BIT = 4  # the look-up cuts the range of log₂|w| into slots, and gives the longest skip for each
_LEAST_MARGIN, _LEAST_FINE_MARGIN = 1.5, 0.75
_DOUBLE_BITS = 53


class Table(NamedTuple):
    skips: np.ndarray  # Skip records, from the shortest
    coefficients: np.ndarray  # rows of order + 1
    flat_coefficients: np.ndarray  # the same, end to end
    blank_row: np.ndarray  # one record of `terms`, whose type makes the order a constant to the compiler
    largest_c_norm: np.ndarray  # by skip: the largest |c|² that it holds, in grid units; never rising
    operation_by_slot: np.ndarray  # for each slot of log₂|w|, from the widest down; then one for a minibrot's steps
    last_skip_slot: int  # the first that has the last skip


def skip_order(table: Table) -> int:
    """Of its skips, in w."""
    return table.blank_row[0]["terms"].shape[0] - 1


def margins(order: int) -> tuple[float, float]:
    """A skip is used at least so many bits inside its radius, and at most enough for full precision."""
    return _LEAST_MARGIN if order == ORDER else _LEAST_FINE_MARGIN, _DOUBLE_BITS / order


inline_order, inline_margins = inline(skip_order), inline(margins)
