"""The geometry of a film: which strips a frame needs, and how fine."""

import math

import numpy as np

from deepzoom.kernels.picture import DEPTH_BITS, NEAREST, OUTERMOST, RING

StripKey = tuple[int, tuple[int, int]]  # a strip's index and size

_NARROWEST = 64
# Octaves in from the corners at which the finest level has a texel to a pixel. Only the tips of the corners, a
# twentieth of a frame, are then coarser than that, by up to a seventh; and a quarter of the samples is saved.
_LAG, _LEAST_LAGGING = 0.2, 300  # a smaller frame costs little, and with more samples asked for none is saved
_DIVISIBLE, _LEAST_DIVISIBLE = 48, 1000  # a wide strip's width divides by many counts of repeats


class Layout:
    """The geometry that frames of one size share."""

    def __init__(
        self, size: tuple[int, int], oversampling: float, depths: tuple[float, float], kept_width: int = 0
    ) -> None:
        """For a camera that stays between these depths. If it can, it suits kept strips of this width."""
        self.size = size
        self.oversampling = oversampling
        self.radius = max(math.hypot(*size) / 2, 4.0)
        self.deepest = math.log2(self.radius / NEAREST)  # octaves from a corner to the centre
        self.level_count = int(self.deepest) + 2
        self._last_corner = self.corner(depths[1])
        self._suits_kept = kept_width == max(2 * math.ceil(math.pi * self.radius * oversampling), _NARROWEST)
        self.lag = 0.0 if self._suits_kept or oversampling > 1 or self.radius < _LEAST_LAGGING else _LAG
        self._sizes = [self._strip_size(halvings) for halvings in range(self.level_count + 1)]

    def _strip_size(self, halvings: int) -> tuple[int, int]:
        """Samples round and across an octave, for about one a pixel near the corners. Both are even."""
        width = max(2 * math.ceil(math.pi * self.radius * self.oversampling / 2 ** (halvings + self.lag)), _NARROWEST)
        width += -width % _DIVISIBLE if not self._suits_kept and width >= _LEAST_DIVISIBLE else 0
        return width, 2 * math.ceil(width * math.log(2) / math.tau / 2)

    def level_size(self, level: int) -> tuple[int, int]:
        width, height = self._sizes[0]
        return max(math.ceil(width / 2**level), 4), math.ceil(height / 2**level)

    @property
    def lag_steps(self) -> int:
        return OUTERMOST + round(self.lag * 2**DEPTH_BITS)

    def corner(self, depth: float) -> float:
        """Where a frame's corners lie in the map, in strips."""
        return depth - math.log2(self.radius / self.size[1])

    def strips_for(self, level: int, shallowest: float, deepest: float) -> range:
        """The strips that a level must hold while the corners move between these places."""
        border = 0.51 / self.level_size(level)[1]
        first = shallowest + (level - 1 + self.lag if level else 0) - border
        return range(math.floor(first), math.floor(deepest + min(level + 1 + self.lag, self.deepest) + border) + 1)

    def all_strips(self, shallowest: float, deepest: float) -> range:
        """Those in use at any level. Borders that would reach past them repeat the last."""
        return range(math.floor(shallowest - 0.51 / self.level_size(0)[1]), math.floor(deepest + self.deepest) + 1)

    def _size_of(self, index: int, level: int) -> tuple[int, int]:
        """At least four samples to a texel each way are enough, so inner levels have coarser strips of their own.

        Then a frame needs only a few large strips, and so does a segment that a worker makes alone.
        """
        never_finer = math.floor(index - self._last_corner) - 1  # than this level, since the camera stops
        return self._sizes[min(max(level // 2 * 2, never_finer, 2) - 2, self.level_count)]

    def needs(self, poses: np.ndarray, pan: complex = 0) -> dict[tuple[int, int], StripKey]:
        """By level and index, the strip that is painted there. The frame's middle is `pan` pixels from the map's."""
        shallowest, deepest = self.corner(poses[:, 0].min()), self.corner(poses[:, 0].max())
        farthest = math.hypot(self.size[0] / 2 + abs(pan.real), self.size[1] / 2 + abs(pan.imag))
        outermost = shallowest - max(math.log2(farthest / self.radius), 0)
        window = self.all_strips(outermost, deepest)
        needed = {}
        for level in range(self.level_count):
            for index in self.strips_for(level, shallowest if level else outermost, deepest)[:RING]:
                held = min(max(index, window[0]), window[-1])
                needed[level, index] = held, self._size_of(held, level)
        return needed
