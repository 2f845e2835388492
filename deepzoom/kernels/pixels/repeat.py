"""Copy a sector's samples to where the picture repeats them."""

import math

import numpy as np

from deepzoom.kernels.pixels.job import Output
from deepzoom.kernels.simd import kernel


@kernel
def repeat_rows(
    sector: Output, whole: Output, width: int, firsts: np.ndarray, step: int, turn: float, top: int
) -> None:
    """Row `top + j` goes to `firsts[j]` and on by `step`, with its directions turned."""
    for j in range(len(firsts)):
        for i in range(width):
            source, target = np.uint64((top + j) * width + i), np.uint64(firsts[j] + step * i)
            time, direction = sector[0][source], sector[2][source] + turn
            direction -= math.tau * (direction > math.pi)
            whole[0][target], whole[1][target], whole[2][target] = time, sector[1][source], direction * (time < np.inf)
            if len(whole[3]):
                whole[3][target] = sector[3][source]
