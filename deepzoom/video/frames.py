"""Turn strips into frames."""

import math
from collections.abc import Mapping

import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.color import Painter, Samples, Style, dither_noise, pack, painter_for, srgb_table
from deepzoom.kernels.picture import (
    CODES_PER_OCTAVE,
    DEPTH_BITS,
    DITHER_SIZE,
    RING,
    TAP_WORDS,
    Maps,
    paint,
    place_pixels,
    resample,
    store_texels,
    to_planes,
)
from deepzoom.kernels.simd import WIDTH
from deepzoom.support import workers
from deepzoom.video.layout import Layout, StripKey
from deepzoom.view import View

MOST_BLUR_OCTAVES = 0.5  # the ring has room for this much movement while the shutter is open
_BAND_ROWS = 24
_PAINT_TEXELS = 100_000


def _picks(texels: int, samples: int, most: int) -> np.ndarray:
    """For each texel, the samples whose mean it is."""
    count = max(1, min(round(samples / texels), most))
    return ((np.arange(texels * count) + 0.5) * samples / (texels * count)).astype(np.int64).reshape(texels, count)


class Resampler:
    """Holds the strips in view, painted at every level, and resamples frames from them."""

    def __init__(self, layout: Layout, view: View, painter: Painter, pool: workers.Pool) -> None:
        self._layout = layout
        self._view = view
        self._painter = painter
        self._pool = pool
        sizes = np.array([layout.level_size(level) for level in range(layout.level_count)]) * (1, RING)
        areas = (sizes + 2).prod(axis=1)
        packets = math.ceil(layout.size[0] / WIDTH)
        self._pan: complex | None = None  # that the places are for
        self._maps = Maps(
            np.zeros(areas.sum(), np.int64),
            np.column_stack([np.cumsum(areas) - areas, sizes]),
            np.empty((packets, layout.size[1], WIDTH), np.int64),
            np.empty((packets, layout.size[1], 2), np.int8),
            layout.lag_steps,
            srgb_table(),
            (dither_noise(DITHER_SIZE) * 255).astype(np.uint8),
        )
        # By level and slot: the strip, and the palette's offset.
        self._painted: dict[tuple[int, int], tuple[StripKey, float]] = {}

    def _paint(self, level: int, slot: int, samples: Samples, offset: float) -> None:
        start, width, ring_height = self._maps.levels[level]
        ring = self._maps.texels[start : start + (width + 2) * (ring_height + 2)].reshape(ring_height + 2, width + 2)
        height = ring_height // RING
        sample_rows, sample_columns = samples.packed.time.shape
        most = 2 if level < 2 else 4
        rows, columns = _picks(height, sample_rows, most), _picks(width, sample_columns, most)
        # Lines keep their width on screen: at this level's radius, a pixel is so many samples.
        shift = round(
            math.log2(sample_columns / (math.tau * self._layout.radius / 2 ** (level + self._layout.lag)))
            * CODES_PER_OCTAVE
        )
        tables = self._painter.tables(samples.origin, offset, samples.is_in_cycles)
        step = max(1, _PAINT_TEXELS // (width * most))

        def band(top: int) -> None:
            colours = np.empty((len(rows[top : top + step]), width, 3), np.float32)
            paint(tables, samples.packed, rows[top : top + step], columns, shift, colours)
            store_texels(colours, ring[1 + slot * height + top :][: len(colours)])

        self._pool.each(band, range(0, height, step))
        ring[0], ring[-1] = ring[-2], ring[1]

    def show(
        self, needs: Mapping[tuple[int, int], StripKey], strips: Mapping[StripKey, Samples], offset: float
    ) -> None:
        """Paint whichever of these strips are not yet in place."""
        for (level, index), key in needs.items():
            if self._painted.get((level, index % RING)) != (key, offset):
                self._paint(level, index % RING, strips[key], offset)
                self._painted[level, index % RING] = key, offset

    def frame(self, poses: np.ndarray, in_planes: bool = False, pan: complex = 0) -> np.ndarray:
        """The mean over the poses that the camera takes while the shutter is open.

        It is 8-bit sRGB or, `in_planes`, the rows of luma and then of both chromas.
        """
        width, height = self._layout.size
        corners = poses[:, 0] + self._layout.corner(0)
        turns = (poses[:, 1] - self._view.rotate) / (-360 if self._view.reflect else 360) % 1
        moments = np.column_stack([turns * 2**32, corners % RING * 2**DEPTH_BITS]).astype(np.int64)
        frame = np.empty((height * 3 // 2, width) if in_planes else (height, width, 3), np.uint8)
        tops = range(0, height, _BAND_ROWS)
        corner = pan + complex(1 - width, height - 1) / 2
        has_moved = pan != self._pan
        self._pan = pan

        def share(part: range) -> None:
            rows = np.empty((_BAND_ROWS, 3, width + -width % WIDTH), np.uint8)
            scratch = np.empty(2 * TAP_WORDS * (_BAND_ROWS * len(moments) * self._layout.level_count + 1), np.int64)
            for top in part:
                band = rows[: height - top]
                if has_moved:
                    span = top, top + len(band)
                    place_pixels(self._maps, corner, width, self._layout.radius, span, scratch.view(np.int32))
                resample(self._maps, moments, scratch, band, top)
                if in_planes:
                    cb, cr = frame[height:].reshape(2, height // 2, width // 2)[:, top // 2 : (top + len(band)) // 2]
                    to_planes(band, frame[top : top + len(band)], cb, cr)
                else:
                    frame[top : top + len(band)] = band[:, :, :width].transpose(0, 2, 1)

        size = math.ceil(len(tops) / (2 * self._pool.threads))
        self._pool.each(share, (tops[at : at + size] for at in range(0, len(tops), size)))
        return frame


def compile_kernels() -> None:
    """Now, so that no estimate of time leaves it out."""
    view = View()
    poses = np.zeros((1, 3))
    zeros = np.zeros((2, 2))
    field = FieldArrays(view=view, escape_time=zeros, distance=zeros, direction=zeros, iterations=1, undecided=0)
    layout = Layout((2, 2), 1, (0, 0))
    resampler = Resampler(layout, view, painter_for(field, Style()), workers.Pool(1))
    resampler.show({(0, 0): (0, (2, 2))}, {(0, (2, 2)): pack(field, Style())}, 0)
    resampler.frame(poses, in_planes=True)
