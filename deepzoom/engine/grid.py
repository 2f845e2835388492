"""Where the samples of a picture lie, measured from its centre."""

import cmath
import math
from dataclasses import dataclass

import gmpy2
import numpy as np

from deepzoom.view import View


@dataclass(frozen=True)
class Grid:
    """Sample (i, j) is at `columns[i]·row_scales[j] + row_offsets[j]`, in units of 2^exponent."""

    columns: np.ndarray
    row_scales: np.ndarray
    row_offsets: np.ndarray
    exponent: int
    spacing: float  # one pixel, in those units

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_scales), len(self.columns)

    @property
    def log2_spacing(self) -> float:
        return math.log2(self.spacing) + self.exponent

    def radius(self, centre: complex = 0) -> float:
        """The distance from `centre` within which every pixel lies."""
        ends = self.columns[[self.columns.real.argmin(), self.columns.real.argmax()]]
        ends = np.append(ends, self.columns[[self.columns.imag.argmin(), self.columns.imag.argmax()]])
        if self.row_offsets.any():  # a flat grid: its columns are in line, so an end is farthest
            return float(abs(np.outer(self.row_scales, ends) + (self.row_offsets - centre)[:, None]).max()) + self.spacing
        return float(abs(self.columns).max() * self.row_scales.max() + abs(centre)) + self.spacing

    def points(self, indices: np.ndarray) -> "Grid":
        """Some of the samples, by flat index, as a grid of one row."""
        rows, columns = np.divmod(indices, len(self.columns))
        points = self.columns[columns] * self.row_scales[rows] + self.row_offsets[rows]
        return Grid(points, np.ones(1), np.zeros(1, complex), self.exponent, self.spacing)


def flat_grid(view: View, size: tuple[int, int]) -> Grid:
    width, height = size
    with gmpy2.context(precision=64):
        exponent, mantissa = gmpy2.frexp(4 / (gmpy2.mpfr(view.zoom) * height))
    spacing = float(mantissa)
    across = cmath.rect(spacing, math.radians(view.rotate % 360))
    return Grid(
        columns=across * (np.arange(width) + 0.5 - width / 2),
        row_scales=np.ones(height),
        row_offsets=1j * across * (height / 2 - np.arange(height) - 0.5),
        exponent=exponent,
        spacing=spacing,
    )
