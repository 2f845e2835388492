"""What one view needs of precision, and what that costs."""

import functools
import math
import time
from collections.abc import Iterator

import numpy as np

from deepzoom.engine import flat_grid
from deepzoom.errors import DeepZoomError
from deepzoom.field import Field, render
from deepzoom.formats import Row
from deepzoom.orbit import orbit_bits, product_cost
from deepzoom.precision.experiments import timed
from deepzoom.precision.oracle_pool import DIRECT, truths
from deepzoom.precision.report import MAX_SHIFT, errors_of
from deepzoom.precision.sampling import choose_pixels
from deepzoom.precision.verification import PRODUCTS_A_STEP, compare, method_for
from deepzoom.support import progress
from deepzoom.view import View

_PIXELS = 128
_SPARE_BITS = (-8, -4, 0, 4, 8, 12, 16, 24, 32, 56)
_TOLERANCES = (0, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3, 1e-1, 10)
_STEPS_A_SECOND = 1e8  # with no skips
_MOST_WALKED = 10**7  # steps of an orbit whose bits are chosen, which takes no jumps
_WORST = 1e300  # so that JSON can hold it


class Study:
    """Some pixels of a view are iterated directly, for up to so many seconds, and renders are measured against them."""

    def __init__(self, view: View, size: tuple[int, int], seconds: float) -> None:
        first = render(view, size)
        self._view = view.replace(iterations=first.iterations)
        self._size = size
        self._seconds = seconds
        self._engine_seconds, self._field = timed(functools.partial(render, self._view, size, threads=1))
        self._pixel_bits = round(-flat_grid(view, size).log2_spacing)
        self._steps = float(np.minimum(first.escape_time, first.iterations).sum())
        self._method = method_for(first)
        self._pixels = choose_pixels(first, _PIXELS, 0)
        places = [(column + 0.5, row + 0.5) for column, row in self._pixels]
        finished: list[float] = []
        self._truths = truths(
            view, size, first.iterations, places, seconds, 1, self._method, lambda: finished.append(time.perf_counter())
        )
        if not self._truths:
            raise DeepZoomError(f"{self._method} finished no pixel in {seconds:g} s; allow more `seconds`")
        if self._method == DIRECT and len(finished) > 1:  # the first also waited for its process to start
            self._direct_seconds = (finished[-1] - finished[0]) / (len(finished) - 1) * math.prod(size)
        else:
            self._direct_seconds = self._steps * PRODUCTS_A_STEP * product_cost(orbit_bits(-self._pixel_bits)) / 1e9

    def _shift(self, field: Field) -> float:
        """The worst, in pixels."""
        pixels = compare(field, self._pixels, self._truths)
        return min(max(errors_of(pixel, field.view.power, field.iterations).shift for pixel in pixels), _WORST)

    def _measured(self, **options: float) -> Row:
        seconds, field = timed(functools.partial(render, self._view, self._size, threads=1, **options))
        return {"seconds": seconds, "direct_s": self._direct_seconds, "shift": self._shift(field)}

    @functools.cached_property
    def _by_bits(self) -> list[Row]:
        stats = self._field.stats
        if stats and (stats.orbit_length > _MOST_WALKED or stats.passages):
            progress.note("This orbit is too long to walk at each precision, so there is no table of bits.")
            return []
        counts = [self._pixel_bits + spare for spare in _SPARE_BITS if self._pixel_bits + spare >= 8]
        return [
            {"bits": bits, "bits_past_a_pixel": bits - self._pixel_bits, **self._measured(bits=bits)} for bits in counts
        ]

    def by_bits(self) -> Iterator[Row]:
        return iter(self._by_bits)

    def by_tolerance(self) -> Iterator[Row]:
        for tolerance in _TOLERANCES:
            if tolerance or self._steps < _STEPS_A_SECOND * self._seconds:
                yield {"tolerance": tolerance, **self._measured(tolerance=tolerance)}

    def summary(self) -> Iterator[Row]:
        """The bits needed are the fewest of those tried, from which on every pixel is right."""
        wrong = [row["bits"] for row in self._by_bits if row["shift"] > MAX_SHIFT]
        right = [row["bits"] for row in self._by_bits if row["bits"] > max(wrong, default=0)]
        yield {
            "pixel_bits": self._pixel_bits,
            "bits_needed": min(right, default=None),
            "bits_used": self._field.stats and self._field.stats.bits,
            "iterations": self._field.iterations,
            "engine_s": self._engine_seconds,
            "direct_s": self._direct_seconds,
            "speedup": self._direct_seconds / self._engine_seconds,
            "shift": self._shift(self._field),
            "pixels": len(self._truths),
            "truth": self._method,
        }


STUDIES = {"view": Study.summary, "bits": Study.by_bits, "tolerance": Study.by_tolerance}
