"""What a user's shader returns, as light."""

import numpy as np

from deepzoom.kernels.simd import kernel


@kernel
def average_light(srgb: np.ndarray, light: np.ndarray, picks: tuple[int, int], out: np.ndarray) -> None:
    """out[j, :, i] = the mean light of a block of `picks` rows and columns of `srgb`, which is clipped to 0..1.

    `light` is a table by even steps of sRGB, with one more past white.
    """
    steps = np.float32(len(light) - 2)
    weight = np.float32(1 / (picks[0] * picks[1]))
    for j in range(len(out)):
        for channel in range(3):
            row = out[j, channel]
            row[:] = 0
            for down in range(picks[0]):
                colours = srgb[j * picks[0] + down]
                for across in range(picks[1]):
                    for i in range(len(row)):
                        value = colours[np.uint64(i * picks[1] + across), channel]
                        place = min(max(value, np.float32(0)), np.float32(1)) * steps
                        step = np.uint32(place)
                        below = light[step]
                        row[i] += (below + (light[step + np.uint32(1)] - below) * (place - np.float32(step))) * weight
