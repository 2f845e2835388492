"""External rays over a picture, each with its angle."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import gmpy2
import numpy as np

from deepzoom.dynamics.core import RayPoint, angle_label, end_of, land, parse_angle
from deepzoom.engine import Grid
from deepzoom.errors import InputError, warn
from deepzoom.search import centre_and_radius
from deepzoom.stills.overlay import Pen, text_height
from deepzoom.support import checks, progress
from deepzoom.support.bignum import Complex
from deepzoom.view import View

_MOST_RAYS, _MOST_SPOTS = 1000, 200
# A ray closes on a root only as 1/levels, but then runs straight; it closes on a Misiurewicz point in a spiral.
_MORE_TO_A_ROOT, _MORE_TO_A_POINT = 400, 20_000  # levels, after its landing is known
_FAR = 1e6  # picture radii: a curve that far off is not drawn
_PIECES = np.linspace(0, 1, 25)[1:]  # of each cubic


def check_rays(name: str, value: object) -> tuple[Fraction, ...]:
    """From several angles, or text with commas between them."""
    parts = value.split(",") if isinstance(value, str) else value if isinstance(value, Iterable) else [value]
    if len(angles := tuple(map(parse_angle, itertools.islice(parts, _MOST_RAYS + 1)))) > _MOST_RAYS:
        raise InputError(f"{name} may be at most {_MOST_RAYS:,} angles, not {checks.brief(value)}")
    return angles


@dataclass(frozen=True)
class Ray:
    """In pixels right of and below the top left corner."""

    label: str
    curves: list[list[complex]]
    label_place: complex

    def __call__(self, pen: Pen) -> None:
        for curve in self.curves:
            pen.curve(curve)
        pen.text(self.label_place, self.label, "mm")


class _Frame:
    def __init__(self, view: View, grid: Grid) -> None:
        self.centre = centre_and_radius(view)[0]
        self._transform = grid.transform
        self.size = complex(*grid.shape[::-1])
        with gmpy2.context(precision=64):
            self.pixel, self.radius = (length * gmpy2.exp2(grid.exponent) for length in (grid.pixel, grid.radius))

    def along(self, way: Complex) -> complex:
        return self._transform.inverse(complex(way / self.pixel)).conjugate()

    def holds(self, places: np.ndarray, margin: complex) -> np.ndarray:
        offsets = places - self.size / 2
        return (abs(offsets.real) < self.size.real / 2 - margin.real) & (
            abs(offsets.imag) < self.size.imag / 2 - margin.imag
        )


def _traced(angle: Fraction, power: int, frame: _Frame) -> list[RayPoint]:
    """As far as it shows, and then its very end."""
    landing, path, rest = land(angle, power, frame.centre.precision[0])
    end = end_of(landing, path[-1].c)
    last = path[-1].time + (_MORE_TO_A_POINT if landing.preperiod else _MORE_TO_A_ROOT)
    with gmpy2.context(precision=64), progress.only_notes():
        unseen = max(frame.pixel / 2, (abs(end - frame.centre) - frame.radius) / 4)
        while abs(path[-1].c - end) > unseen and path[-1].time < last:
            path.append(next(rest))
        if landing.preperiod and abs(path[-1].c - end) > unseen:
            return path
        # The last stretch is straight. Some of its points must lie near the frame, however small that is.
        way = path[-1].c - end
        halvings = int(gmpy2.log2(abs(path[-1].c - end) / unseen + 1))
    with gmpy2.context(precision=end.precision[0]):
        ends = [end + way * gmpy2.exp2(-count) for count in range(1, halvings + 1)] + [end]
    return path + [RayPoint(c, last, gmpy2.mpc(0)) for c in ends]


def _places(path: list[RayPoint], frame: _Frame) -> np.ndarray:
    """Close together along Hermite's cubics. A gap is NaN."""
    pieces = [np.zeros(0, complex)]
    t = _PIECES
    with gmpy2.context(precision=64):
        for a, b in itertools.pairwise(path):
            if abs(a.c - frame.centre) > _FAR * frame.radius:
                pieces.append(np.full(1, np.nan, complex))
                continue
            start = frame.along(a.c - frame.centre) + frame.size / 2
            way = frame.along(b.c - a.c)
            first, last = (
                frame.along(each.velocity * (b.time - a.time)) if b.velocity != 0 else way for each in (a, b)
            )
            pieces.append(start + t * way + t * (1 - t) * ((1 - t) * (first - way) - t * (last - way)))
    return np.concatenate(pieces)


def find_rays(angles: Iterable[Fraction], view: View, grid: Grid) -> list[Ray]:
    """It warns of any that misses the picture."""
    frame = _Frame(view, grid)
    size = text_height(grid.shape[0])
    rays = list[Ray]()
    traced = [(angle_label(angle), _places(_traced(angle, view.power, frame), frame)) for angle in angles]
    taken = np.concatenate([np.zeros(0), *(places[frame.holds(places, 0)] for _, places in traced)])
    for label, places in traced:
        if not frame.holds(places, 0).any():
            warn(f"the ray {label} does not cross this picture")
            continue
        runs = itertools.groupby(
            zip(frame.holds(places, -frame.size), places.tolist(), strict=True), lambda each: each[0]
        )
        curves = [[place for _, place in run] for is_near, run in runs if is_near]
        reach = complex(0.3 * len(label) + 0.4, 0.8) * size
        rays.append(Ray(label, curves, spot := _label_place(places, reach, frame, taken)))
        taken = np.append(
            taken, spot + np.add.outer(np.linspace(-1, 1, 9) * reach.real, [-1j * reach.imag, 0, 1j * reach.imag])
        )
    return rays


def _label_place(places: np.ndarray, reach: complex, frame: _Frame, taken: np.ndarray) -> complex:
    """Beside the ray, as near to where it comes in as there is room. `reach` is from a label's middle to its corner."""
    heading = np.exp(1j * np.angle(np.gradient(places)))
    aside = 1.15j * heading * (reach.real * abs(heading.imag) + reach.imag * abs(heading.real))
    beside = np.column_stack([places + aside, places - aside]).ravel()
    spots = [*beside[frame.holds(beside, reach)][:_MOST_SPOTS], places[frame.holds(places, 0)][0]]
    is_free = (
        not ((abs((taken - spot).real) < reach.real) & (abs((taken - spot).imag) < reach.imag)).any() for spot in spots
    )
    return complex(next(itertools.compress(spots, is_free), spots[0]))
