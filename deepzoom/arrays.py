"""What a render computes, before any colour: the plain value under a `Field`."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from deepzoom.view import View


@dataclass(frozen=True, eq=False, kw_only=True)
class FieldArrays:
    """`Field` says what each of these is."""

    view: View
    escape_time: np.ndarray = dataclasses.field(repr=False)
    distance: np.ndarray = dataclasses.field(repr=False)
    direction: np.ndarray = dataclasses.field(repr=False)
    iterations: int
    undecided: int
    atom_period: np.ndarray | None = dataclasses.field(default=None, repr=False)
    interior_period: np.ndarray | None = dataclasses.field(default=None, repr=False)
    interior_distance: np.ndarray | None = dataclasses.field(default=None, repr=False)
    phase: np.ndarray | None = dataclasses.field(default=None, repr=False)


@dataclass(eq=False)
class PointValues:
    """What is known of some points, as arrays of one shape. A shader is given one, and `sample` returns one.

    Attributes:
        escape_time: As in a `Field`; inf inside the set.
        distance: To the set: for a shader in pixels of its picture, and from `sample` in the units of its offsets.
        direction: Away from the set, in radians anticlockwise from the right. Throughout a film, that is
            the right of the destination's own picture, so that a light stays on the fractal as the camera turns.
        phase: The angle at which the orbit escapes, in turns.

    >>> dz.sample(dz.View(), [0, 1]).escape_time.shape
    (2,)
    """

    escape_time: np.ndarray
    distance: np.ndarray
    direction: np.ndarray
    phase: np.ndarray
