"""Flat pictures, and the frames that are warped from them."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from deepzoom.color import ENOUGH_FOR_8_BITS, dither_noise, srgb_table
from deepzoom.kernels.picture import DITHER_SIZE, FRACTION_BITS, FULL_LIGHT, WHITE, dither, to_luma_and_chroma, warp
from deepzoom.kernels.simd import SHORTS
from deepzoom.support import workers

Pixels = np.ndarray | tuple[np.ndarray, ...]  # sRGB by row, column and channel; or else luma and both chromas

_LIGHT_BITS = FULL_LIGHT.bit_length()
# With these, a warped frame of any scale has as much fine detail as one that is resampled for itself.
_SHARPENING, _SHARPENING_BY_SCALE = 0.03, -0.55
_PIXELS_A_TASK = 2_000_000


@dataclass(frozen=True)
class Format:
    """Of frames."""

    bits: int = 8
    has_chroma: bool = False  # at half size, as 4:2:0

    @property
    def spare_bits(self) -> int:
        """Of linear light, which it cannot show."""
        return _LIGHT_BITS - ENOUGH_FOR_8_BITS if self.bits == 8 else 0

    @property
    def srgb(self) -> np.ndarray:
        return srgb_table(_LIGHT_BITS - self.spare_bits, WHITE)

    def sizes(self, size: tuple[int, int]) -> list[tuple[int, int]]:
        """Of its three planes."""
        return [size, *[(size[0] // 2, size[1] // 2) if self.has_chroma else size] * 2]

    def blank(self, size: tuple[int, int]) -> Pixels:
        planes = [np.zeros(shape[::-1], np.uint8 if self.bits == 8 else np.uint16) for shape in self.sizes(size)]
        return tuple(planes) if self.has_chroma else np.stack(planes, axis=-1)


class Planes:
    def __init__(self, size: tuple[int, int], form: Format, spare_columns: int = 0) -> None:
        self.format = form
        self.sizes = form.sizes(size)
        self.arrays = [
            np.zeros((height, width + -width % SHORTS + spare_columns), np.int16) for width, height in self.sizes
        ]

    def finished(self) -> Pixels:
        bits = self.format.bits
        planes = [_quantised(plane, bits)[:, :width] for plane, (width, _) in zip(self.arrays, self.sizes, strict=True)]
        return tuple(planes) if self.format.has_chroma else np.stack(planes, axis=-1)


class Flat(Planes):
    """A picture that is a little larger than a frame."""

    def __init__(self, size: tuple[int, int], form: Format) -> None:
        super().__init__(size, form, SHORTS)

    def put(self, top: int, rgb: np.ndarray) -> None:
        """Rows of sRGB, by row, channel and column."""
        first, second, third = self.arrays
        if self.format.has_chroma:
            rows = slice(top // 2, (top + len(rgb)) // 2)
            to_luma_and_chroma(rgb, first[top:], second[rows], third[rows])
            return
        for channel, plane in enumerate(self.arrays):
            plane[top : top + len(rgb), : rgb.shape[2]] = rgb[:, channel]

    def put_light(self, top: int, linear: np.ndarray) -> None:
        """Rows of linear light, by row, column and channel."""
        steps = (linear.clip(0, 1) * FULL_LIGHT + 0.5).astype(np.int32) >> self.format.spare_bits
        self.put(top, np.ascontiguousarray(self.format.srgb.take(steps).swapaxes(1, 2)))


@functools.cache
def _thresholds(bits: int) -> np.ndarray:
    return (dither_noise(DITHER_SIZE) * 2**bits).astype(np.int16)


def _quantised(plane: np.ndarray, bits: int) -> np.ndarray:
    if bits == 16:  # more than a plane has, so each of its steps is spread over the codes within it
        noise = np.tile(_thresholds(2), [math.ceil(side / DITHER_SIZE) for side in plane.shape])
        value = plane.astype(np.int32)
        is_between = (value > 0) & (value < WHITE)
        value = (value << 2) + (value >> FRACTION_BITS) + (noise[: len(plane), : plane.shape[1]] - 2) * is_between
        return value.clip(0, 2**16 - 1).astype(np.uint16)
    out = np.empty(plane.shape, np.uint8 if bits == 8 else np.uint16)
    dither(plane, _thresholds(dropped := 8 + FRACTION_BITS - bits), dropped, out)
    return out


class Warped(NamedTuple):
    """A frame's pixel at z from its middle, with y up, is at factor·z + shift from the middle of the flat picture."""

    flat: Flat
    weight: float
    factor: complex
    shift: complex


def blend(parts: Sequence[Warped], frame: Planes, pool: workers.Pool) -> None:
    def band(job: tuple[int, int, int]) -> None:
        channel, top, bottom = job
        width, height = frame.sizes[channel]
        line = np.zeros(parts[0].flat.arrays[channel].shape[1] + 2 * SHORTS, np.int16)
        for number, (flat, weight, factor, shift) in enumerate(parts):
            middle = complex(*flat.sizes[channel]) / 2 - (0.5 + 0.5j) + shift.conjugate() * width / frame.sizes[0][0]
            corner = middle + factor.conjugate() * complex(0.5 - width / 2, top + 0.5 - height / 2)
            moved = min(abs(factor - 1) * width + abs(shift), 1)  # pixels: what is not moved is not softened
            sharpening = moved * (_SHARPENING + _SHARPENING_BY_SCALE * math.log(abs(factor)))
            out = frame.arrays[channel][top:bottom]
            warp(flat.arrays[channel], factor.conjugate(), corner, sharpening, weight, not number, line, out)

    steps = [max(_PIXELS_A_TASK // width, 1) for width, _ in frame.sizes]
    jobs = [(at, top, top + step) for at, step in enumerate(steps) for top in range(0, frame.sizes[at][1], step)]
    if pool.threads > len(frame.sizes):  # with fewer, the others have work enough
        pool.each(band, jobs)
        return
    for job in jobs:
        band(job)
