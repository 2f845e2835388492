"""Which pixels to check, and where in each its renderer took the sample."""

import itertools
import math

import numpy as np

from deepzoom.field import Field

_WORD = 0xFFFFFFFF
_TILE = 16  # the engine's packets, and most renderers' tiles, start at multiples of this


def _surprises(field: Field, count: int) -> np.ndarray:
    """Pixels whose escape time differs from a neighbour's by more than the distance estimates allow."""
    time = np.where(np.isfinite(field.escape_time), field.escape_time, field.iterations)
    excess = np.zeros(time.shape, np.float32)
    for near, far in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        clearance = np.maximum(field.distance[near], field.distance[far]).clip(0, 1e6)
        jump = (abs(time[near] - time[far]) * math.log(field.view.power) * clearance * (clearance > 1.5)).clip(0, 1e30)
        excess[near] += jump
        excess[far] += jump
    worst = np.argpartition(-excess.ravel(), min(count, excess.size - 1))[:count]
    return worst[np.argsort(-excess.ravel()[worst], kind="stable")]


def choose_pixels(field: Field, count: int, seed: int) -> list[tuple[int, int]]:
    """(column, row) pairs: at random, and where errors hide. Any first few are a fair mix."""
    rng = np.random.default_rng(seed)
    height, width = field.escape_time.shape
    everywhere = rng.choice(height * width, min(2 * count, height * width), replace=False)

    def some(mask: np.ndarray) -> np.ndarray:
        found = np.flatnonzero(mask)
        return rng.choice(found, min(count, len(found)), replace=False)

    def around(row: int, column: int) -> np.ndarray:
        rows, columns = np.rint(rng.normal(0, 1, (2, count)) * np.arange(count) ** 0.5).astype(int)
        return (row + rows).clip(0, height - 1) * width + (column + columns).clip(0, width - 1)

    rows, columns = np.ogrid[:height, :width]
    escaped = np.isfinite(field.escape_time)
    slowest = np.where(escaped, field.escape_time, -np.inf).argmax()  # a reference lies at the centre, or near this
    groups = [
        everywhere[::2],
        _surprises(field, count),
        some(escaped & (field.distance < 0.2) & (field.distance > 1e-4)),
        everywhere[1::2],
        np.column_stack([around(height // 2, width // 2), around(*divmod(slowest, width))]).ravel(),
        some(((columns + 1) % _TILE < 2) & ((rows + 1) % _TILE < 2) | (columns == width - 1) | (rows == height - 1)),
    ]
    mixed = (index for turn in itertools.zip_longest(*groups) for index in turn if index is not None)
    return [(int(index % width), int(index // width)) for index in list(dict.fromkeys(mixed))[:count]]


def _jenkins(a: int) -> int:
    """Bob Jenkins's six-round integer hash."""
    a = ((a + 0x7ED55D16) + (a << 12)) & _WORD
    a = (a ^ 0xC761C23C) ^ (a >> 19)
    a = ((a + 0x165667B1) + (a << 5)) & _WORD
    a = ((a + 0xD3A2646C) ^ (a << 9)) & _WORD
    a = ((a + 0xFD7046C5) + (a << 3)) & _WORD
    return (a ^ 0xB55A4F09) ^ (a >> 16)


def sample_place(convention: str, size: tuple[int, int], column: int, row: int) -> tuple[float, float]:
    """Pixels from the left and top edges, for the conventions `centre`, `corner` and `jitter`."""
    width, height = size
    if convention == "corner":  # Kalles Fraktaler puts the view's centre on a sample
        return column - width // 2 + width / 2, row - height // 2 + height / 2
    jitter = 0.0
    if convention == "jitter":  # Fraktaler 3 moves each sample along the diagonal, by a hash of its place
        even = 2 * _jenkins(((height - 1 - row) * width + column) & _WORD) / 2**32 - 1
        jitter = math.sqrt(even) - 1 if even > 0 else 1 - math.sqrt(-even)
    return column + 0.5 + jitter, row + 0.5 - jitter
