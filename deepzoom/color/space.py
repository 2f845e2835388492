"""Colour spaces: sRGB, linear light, and Björn Ottosson's Oklab."""

import functools

import numpy as np

ENOUGH_FOR_8_BITS = 13  # of linear light
_PIXELS_AT_ONCE = 32_768  # so that NumPy's temporaries stay in the cache
_TO_CONES = np.array(
    [
        [0.4122214708, 0.5363325363, 0.0514459929],
        [0.2119034982, 0.6806995451, 0.1073969566],
        [0.0883024619, 0.2817188376, 0.6299787005],
    ]
)
_TO_OKLAB = np.array(
    [
        [0.2104542553, 0.7936177850, -0.0040720468],
        [1.9779984951, -2.4285922050, 0.4505937099],
        [0.0259040371, 0.7827717662, -0.8086757660],
    ]
)


def to_linear(srgb: np.ndarray) -> np.ndarray:
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def to_srgb(linear: np.ndarray) -> np.ndarray:
    linear = linear.clip(0, 1)
    return np.where(linear <= 0.0031308, linear * 12.92, 1.055 * linear ** (1 / 2.4) - 0.055)


@functools.cache
def srgb_table(bits: int, white: int) -> np.ndarray:
    """sRGB up to `white`, by linear light in so many bits. It goes on at white for as many steps again."""
    return np.rint(to_srgb(np.arange(2 << bits) / (2**bits - 1)) * white).astype(np.int16)


def undithered(linear: np.ndarray) -> np.ndarray:
    """8-bit sRGB, quickly."""
    steps = (linear * (2**ENOUGH_FOR_8_BITS - 1)).astype(np.intp)
    return srgb_table(ENOUGH_FOR_8_BITS, 255).astype(np.uint8).take(steps, mode="clip")


def to_oklab(linear: np.ndarray) -> np.ndarray:
    return np.cbrt(linear @ _TO_CONES.T) @ _TO_OKLAB.T


def from_oklab(lab: np.ndarray) -> np.ndarray:
    return ((lab @ np.linalg.inv(_TO_OKLAB).T) ** 3 @ np.linalg.inv(_TO_CONES).T).clip(0, 1)


@functools.cache
def dither_noise(size: int) -> np.ndarray:
    """A tile of thresholds in [0, 1) from the R2 sequence, which has no clumps to catch the eye."""
    rows, columns = np.mgrid[:size, :size]
    return ((0.7548776662 * columns + 0.5698402910 * rows) % 1).astype(np.float32)


def _quantised_rows(linear: np.ndarray, bits: int, top: int) -> np.ndarray:
    if bits == 16:
        return (to_srgb(linear) * 65535 + 0.5).astype(np.uint16)
    rows, columns = np.ogrid[top : top + linear.shape[0], : linear.shape[1]]
    return (to_srgb(linear) * 255 + 0.002 + 0.99 * dither_noise(64)[rows % 64, columns % 64, None]).astype(np.uint8)


def quantise(linear: np.ndarray, bits: int, top: int = 0) -> np.ndarray:
    """sRGB in 16 bits, or dithered to 8. `top` is the first row's place in the whole picture."""
    step = max(1, _PIXELS_AT_ONCE // linear.shape[1])
    starts = range(0, len(linear), step)
    return np.concatenate([_quantised_rows(linear[start : start + step], bits, top + start) for start in starts])
