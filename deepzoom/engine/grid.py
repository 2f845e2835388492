"""Where the samples of a picture lie, measured from its centre."""

import cmath
import dataclasses
import math
from dataclasses import dataclass

import gmpy2
import numpy as np

from deepzoom.view import View


@dataclass(frozen=True)
class Transform:
    """The linear map from a picture (x right, y up) to the plane: p → plain·p + mirrored·conj(p)."""

    plain: complex = 1
    mirrored: complex = 0

    @classmethod
    def of(cls, view: View) -> "Transform":
        turn = cmath.rect(1, math.radians(view.rotate % 360))
        even = turn * (view.stretch + 1 / view.stretch) / 2
        odd = turn * cmath.rect((view.stretch - 1 / view.stretch) / 2, math.radians(2 * view.stretch_angle % 360))
        return cls(odd, even) if view.reflect else cls(even, odd)

    def __call__(self, points: np.ndarray | complex) -> np.ndarray:
        return self.plain * np.asarray(points) + self.mirrored * np.conj(points)

    def inverse(self, point: complex) -> complex:
        """Where the picture has a point of the plane."""
        area = abs(self.plain) ** 2 - abs(self.mirrored) ** 2
        return (self.plain.conjugate() * point - self.mirrored * point.conjugate()) / area

    @property
    def shortest(self) -> float:
        """The least length that it gives a unit step."""
        return abs(abs(self.plain) - abs(self.mirrored))

    def gradient(self, directions: np.ndarray) -> np.ndarray:
        """A gradient in the plane, as the picture has it."""
        return self.plain.conjugate() * directions + self.mirrored * np.conj(directions)


@dataclass(frozen=True)
class Grid:
    """Sample (i, j) is at `columns[i]·row_scales[j] + row_offsets[j]`, in units of 2^exponent."""

    columns: np.ndarray
    row_scales: np.ndarray
    row_offsets: np.ndarray
    exponent: int
    pixel: float  # one pixel before the transform, in those units
    radius: float  # every sample of the whole picture lies within this
    transform: Transform
    is_dense: bool = True  # whether it has a sample for every pixel of some rows, unlike a list of points
    layout: str = ""  # "flat" or "ring" for a whole one, with columns that run anticlockwise
    is_polar: bool = False  # whether it is a ring, or a part of one

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_scales), len(self.columns)

    @property
    def count(self) -> int:
        return len(self.row_scales) * len(self.columns)

    @property
    def spacing(self) -> float:
        """The finest detail."""
        return self.pixel * self.transform.shortest

    @property
    def log2_spacing(self) -> float:
        return math.log2(self.spacing) + self.exponent

    def rows(self, part: slice) -> "Grid":
        scales = self.row_scales[part]
        offsets = self.row_offsets[part]
        layout = self.layout if len(scales) == len(self.row_scales) else ""
        return dataclasses.replace(self, row_scales=scales, row_offsets=offsets, layout=layout)

    def at(self, points: np.ndarray) -> "Grid":
        """Other points within the picture, as a grid of one row."""
        return dataclasses.replace(
            self, columns=points, row_scales=np.ones(1), row_offsets=np.zeros(1, complex), layout="", is_dense=False
        )

    def points(self, indices: np.ndarray, nudge: complex = 0) -> "Grid":
        """Some of the samples, by flat index, each moved by `nudge` pixels."""
        rows, columns = np.divmod(indices, len(self.columns))
        points = self.columns[columns] * self.row_scales[rows] + self.row_offsets[rows]
        return self.at(points + self.transform(nudge * self.pixel))


def pixel_size(view: View, height: int) -> tuple[float, int]:
    """As a mantissa and an exponent."""
    with gmpy2.context(precision=64):
        exponent, mantissa = gmpy2.frexp(4 / (gmpy2.mpfr(view.zoom) * height))
    return float(mantissa), exponent


def flat_grid(view: View, size: tuple[int, int]) -> Grid:
    width, height = size
    transform = Transform.of(view)
    pixel, exponent = pixel_size(view, height)
    return Grid(
        columns=transform(pixel * (np.arange(width) + 0.5 - width / 2).astype(complex)),
        row_scales=np.ones(height),
        row_offsets=transform(1j * pixel * (height / 2 - np.arange(height) - 0.5)),
        exponent=exponent,
        pixel=pixel,
        radius=float(abs(transform(np.array([width + height * 1j, width - height * 1j]))).max() * pixel / 2),
        transform=transform,
        layout="flat",
    )


def ring_grid(outer: float, exponent: int, size: tuple[int, int], transform: Transform) -> Grid:
    """One octave of an exponential map: a turn across, and from the radius outer·2^exponent down to half of it.

    Distances come out in samples of the innermost row.
    """
    width, height = size
    return Grid(
        columns=transform(np.exp(1j * math.tau * (np.arange(width) + 0.5) / width)),
        row_scales=outer * np.exp2(-(np.arange(height) + 0.5) / height),
        row_offsets=np.zeros(height, complex),
        exponent=exponent,
        pixel=outer * math.pi / width,
        radius=outer * (abs(transform.plain) + abs(transform.mirrored)),
        transform=transform,
        layout="ring",
        is_polar=True,
    )
