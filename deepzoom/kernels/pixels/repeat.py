"""Copy a sector's samples to where a symmetric picture repeats them."""

import math

import numpy as np

from deepzoom.kernels.pixels.params import Output
from deepzoom.kernels.simd import kernel


@kernel
def repeat_rows(
    sector: Output, whole: Output, width: int, firsts: np.ndarray, step: int, turn: float, top: int
) -> None:
    """The sector's row `top + j` goes to the index `firsts[j]` and on by `step`, with its directions turned."""
    for j in range(len(firsts)):
        for i in range(width):
            source = np.uint64((top + j) * width + i)
            target = np.uint64(firsts[j] + step * i)
            time = sector.escape_time[source]
            direction = sector.direction[source] + turn
            direction -= math.tau * (direction > math.pi)
            whole.escape_time[target] = time
            whole.distance[target] = sector.distance[source]
            whole.direction[target] = direction * (time < np.inf)
            if len(whole.phase):
                whole.phase[target] = sector.phase[source]
