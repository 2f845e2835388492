"""Show that a picture is right."""

import dataclasses
import math
import os
from pathlib import Path

import numpy as np

from deepzoom import formats
from deepzoom.errors import DeepZoomError, InputError
from deepzoom.field import Field, load_field, render
from deepzoom.formats import holds_field, load_view
from deepzoom.orbit import orbit_bits, product_cost
from deepzoom.precision.oracle import Truth
from deepzoom.precision.oracle_pool import DIRECT, JUMPS, truths
from deepzoom.precision.report import DUST, MAX_SHIFT, Pixel, Report, judge
from deepzoom.precision.sampling import choose_pixels, sample_place
from deepzoom.support import checks, workers
from deepzoom.support.files import PathLike
from deepzoom.support.watching import watched
from deepzoom.view import View, log2_of

PRODUCTS_A_STEP = 6  # of direct iteration
_MOST_DIRECT_IN_A_VALLEY = 10**5
_MOST_DIRECT_NANOSECONDS = 4e9  # for a typical pixel


def compare(field: Field, chosen: list[tuple[int, int]], found: dict[int, Truth]) -> list[Pixel]:
    """The field's values beside the oracle's."""
    pixels = []
    for index, (time, distance) in sorted(found.items()):
        column, row = chosen[index]
        got = float(field.escape_time[row, column]), float(field.distance[row, column])
        pixels.append(Pixel(column, row, *got, math.inf if time is None else time, distance))
    return pixels


def method_for(field: Field) -> str:
    if field.stats and field.stats.passages > field.distance.size / 2 and field.iterations > _MOST_DIRECT_IN_A_VALLEY:
        return JUMPS  # its pixels inside would each run to the limit
    escaped = field.escape_time[np.isfinite(field.escape_time)]
    steps = np.median(escaped) if len(escaped) else field.iterations
    nanoseconds = steps * PRODUCTS_A_STEP * product_cost(orbit_bits(-log2_of(field.view.zoom)))
    return JUMPS if nanoseconds > _MOST_DIRECT_NANOSECONDS else DIRECT


def _is_dust(field: Field) -> bool:
    distances = field.distance[np.isfinite(field.escape_time)]
    return not len(distances) or bool(np.median(distances) < DUST)


@watched
def verify(
    subject: View | formats.Location | Field | PathLike,
    size: tuple[int, int] = (1280, 720),
    *,
    pixels: int = 400,
    seconds: float = 30,
    seed: int = 0,
    max_shift: float = MAX_SHIFT,
    threads: int | None = None,
) -> Report:
    """Check a sample of pixels against direct iteration at full precision. Returns a `Report`.

    Where that would take seconds for each pixel, each is given an orbit of its own by jumps. The report says which.

    Args:
        subject: A view, a location or its file, which is rendered; a field; or a stored field, even another program's.
        size: Of that render.
        pixels, seconds: Check up to so many, for up to so long.
        seed: Chooses them.
        max_shift: A pixel is right if its value is that of a point within so many pixels of its own.
        threads: How many to use; by default, every core.

    >>> bool(dz.verify(dz.View(re=0, im=1, zoom="1e30"), (32, 18), pixels=8))
    True
    """
    pixels, seed = checks.integer("pixels", pixels, 1, 10**6), checks.integer("seed", seed, 0, 2**63)
    seconds = checks.between("seconds", seconds, 1e-3, 1e6)
    max_shift = checks.positive("max_shift", max_shift)
    threads = workers.thread_count(threads)
    convention = "centre"
    if isinstance(subject, str | os.PathLike) and not holds_field(subject):
        subject = load_view(subject)
    if isinstance(subject, View | formats.Location):
        field = render(subject, size, threads=threads)
    elif isinstance(subject, Field):
        field = subject
    elif isinstance(subject, str | os.PathLike):
        field = load_field(subject)
        if Path(subject).suffix.lower() == ".exr":
            convention = formats.sample_convention(Path(subject))
    else:
        raise InputError(f"subject must be a View, a Field or a path, not {type(subject).__name__}")

    height, width = field.escape_time.shape
    chosen = choose_pixels(field, pixels, seed)
    places = [sample_place(convention, (width, height), *pixel) for pixel in chosen]
    method = method_for(field)
    # In a picture of dust each pixel is followed by a point beside it, for the test that `report.py` has for that.
    stride = 2 if _is_dust(field) else 1
    places = [(x + step * max_shift, y) for x, y in places for step in range(stride)]
    found = truths(field.view, (width, height), field.iterations, places, seconds, threads, method)
    if not (own := {index // stride: truth for index, truth in found.items() if index % stride == 0}):
        raise DeepZoomError(f"{method} finished no pixel in {seconds:g} s; allow more seconds")
    compared = compare(field, chosen, own)
    shifted = {
        pixel: found[2 * index + 1][0] or math.inf
        for index, pixel in zip(sorted(own), compared, strict=True)
        if stride == 2
        and 2 * index + 1 in found
        and pixel.true_distance < DUST
        and min(pixel.true_escape_time, pixel.escape_time) < math.inf
    }
    report = judge(compared, field.view.power, field.iterations, max_shift, shifted)
    return dataclasses.replace(report, undecided=field.undecided, method=method)
