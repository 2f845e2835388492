"""What a render computes, before any colour: the plain value under a `Field`."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from deepzoom.view import View


@dataclass(frozen=True, eq=False, kw_only=True)
class FieldArrays:
    """The pixels of a view, as arrays of shape (height, width), top row first."""

    view: View
    escape_time: np.ndarray = dataclasses.field(repr=False)
    """`n − log_k(ln|zₙ|)` for large `|zₙ|`; inf where the point did not escape."""
    distance: np.ndarray = dataclasses.field(repr=False)
    """`|zₙ|·ln|zₙ| / |dzₙ/dc|` in pixels, within a factor 2 of the distance to the set; 0 inside."""
    direction: np.ndarray = dataclasses.field(repr=False)
    """Which way is away from the set: float32 radians, anticlockwise from the picture's right."""
    iterations: int
    """The iteration limit that was used."""
    undecided: int
    """How many pixels met that limit without escaping or being found inside."""
    atom_period: np.ndarray | None = dataclasses.field(default=None, repr=False)
    """The n at which |zₙ| is least, int64. None unless rendered with `atoms=True`."""
    interior_period: np.ndarray | None = dataclasses.field(default=None, repr=False)
    """The period of the attracting cycle, int64; 0 where there is none. None unless `interior=True`."""
    interior_distance: np.ndarray | None = dataclasses.field(default=None, repr=False)
    """`dynamics.interior_distance` in pixels; 0 outside. None unless `interior=True`."""
    phase: np.ndarray | None = dataclasses.field(default=None, repr=False)
    """The angle of the first zₙ beyond 625, in float32 turns from 0 to under 1; 0 inside. None unless `phase=True`."""
