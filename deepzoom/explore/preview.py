"""Small renders by which a dive judges where to go."""

from dataclasses import dataclass

import gmpy2
import numpy as np

from deepzoom import workers
from deepzoom.dynamics._numbers import Complex, Float, log2
from deepzoom.engine.grid import flat_grid
from deepzoom.engine.scene import Options, Scene
from deepzoom.explore.minibrot import view_at

SIDE = 72


@dataclass(frozen=True)
class Place:
    """A square of the plane."""

    centre: Complex
    radius: Float

    @property
    def depth(self) -> float:
        """In decimal digits."""
        return depth_of(self.radius)

    def within(self, offset: complex, shrink: float) -> "Place":
        """A smaller place, `offset` radii from the centre."""
        with gmpy2.context(precision=64):
            shift, radius = offset * self.radius, self.radius / shrink
        with gmpy2.context(precision=max(int(-log2(radius)), 0) + 192):
            return Place(self.centre + shift, radius)


def depth_of(size: Complex) -> float:
    return -log2(size) * 0.30102999566398


def _windows(values: np.ndarray, reach: int) -> np.ndarray:
    side = 2 * reach + 1
    return np.lib.stride_tricks.sliding_window_view(np.pad(values, reach, "edge"), (side, side))


def _blurred(values: np.ndarray, reach: int) -> np.ndarray:
    return _windows(values.astype(float), reach).mean(axis=(2, 3))


_AXIS = (np.arange(SIDE) + 0.5) / (SIDE / 2) - 1
OFFSETS = _AXIS - 1j * _AXIS[:, None]  # of each pixel, in radii


class Preview:
    def __init__(self, place: Place, power: int, limit: int | None) -> None:
        view = view_at(place.centre, place.radius, power).replace(iterations=limit)
        field = Scene(view, flat_grid(view, (SIDE, SIDE)), Options(min(workers.thread_count(None), 4))).field()
        self.place, self.time, self.distance = place, field.escape_time, field.distance
        self.inside = np.isinf(self.time)
        self.typical_time = float(np.median(self.time[~self.inside])) if not self.inside.all() else 0.0

    @property
    def score(self) -> float:
        """From 0 to about 1: high for much fine detail with clear space between; low for void, noise or interior."""
        outside = ~self.inside
        detail = (outside & (self.distance < 0.3)).mean()
        noise = (outside & (self.distance < 0.002)).mean()
        clear = (outside & (self.distance > 0.3)).mean()
        return float(min(detail / 0.25, 1) * min(clear / 0.55, 1) * (1 - noise) ** 2 * outside.mean() ** 2)

    def targets(
        self, rng: np.random.Generator, count: int, nearest: float, farthest: float, slowest: float, hairs: bool
    ) -> list[complex]:
        """Points beside the set, best first, clear of the interior and not slower than `slowest`.

        They are the hubs of spirals or, with `hairs`, on the thin filaments of the open spaces.
        """
        usable = ~self.inside & (self.distance < 0.4)
        if not usable.any():  # a straight filament may run between two rows of pixels
            usable = ~self.inside & (self.distance < 1.5)
        if not usable.any():
            return []
        # Around a hub even the quickest pixels are slow.
        floor = _windows(np.where(self.inside, self.typical_time, self.time), 1).min(axis=(2, 3))
        rise = floor - _blurred(floor, 5)
        merit = 0.8 * np.tanh(rise / (rise[usable].std() + 1e-9) / 2) + _blurred(usable, 4).clip(0, 0.6)
        if hairs:
            merit = -3 * _blurred(usable | self.inside, 4) - 2.0 * (self.time > self.typical_time)
        merit += 0.35 * rng.random(merit.shape) - 8 * _blurred(self.inside, 2)
        merit -= 3 * (self.time > slowest) + 6 * ((abs(OFFSETS) < nearest) | (abs(OFFSETS) > farthest))
        merit[~usable] = -np.inf
        chosen: list[complex] = []
        while len(chosen) < count and merit.max() > -np.inf:
            chosen.append(complex(OFFSETS.ravel()[merit.argmax()]))
            merit[abs(OFFSETS - chosen[-1]) < 0.2] = -np.inf
        return chosen
