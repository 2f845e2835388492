"""Turn strips into frames."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from deepzoom import workers
from deepzoom.color import Painter, Samples, dither_noise, to_srgb
from deepzoom.kernels.picture import (
    CODES_PER_OCTAVE,
    DEPTH_BITS,
    DITHER_SIZE,
    RING,
    SRGB_STEPS,
    Maps,
    paint,
    resample,
    store_texels,
)
from deepzoom.kernels.simd import WIDTH
from deepzoom.video.strips import strip_size
from deepzoom.view import View

MOST_BLUR_OCTAVES = 0.5  # the ring has room for this much movement while the shutter is open
_NEAREST = 0.4  # pixels: the centre pixel is sampled no nearer to the centre than this
_BAND_ROWS = 24
_PAINT_TEXELS = 100_000


class Layout:
    """The geometry that frames of one size share."""

    def __init__(self, size: tuple[int, int], oversampling: float = 1.0) -> None:
        self.size, self.oversampling = size, oversampling
        self.radius = max(math.hypot(*size) / 2, 4.0)
        self.deepest = math.log2(self.radius / _NEAREST)  # octaves from a corner to the centre
        self.level_count = int(self.deepest) + 2

    def level_size(self, level: int) -> tuple[int, int]:
        width, height = strip_size(self.radius * self.oversampling)
        return max(math.ceil(width / 2**level), 4), math.ceil(height / 2**level)

    def corner(self, depth: float) -> float:
        """Where a frame's corners lie in the map, in strips."""
        return depth - math.log2(self.radius / self.size[1])

    def strips_for(self, level: int, shallowest: float, deepest: float) -> range:
        """The strips that a level must hold while the corners move between these places."""
        border = 0.51 / self.level_size(level)[1]
        first = shallowest + max(level - 1, 0) - border
        return range(math.floor(first), math.floor(deepest + min(level + 1, self.deepest) + border) + 1)

    def all_strips(self, shallowest: float, deepest: float) -> range:
        """Those in use at any level. Borders that would reach past them repeat the last."""
        return range(math.floor(shallowest - 0.51 / self.level_size(0)[1]), math.floor(deepest + self.deepest) + 1)

    def size_of(self, index: int, last_corner: float) -> tuple[int, int]:
        """A strip that the corners never reach is needed only at coarser levels."""
        finest = max(math.floor(index - last_corner) - 1, 0)
        return strip_size(self.radius * self.oversampling / 2 ** max(finest - 2, 0))

    def places(self) -> tuple[np.ndarray, np.ndarray]:
        """Each pixel's angle and depth, and each packet's levels, as the kernel takes them."""
        width, height = self.size
        x = np.pad(np.arange(width) + 0.5 - width / 2, (0, -width % WIDTH), "edge")
        places, used = np.empty((height, len(x)), np.int64), np.empty((height, len(x) // WIDTH, 2), np.int8)
        for row in range(height):
            y = height / 2 - row - 0.5
            depth = (np.log2(self.radius / np.maximum(np.hypot(x, y), _NEAREST)) * 2**DEPTH_BITS).astype(np.int64)
            places[row] = depth << 32 | (np.arctan2(y, x) / math.tau * 2**32).astype(np.int64) & 0xFFFFFFFF
            levels = (depth >> DEPTH_BITS).reshape(-1, WIDTH)
            used[row, :, 0], used[row, :, 1] = levels.min(axis=1), levels.max(axis=1) + 1
        return places, used


def _picks(texels: int, samples: int, most: int) -> np.ndarray:
    """For each texel, the samples whose mean it is."""
    count = max(1, min(round(samples / texels), most))
    return ((np.arange(texels * count) + 0.5) * samples / (texels * count)).astype(np.int64).reshape(texels, count)


class Projector:
    """Holds the strips in view, painted at every level, and resamples frames from them."""

    def __init__(self, layout: Layout, view: View, painter: Painter, threads: int) -> None:
        self._layout, self._view, self._painter, self._threads = layout, view, painter, threads
        sizes = np.array([layout.level_size(level) for level in range(layout.level_count)]) * (1, RING)
        areas = (sizes + 2).prod(axis=1)
        self._maps = Maps(
            np.zeros(areas.sum(), np.int64),
            np.column_stack([np.cumsum(areas) - areas, sizes]),
            *layout.places(),
            (to_srgb(np.arange(2 * SRGB_STEPS) / SRGB_STEPS) * 255 * 256).astype(np.uint16),
            (dither_noise(DITHER_SIZE) * 255).astype(np.uint8),
        )
        self._painted: dict[tuple[int, int], tuple[int, float]] = {}  # by level and slot: the strip and palette offset

    def _paint(self, level: int, slot: int, samples: Samples, offset: float) -> None:
        start, width, ring_height = self._maps.levels[level]
        ring = self._maps.texels[start : start + (width + 2) * (ring_height + 2)].reshape(ring_height + 2, width + 2)
        height, (sample_rows, sample_columns) = ring_height // RING, samples.packed.time.shape
        most = 2 if level < 2 else 4
        rows, columns = _picks(height, sample_rows, most), _picks(width, sample_columns, most)
        # Lines keep their width on screen: at this level's radius, a pixel is so many samples.
        shift = round(math.log2(sample_columns / (math.tau * self._layout.radius / 2**level)) * CODES_PER_OCTAVE)
        paints, step = self._painter.paints(samples.origin, offset), max(1, _PAINT_TEXELS // (width * most))

        def band(top: int) -> None:
            colours = np.empty((len(rows[top : top + step]), width, 3), np.float32)
            paint(paints, samples.packed, rows[top : top + step], columns, shift, colours)
            store_texels(colours, ring[1 + slot * height + top :][: len(colours)])

        workers.each(band, range(0, height, step), self._threads)
        ring[0], ring[-1] = ring[-2], ring[1]

    def frame(self, poses: np.ndarray, strips: dict[int, Samples]) -> np.ndarray:
        """The mean over the poses that the camera takes while the shutter is open, as 8-bit sRGB."""
        layout, offset = self._layout, float(poses[:, 2].mean())
        corners, first, last = poses[:, 0] + layout.corner(0), min(strips), max(strips)
        for level in range(layout.level_count):
            for index in layout.strips_for(level, corners.min(), corners.max())[:RING]:
                content = min(max(index, first), last), offset
                if self._painted.get((level, index % RING)) != content:
                    self._paint(level, index % RING, strips[content[0]], offset)
                    self._painted[level, index % RING] = content
        turns = (poses[:, 1] - self._view.rotate) / (-360 if self._view.reflect else 360) % 1
        moments = np.column_stack([turns * 2**32, corners % RING * 2**DEPTH_BITS]).astype(np.int64)
        frame = np.empty((*layout.size[::-1], 3), np.uint8)

        def band(top: int) -> None:
            bottom = min(top + _BAND_ROWS, len(frame))
            resample(self._maps, moments, np.empty(3 * WIDTH, np.int64), frame, top, bottom)

        workers.each(band, range(0, len(frame), _BAND_ROWS), self._threads)
        return frame


def arrivals(windows: Iterable[range]) -> Iterator[int]:
    """The strips that come into view, in order, as the window of needed strips moves."""
    held = range(0)
    for window in windows:
        yield from (index for index in window if index not in held)
        held = window
