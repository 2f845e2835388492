"""Fill in the samples of a strip from every second one, where that cannot show.

Each cell of the lattice has three new samples: on its top edge, on its left edge and in its middle. They are inside
if its four corners are. Far from the set they are interpolated, with the gradient that every sample brings. Otherwise
they must be iterated. That goes for dust too: filling it from its neighbours costs a frame up to a decibel.
"""

import math
from typing import NamedTuple

import numpy as np

from deepzoom.kernels.simd import inline, kernel

FAR = 1.6  # samples from the set, for all four corners: frames then lose under 0.01 dB
_MARGIN, _MOST_BANDS = 1e-6, 4  # in escape time; and how many bands a cell this far out can cross
_ARCTAN = (0.9998660, -0.3302995, 0.1801410, -0.0851330, 0.0208351)  # Abramowitz and Stegun 4.4.47

# Escape time, distance, direction and phase, by row and column. The last may be empty.
Arrays = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


class Bands(NamedTuple):
    """Of equal iteration count."""

    power: int
    shift: float  # they begin where the escape time plus this is whole
    handedness: float  # −1 in a mirrored picture


@inline
def _angle(z: complex) -> float:
    x, y = abs(z.real), abs(z.imag)
    ratio = min(x, y) / max(x, y, 1e-300)
    series = 0.0
    for term in _ARCTAN[::-1]:
        series = series * ratio * ratio + term
    angle = math.pi / 2 - ratio * series if y > x else ratio * series
    return math.copysign(math.pi - angle if z.real < 0 else angle, z.imag)


@inline
def _between(times: tuple[float, float], slopes: tuple[complex, complex], way: complex) -> tuple[float, complex]:
    """Half way from one sample to another, by Hermite's cubic."""
    bend = (slopes[0] - slopes[1]) * way.conjugate()
    return (times[0] + times[1]) / 2 + bend.real / 8, (slopes[0] + slopes[1]) / 2


@inline
def _put_smooth(out: Arrays, j: int, i: int, time: float, slope: complex, per_slope: float) -> None:
    size = math.sqrt(slope.real**2 + slope.imag**2)
    out[0][j, i] = time
    out[1][j, i] = per_slope / max(size, 1e-300)
    out[2][j, i] = _angle(-slope)


@inline
def _phase_at(
    bands: Bands, here: tuple[float, complex], phase: float, there: tuple[float, complex], way: complex
) -> tuple[float, float]:
    """The time and phase a short way off, given the time and its slope at both ends.

    ln zₙ is analytic, so the gradient of its real part, which the slope gives, is that of the phase turned by i.
    """
    log_power = math.log(bands.power)
    band = math.floor(here[0] + bands.shift)
    time = max(there[0], band - bands.shift + _MARGIN)
    near, far = math.exp(log_power * (band + 1 - here[0])), math.exp(log_power * (band + 1 - time))  # ln|zₙ|
    gradient = (here[1] * near + there[1] * far) * (-log_power / 2)
    turns = phase + bands.handedness * (gradient.conjugate() * way).imag / math.tau
    for _ in range(min(math.floor(time + bands.shift) - band, _MOST_BANDS)):
        turns *= bands.power
    return time, turns - math.floor(turns)


@kernel
def fill_cells(
    lattice: Arrays,
    slopes: np.ndarray,
    columns: np.ndarray,
    rows: np.ndarray,
    bands: Bands,
    out: Arrays,
    wanted: np.ndarray,
) -> int:
    """Fill `out`, and list in `wanted` the rows and columns of the samples to iterate. Returns how many they are.

    Distances are in samples. `slopes` are the gradients of escape time on the lattice, by sample, in the picture's
    directions, and `columns·rows` are the lattice's places there, in samples of its first row.
    """
    times, distances, directions, phases = lattice
    count = 0
    log_power = math.log(bands.power)
    for j in range(times.shape[0] - 1):
        for i in range(times.shape[1] - 1):
            top, left = 2 * j, 2 * i
            t = times[j, i], times[j, i + 1], times[j + 1, i], times[j + 1, i + 1]
            d = distances[j, i], distances[j, i + 1], distances[j + 1, i], distances[j + 1, i + 1]
            out[0][top, left] = t[0]
            out[1][top, left] = d[0]
            out[2][top, left] = directions[j, i]
            if len(phases):
                out[3][top, left] = phases[j, i]
            news = ((top, left + 1), (top + 1, left), (top + 1, left + 1))
            if min(d) > FAR:
                here, right, below, across = slopes[j, i], slopes[j, i + 1], slopes[j + 1, i], slopes[j + 1, i + 1]
                along = columns[i + 1] - columns[i]
                inward = columns[i] * (rows[j + 1] / rows[j] - 1)
                edge = _between((t[0], t[1]), (here, right), along)
                far_edge = _between((t[2], t[3]), (below, across), along)
                side = _between((t[0], t[2]), (here, below), inward)
                middle = _between((edge[0], far_edge[0]), (edge[1], far_edge[1]), inward)
                for (row, column), (time, slope) in zip(news, (edge, side, middle)):  # noqa: B905
                    _put_smooth(out, row, column, time, slope, 1 / log_power)
                if len(phases):
                    # A later band's phase follows from an earlier one's, but not the other way round.
                    down, over = int(min(t[2], t[3]) < min(t[0], t[1])), int(t[1] < t[0])
                    over = int(t[3] < t[2]) if down else over
                    at = (j + down, i + over)
                    place = inward * down + along * over
                    ways = along * 0.5 - place, inward * 0.5 - place, (along + inward) * 0.5 - place
                    for (row, column), there, way in zip(news, (edge, side, middle), ways):  # noqa: B905
                        out[0][row, column], out[3][row, column] = _phase_at(
                            bands, (times[at], slopes[at]), phases[at], there, way
                        )
            elif min(t) == np.inf:
                for row, column in news:
                    out[0][row, column] = np.inf
                    out[1][row, column] = 0.0
                    out[2][row, column] = 0.0
            else:
                for row, column in news:
                    wanted[count, 0] = row
                    wanted[count, 1] = column
                    count = count + 1
    return count


@kernel
def locate_samples(wanted: np.ndarray, columns: np.ndarray, rows: np.ndarray, points: np.ndarray) -> None:
    for at in range(len(wanted)):
        column = columns[wanted[at, 1]]
        radius = rows[wanted[at, 0]]
        points[at] = complex(column.real * radius, column.imag * radius)


@kernel
def put_samples(wanted: np.ndarray, rows: np.ndarray, found: Arrays, out: Arrays) -> None:
    """`found` is one row, with distances in samples of the radius ½."""
    for at in range(len(wanted)):
        j, i = wanted[at, 0], wanted[at, 1]
        out[0][j, i] = found[0][0, at]
        out[1][j, i] = found[1][0, at] * 0.5 / rows[j]
        out[2][j, i] = found[2][0, at]
        if len(out[3]):
            out[3][j, i] = found[3][0, at]
