"""Where each pixel of a frame looks in the exponential map."""

import math

import numpy as np

from deepzoom.kernels.numbers import LN2, arg, log
from deepzoom.kernels.picture.resampling import DEPTH_BITS, RING, Maps
from deepzoom.kernels.simd import WIDTH, from_parts, kernel, lane_numbers, maximum, minimum, norm, store_whole

NEAREST = 0.4  # pixels: the centre of the map is sampled no nearer than this
# Depths count from a whole ring further out than the corners, which keeps them positive and wraps to the same place.
OUTERMOST = RING << DEPTH_BITS
_ANGLE_BITS = 30  # which an int32 holds with its sign


@kernel
def place_pixels(
    maps: Maps, corner: complex, width: int, radius: float, rows: tuple[int, int], scratch: np.ndarray
) -> None:
    """Fill in those rows of `places` and `used`. The top left pixel is at `corner` from the centre of the map.

    A pixel at `radius` has depth 0. `scratch` holds two packets of int32.
    """
    for column in range(len(maps.places)):
        x = minimum(lane_numbers() + column * WIDTH, width - 1) + corner.real
        for row in range(rows[0], rows[1]):
            place = from_parts(x, corner.imag - row)
            octaves = log(maximum(norm(place), NEAREST**2) * (1 / radius**2)) * (-0.5 / LN2)
            store_whole(scratch, 0, octaves * 2**DEPTH_BITS + OUTERMOST)
            store_whole(scratch, WIDTH, arg(place) * (2**_ANGLE_BITS / math.tau))
            least = 2**31
            most = 0
            for lane in range(WIDTH):
                depth = int(np.int64(scratch[lane]))
                angle = np.int64(scratch[WIDTH + lane]) << (32 - _ANGLE_BITS)
                maps.places[column, row, lane] = depth << 32 | angle & 0xFFFFFFFF
                least = min(least, depth)
                most = max(most, depth)
            maps.used[column, row, 0] = max(least - maps.lag, 0) >> DEPTH_BITS
            maps.used[column, row, 1] = (max(most - maps.lag, 0) >> DEPTH_BITS) + 1
