"""The strips in view, painted at every level, and flat pictures resampled from them."""

import functools
import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from deepzoom.color import Colouring, Samples
from deepzoom.kernels.picture import (
    CODES_PER_OCTAVE,
    DEPTH_BITS,
    RING,
    TAP_WORDS,
    Maps,
    place_pixels,
    resample,
    store_texels,
)
from deepzoom.kernels.simd import WIDTH
from deepzoom.support import workers
from deepzoom.support.pages import Pages
from deepzoom.video.making.flats import Flat, Format
from deepzoom.video.making.layout import Layout, StripKey

_BAND_ROWS = 24
_PAINTED_AT_ONCE = 250_000  # samples


class Chunk(NamedTuple):
    """A part of a level that is to be painted."""

    level: int
    number: int
    strip: StripKey


@functools.lru_cache(256)
def _picks(texels: int, samples: int, most: int) -> np.ndarray:
    """For each texel, the samples whose mean it is."""
    count = max(1, min(round(samples / texels), most))
    return ((np.arange(texels * count) + 0.5) * samples / (texels * count)).astype(np.int64).reshape(texels, count)


class Levels:
    def __init__(self, layout: Layout, rings: Sequence[int], form: Format, pool: workers.Pool) -> None:
        """`rings` are the octaves that each level holds."""
        self._layout = layout
        self._rings = rings
        self._format = form
        self._pool = pool
        sizes = np.array([layout.level_size(level) for level in range(layout.level_count)])
        sizes[:, 1] *= rings
        areas = (sizes + 2).prod(axis=1)
        width, height = layout.flat_size
        packets = math.ceil(width / WIDTH)
        self._placed: tuple[complex, range] | None = None  # the pan and the rows that the places are for
        self._maps = Maps(
            np.zeros(0, np.int64),
            np.column_stack([np.cumsum(areas) - areas, sizes, np.log2(rings).astype(np.int64)]),
            np.empty((packets, height, WIDTH), np.int64),
            np.empty((packets, height, 2), np.int8),
            layout.lag_steps,
            form.srgb,
            form.spare_bits,
        )
        # One set for each of the two moments that a frame may blend. The second takes no memory until it is used.
        self._texels = [Pages(int(areas.sum()), np.int64) for _ in range(2)]

    def _ring(self, side: int, level: int) -> np.ndarray:
        start, width, height, _ = self._maps.levels[level]
        return self._texels[side].array[start : start + (width + 2) * (height + 2)].reshape(height + 2, width + 2)

    def _tasks(
        self, side: int, chunks: Sequence[Chunk], samples: Samples, painter: Colouring
    ) -> Iterable[functools.partial[None]]:
        """For consecutive chunks of one octave."""
        level = chunks[0].level
        (width, height), count = self._layout.level_size(level), self._layout.chunks_of(level)
        octave, first = divmod(chunks[0].number, count)
        texels = self._ring(side, level)[1 + octave % self._rings[level] * height :]
        sample_rows, sample_columns = samples.packed.time.shape
        most = 2 if level < 2 else 4
        rows, columns = _picks(height, sample_rows, most), _picks(width, sample_columns, most)
        # Lines keep their width on screen: at this level's radius, a pixel is so many samples.
        pixel = sample_columns / (math.tau * self._layout.radius / 2 ** (level + self._layout.lag))

        def band(top: int, bottom: int) -> None:
            colours = painter.paint(samples, rows[top:bottom], columns, round(math.log2(pixel) * CODES_PER_OCTAVE))
            store_texels(colours, texels[top:bottom])

        start, stop = first * height // count, math.ceil((first + len(chunks)) * height / count)
        step = max(_PAINTED_AT_ONCE // (columns.size * rows.shape[1]), 1)
        return (functools.partial(band, top, min(top + step, stop)) for top in range(start, stop, step))

    def keep_only(self, side: int, kept: Sequence[range]) -> None:
        """These chunks of the first levels. The memory of their others is given back."""
        for level, chunks in enumerate(kept):
            start, width, rows, _ = self._maps.levels[level].tolist()
            chunk_rows = self._layout.level_size(level)[1] / self._layout.chunks_of(level)
            top = math.ceil(chunks.stop * chunk_rows) % rows
            bottom = top + rows - math.ceil(len(chunks) * chunk_rows) - 2
            for span in ((top, min(bottom, rows)), (0, bottom - rows)):
                self._texels[side].release(*(start + (1 + row) * (width + 2) for row in span))

    def paint(self, side: int, chunks: Sequence[Chunk], strips: Mapping[StripKey, Samples], painter: Colouring) -> None:
        def run_of(each: tuple[int, Chunk]) -> tuple[object, ...]:
            at, (level, number, strip) = each
            return level, number - at, number // self._layout.chunks_of(level), strip

        runs = [[chunk for _, chunk in run] for _, run in itertools.groupby(enumerate(chunks), run_of)]
        tasks = [task for run in runs for task in self._tasks(side, run, strips[run[0].strip], painter)]
        self._pool.each(lambda task: task(), tasks)
        for ring in (self._ring(side, level) for level in {chunk.level for chunk in chunks}):
            ring[0], ring[-1] = ring[-2], ring[1]

    def resample(self, side: int, exposure: np.ndarray, pan: complex, is_wide: bool, flat: Flat) -> None:
        """The mean over the depths and turns of an exposure. The margins are left out unless it `is_wide`."""
        layout, maps = self._layout, self._maps._replace(texels=self._texels[side].array)
        width, height = layout.flat_size
        across, up = (0, 0) if is_wide else layout.margins
        rows, packets = range(up, height - up), (across // WIDTH, math.ceil((width - across) / WIDTH))
        corners = exposure[:, 0] + layout.corner(0)
        moments = np.column_stack([exposure[:, 1] / 360 % 1 * 2**32, corners % RING * 2**DEPTH_BITS]).astype(np.int64)
        corner = pan + complex(1 - width, height - 1) / 2
        is_placed = self._placed in ((pan, rows), (pan, range(height)))
        self._placed = self._placed if is_placed else (pan, rows)

        def share(tops: range) -> None:
            bands = np.zeros((_BAND_ROWS, 3, width + -width % WIDTH), np.int16)
            scratch = np.empty(2 * TAP_WORDS * (_BAND_ROWS * len(moments) * layout.level_count + 1), np.int64)
            for top in tops:
                band = bands[: rows.stop - top]
                if not is_placed:
                    place_pixels(maps, corner, width, layout.radius, (top, top + len(band)), scratch.view(np.int32))
                resample(maps, moments, scratch, band, top, packets)
                flat.put(top, band)

        tops = rows[::_BAND_ROWS]
        size = math.ceil(len(tops) / (2 * self._pool.threads))
        self._pool.each(share, (tops[at : at + size] for at in range(0, len(tops), size)))
