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
