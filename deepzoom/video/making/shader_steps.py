"""How quickly a shader's colours change with the film's time, for samples like those in view."""

import hashlib
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from deepzoom.arrays import PointValues
from deepzoom.color import Shader
from deepzoom.support import cancellation
from deepzoom.video.making.layout import Layout
from deepzoom.video.making.shots import Shots
from deepzoom.video.making.survey import Survey

# From one moment to the next, in sRGB: the most change, and the most by which a blend may miss.
_CHANGE, _MISS = 0.1, 3 / 255
_LONGEST_STEP = 0.5  # seconds: what no probe has seen is then never far behind
_OCTAVES = 5  # that fill a frame
_INSIDE = 16  # probes


class ShaderSteps(NamedTuple):
    steps: np.ndarray  # from each frame to the next, as a share of the way between two moments
    digest: str  # of the colours that were seen


def _probes(survey: Survey, octave: int, radius: float) -> PointValues:
    """The survey's own samples of these octaves, and the inside."""
    first = min(max(octave, 0), max(len(survey.times) - 1, 0))
    rows = slice(first, first + _OCTAVES)
    pixels = [row * radius * 2 ** (-0.5 - at) for at, row in enumerate(survey.distances[rows])]
    times = np.concatenate([*survey.times[rows], np.full(_INSIDE, np.inf)])[None]
    distances = np.concatenate([*pixels, np.zeros(_INSIDE)])[None]
    turns = np.random.default_rng(octave % 2**32).random((2, *times.shape), np.float32)
    return PointValues(times, distances, (turns[0] - 0.5) * np.float32(math.tau), turns[1] * np.isfinite(times))


def shader_steps(shader: Shader, shots: Shots, layout: Layout, surveys: Sequence[Survey], fps: float) -> ShaderSteps:
    steps, digest = np.zeros(len(shots.times) - 1), hashlib.sha256()
    if not shader.takes_time:
        return ShaderSteps(steps, "")

    def colours(probes: PointValues, number: int) -> np.ndarray:
        copies = PointValues(*(array.copy() for array in vars(probes).values()))
        return shader(copies, min(max(number, 0), len(steps)) / fps).clip(0, 1).astype(np.float32)

    seen = None
    for number in range(len(steps)):
        cancellation.check()
        leg, octave = int(shots.legs[number]), math.floor(layout.corner(shots.depths[number]))
        if seen != (leg, octave):
            seen, probes = (leg, octave), _probes(surveys[leg], octave, layout.radius)
            now, then = colours(probes, number - 1), colours(probes, number)
        before, now, then = now, then, colours(probes, number + 1)
        bend = abs(then - 2 * now + before).max() if number else 0  # a blend over n frames misses by bend·n²/8
        steps[number] = max(abs(then - now).max() / _CHANGE, math.sqrt(bend / _MISS / 8), 1 / (_LONGEST_STEP * fps))
        digest.update(np.rint(then * 1023).astype(np.int16))
    return ShaderSteps(steps, digest.hexdigest())
