"""A model of what each frame of a film costs: in nanoseconds of one Zen 5 core, and in bytes."""

import functools
import math
import statistics
import time

import numpy as np

from deepzoom.kernels.picture import FAR
from deepzoom.support import workers
from deepzoom.video.encoding.codecs import DEFAULT_QUALITY, GENTLE_MOVEMENT, Codec
from deepzoom.video.film import Film
from deepzoom.video.making.flats import Flat, Format, Planes, Warped, blend
from deepzoom.video.making.sampling import compute_strip
from deepzoom.video.making.schedule import LegStrip, Step

_A_STEP = 0.6
_TO_ITERATE, _TO_FILL, _TO_LOAD = 40, 25, 6  # a sample, beside its steps
_TO_PAINT, _TO_SHADE, _MOST_PICKS = 8, 15, 16  # a sample at one level; and how many a texel may have
_TO_RESAMPLE, _TO_PAINT_STILL = 14, 60  # a pixel
_TO_WARP, _TO_WARP_RGB = 1.6, {8: 4, 16: 14}  # a pixel, the second by bits
_A_STRIP, _A_LEVEL, _A_FRAME = 2e6, 5e5, 8e5  # spent in Python, whatever their size
_ANTIALIASING = 4  # more samples, for a still's pixels beside the set
_UNSHARED = 0.6  # of the survey's steps: a strip's samples are near enough to share the rest
_LATTICE = 0.25  # the share of samples that is always iterated

# The encoder's time, against that for frames full of detail.
_PLAIN_ENCODING, _GENTLE_ENCODING = 0.4, 0.4
_SLOWNESS = {"draft": 0.4, "fast": 1, "small": 8}
_TO_WRITE_PNG, _PNG_BITS = 150, 14  # a pixel
_BRISK_MOVEMENT, _SIZES = 0.05, (0.15, 2)  # a frame's size follows its movement, between these shares of that at this
_QUALITY_TO_DOUBLE = 19  # the size

_TRIAL_STRIP = (1440, 160)
_TRIAL_FRAME, _TRIAL_WARPS, _TRIAL_WARP = (1280, 720), 15, 1.0e6


def machine_slowness() -> float:
    """Against that core, by the time of a fixed piece of work."""
    form, pool = Format(8, has_chroma=True), workers.Pool(1)
    parts, frame = [Warped(Flat(_TRIAL_FRAME, form), 1.0, 0.98 + 0j, 0j)], Planes(_TRIAL_FRAME, form)
    times = []
    for _ in range(_TRIAL_WARPS):
        begun = time.perf_counter_ns()
        blend(parts, frame, pool)
        times.append(time.perf_counter_ns() - begun)
    return statistics.median(times) / _TRIAL_WARP


class Costs:
    """By frame: `iterating` for the samples that it brings into view, and `making` for all else."""

    def __init__(self, film: Film, codec: Codec | None, form: Format, jobs: list[list[range]]) -> None:
        """Each job is the runs of frames that are made together."""
        self._film = film
        self._codec = codec
        self._format = form
        self._near = functools.cache(self._share_near)
        self.iterating, self.making = np.zeros((2, len(film.shots.times)))
        self.new_samples = 0
        for runs in jobs:
            for step, arriving, _ in film.schedule.with_strips(runs):
                self.making[step.number] = self._making(step) + self._encoding(step.number)
                self._add_strips(step.number, arriving)
        for hold in film.shots.holds:
            number = hold.frames.start
            self.iterating[number] += self._still(number) * (self.making[number] > 0)

    def _add_strips(self, number: int, arriving: list[LegStrip]) -> None:
        for leg, key in arriving:
            if self._film.strips[leg].is_kept(key):
                self.making[number] += _TO_LOAD * math.prod(key[1])
            else:
                self.iterating[number] += self.strip((leg, key))
                self.new_samples += math.prod(key[1])

    def _octave(self, leg: int, index: float) -> int:
        return min(max(round(index), 0), len(self._film.surveys[leg].cost) - 1)

    def _share_near(self, leg: int, index: float, radius: float) -> float:
        """Of an octave's samples, which lie beside the set if there are so many to its radius."""
        if (octave := self._octave(leg, index)) < 0:
            return 0.0
        distances = self._film.surveys[leg].distances[octave] * radius
        return float(np.mean((distances < FAR) & (distances > 0)))

    def _sample(self, leg: int, index: float) -> float:
        octave = self._octave(leg, index)
        return _TO_ITERATE + (_A_STEP * _UNSHARED * self._film.surveys[leg].cost[octave] if octave >= 0 else 0)

    def _in_view(self, number: int) -> tuple[int, int, float]:
        """A frame's leg, the octave that fills most of it, and the share of it that is detail."""
        leg, layout = int(self._film.shots.legs[number]), self._film.layouts[0]
        index = round(layout.corner(self._film.shots.depths[number]) + 0.5)
        return leg, index, self._near(leg, index, layout.radius / 2)

    def strip(self, strip: LegStrip) -> float:
        leg, (index, size) = strip
        iterated = _LATTICE + (1 - _LATTICE) * self._near(leg, index, size[0] / math.tau) ** 0.7 * 0.85
        return _A_STRIP + (_TO_FILL + iterated * self._sample(leg, index)) * math.prod(size)

    def _still(self, number: int) -> float:
        leg, index, detail = self._in_view(number)
        return math.prod(self._film.layouts[0].flat_size) * self._sample(leg, index) * (1 + _ANTIALIASING * detail)

    def _making(self, step: Step) -> float:
        film, layout = self._film, self._film.layouts[0]
        layers = 1 + film.strips[0].has_texture
        painting = _TO_SHADE if film.options.shader else _TO_PAINT * layers
        warping = _TO_WARP if self._format.has_chroma else _TO_WARP_RGB[self._format.bits]
        cost = _A_FRAME + warping * len(step.weights) * math.prod(layout.size)
        for picture, chunks in step.new.items():
            pixels = math.prod(layout.flat_size if picture.is_wide else layout.size)
            resampling = _TO_RESAMPLE * len(film.shots.exposure(picture.key))
            cost += pixels * (_TO_PAINT_STILL if picture.is_still else resampling)
            cost += _A_LEVEL * layers * len({chunk.level for chunk in chunks})
            for level, _, (_, size) in chunks:
                samples = min(math.prod(size), _MOST_PICKS * math.prod(layout.level_size(level)))
                cost += painting * samples / layout.chunks_of(level)
        return cost

    @functools.cached_property
    def _encoding_detail(self) -> float:
        """For a pixel of a frame that is full of it."""
        codec, effort = self._codec, self._film.options.encoder_effort
        if not codec or not codec.presets:
            return codec.nanoseconds if codec else _TO_WRITE_PNG
        is_gentle = (codec.name, effort) == ("h264", "fast") and self._film.shots.movement < GENTLE_MOVEMENT
        return codec.nanoseconds * (_GENTLE_ENCODING if is_gentle else _SLOWNESS[effort])

    def _encoding(self, number: int) -> float:
        share = _PLAIN_ENCODING + (1 - _PLAIN_ENCODING) * self._in_view(number)[2]
        return self._encoding_detail * share * math.prod(self._film.options.size)

    def file_bytes(self) -> float:
        film, codec = self._film, self._codec
        bits = codec.bits_a_pixel if codec else _PNG_BITS * self._format.bits / 8
        frames = float(len(film.numbers))
        if codec and codec.presets:  # which predicts each frame from others
            details = np.array([self._in_view(number)[2] for number in film.numbers])
            movements = np.append(0, film.shots.steps)[film.numbers.start : film.numbers.stop]
            frames = float(np.sum(np.sqrt(details + 0.005) * ((movements / _BRISK_MOVEMENT) ** 0.75).clip(*_SIZES)))
            bits *= 2 ** ((film.options.quality - DEFAULT_QUALITY) / _QUALITY_TO_DOUBLE)
        return frames * math.prod(film.options.size) * bits / 8

    def strip_slowness(self) -> float:
        """The time of a small strip of middling cost, against the model's."""
        cost = self._film.surveys[0].cost
        key = int(np.argsort(cost)[len(cost) // 2]) if len(cost) else 0, _TRIAL_STRIP
        least = math.inf
        for _ in range(2):  # the first may compile
            begun = time.perf_counter_ns()
            compute_strip(self._film.strips[0].source, key)
            least = min(least, time.perf_counter_ns() - begun)
        return least / self.strip((0, key))
