"""The geometry of a film: which strips a frame needs, and how fine."""

import math

from deepzoom.kernels.picture import DEPTH_BITS, NEAREST, OUTERMOST, RING, WARP_BORDER
from deepzoom.kernels.simd import SHORTS

StripKey = tuple[int, tuple[int, int]]  # a strip's index and size

REACH = 0.055  # by which a frame's corners may be off those of the flat picture that serves it, as a share of its size
_CHUNKS, _LEAST_CHUNKED = 8, 48  # in an octave of a level with so many rows
_NARROWEST = 64
# Octaves in from the corners at which the finest level has a texel to a pixel. Only the tips of the corners, a
# twentieth of a frame, are then coarser than that, by up to a seventh; and a quarter of the samples is saved.
_LAG, _LEAST_LAGGING = 0.2, 300  # a smaller frame costs little, and with more samples asked for none is saved
_LEAST_LARGE = 10_000_000  # samples of a strip
_DIVISIBLE, _LEAST_DIVISIBLE = 48, 1000  # a wide strip's width divides by many counts of repeats


class Layout:
    """The geometry that frames of one size share."""

    def __init__(
        self, size: tuple[int, int], oversampling: float, depths: tuple[float, float], kept_width: int = 0
    ) -> None:
        """For a camera that stays between these depths. If it can, it suits kept strips of this width."""
        self.size = size
        self.oversampling = oversampling
        across, up = (
            math.expm1(REACH) * 1.05 * side / 2 + 2 * WARP_BORDER for side in size
        )  # chroma's is twice as far
        self.margins = SHORTS * math.ceil(across / SHORTS), 2 * math.ceil(up / 2)
        self.flat_size = size[0] + 2 * self.margins[0], size[1] + 2 * self.margins[1]
        self.radius = max(math.hypot(*size) / 2, 4.0)
        self.deepest = math.log2(self.radius / NEAREST)  # octaves from a corner to the centre
        self.level_count = int(self.deepest) + 2
        self._last_corner = self.corner(depths[1])
        self._suits_kept = kept_width == max(2 * math.ceil(math.pi * self.radius * oversampling), _NARROWEST)
        self.lag = 0.0 if self._suits_kept or oversampling > 1 or self.radius < _LEAST_LAGGING else _LAG
        self._sizes = [self._strip_size(halvings) for halvings in range(self.level_count + 1)]
        self.is_large = math.prod(self._sizes[0]) >= _LEAST_LARGE  # then memory counts for more than a little time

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

    def chunks_of(self, level: int) -> int:
        """In one octave. A level is painted a chunk at a time, as each comes into view."""
        return _CHUNKS if self.level_size(level)[1] >= _LEAST_CHUNKED else 1

    def ring_octaves(self, level: int, pan: float, blur: float) -> int:
        """That a level must hold, if a picture's middle is never more pixels off, or blurred over more octaves."""
        outermost = math.log2((math.hypot(*self.flat_size) / 2 + pan) / self.radius)
        is_short = not level and self.chunks_of(0) > 1 and outermost + 1 + self.lag + blur + 2.2 / _CHUNKS < RING // 2
        return RING // 2 if is_short else RING

    def _chunks(self, level: int, shallowest: float, deepest: float) -> range:
        """Those that a level must hold while the corners move between these places."""
        border = 0.51 / self.level_size(level)[1]
        first = shallowest + (level - 1 + self.lag if level else 0) - border
        last = deepest + min(level + 1 + self.lag, self.deepest) + border
        count = self.chunks_of(level)
        return range(math.floor(first * count), math.floor(last * count) + 1)[: RING * count]

    def all_strips(self, shallowest: float, deepest: float) -> range:
        """Those in use at any level. Borders that would reach past them repeat the last."""
        return range(math.floor(shallowest - 0.51 / self.level_size(0)[1]), math.floor(deepest + self.deepest) + 1)

    def _size_of(self, index: int, level: int) -> tuple[int, int]:
        """At least four samples to a texel each way are enough, so inner levels have coarser strips of their own.

        Then a frame needs only a few large strips, and so does a segment that a worker makes alone.
        """
        never_finer = math.floor(index - self._last_corner) - 1  # than this level, since the camera stops
        if level == 3 and self.is_large and not self._suits_kept:
            level += 1  # two samples each way will do, and one large strip fewer is held
        return self._sizes[min(max(level // 2 * 2, never_finer, 2) - 2, self.level_count)]

    def needs(
        self, depths: tuple[float, float], pan: complex, size: tuple[int, int]
    ) -> dict[tuple[int, int], StripKey]:
        """By level and chunk, the strip that is painted there. The picture's middle is `pan` pixels from the map's."""
        shallowest, deepest = map(self.corner, depths)
        farthest = math.hypot(size[0] / 2 + abs(pan.real), size[1] / 2 + abs(pan.imag))
        outermost = shallowest - max(math.log2(farthest / self.radius), 0)
        window = self.all_strips(outermost, deepest)
        needed = {}
        for level in range(self.level_count):
            count, chunks = self.chunks_of(level), self._chunks(level, shallowest if level else outermost, deepest)
            for index in range(chunks[0] // count, chunks[-1] // count + 1) if chunks else ():
                held = min(max(index, window[0]), window[-1])
                key = held, self._size_of(held, level)
                for chunk in range(max(index * count, chunks.start), min((index + 1) * count, chunks.stop)):
                    needed[level, chunk] = key
        return needed
