"""What precision costs and what it buys. Each experiment returns the rows of one table."""

import dataclasses
import functools
import itertools
import math
import time
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import TypeVar

import gmpy2
import numpy as np

from deepzoom import dynamics
from deepzoom.dynamics.core import critical_orbit
from deepzoom.engine import flat_grid
from deepzoom.field import Field, render
from deepzoom.formats import Row
from deepzoom.orbit import Goal, walk_orbit
from deepzoom.precision import oracle
from deepzoom.precision.report import errors_of
from deepzoom.precision.verification import compare
from deepzoom.search import dive, find_minibrot
from deepzoom.view import View

Result = TypeVar("Result")

SIZE = (128, 72)
_SEAHORSE = ("-0.7436438870371588707780645", "0.1318259042053122928210974"), 998


def timed(job: Callable[[], Result]) -> tuple[float, Result]:
    """The best of a few runs, if they are quick."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 0.3:
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
    return min(times), result


class _Truth:
    """Some pixels of a view by direct iteration, against which fields are measured."""

    def __init__(self, view: View, count: int) -> None:
        rng = np.random.default_rng(0)
        self.pixels = [(int(rng.integers(SIZE[0])), int(rng.integers(SIZE[1]))) for _ in range(count)]
        start = time.perf_counter()
        fields = dataclasses.asdict(view)
        self.values = {
            n: oracle.pixel(fields, SIZE, i + 0.5, j + 0.5, view.iterations or 0)
            for n, (i, j) in enumerate(self.pixels)
        }
        self.seconds = (time.perf_counter() - start) / count * math.prod(SIZE)

    def shift(self, field: Field) -> float:
        """The worst, in pixels."""
        return max(errors_of(pixel, 2, field.iterations).shift for pixel in compare(field, self.pixels, self.values))


def _in_doubles(like: Field) -> Field:
    """The textbook renderer."""
    grid = flat_grid(like.view, SIZE)
    offsets = (grid.columns + grid.row_offsets[:, None]).ravel() * math.ldexp(1.0, grid.exponent)
    z = c = complex(float(like.view.re), float(like.view.im)) + offsets
    times = np.full(len(c), np.inf)
    waiting = np.arange(len(c))
    for n in range(1, like.iterations):
        out = z.real**2 + z.imag**2 > 1e20
        if out.any():
            times[waiting[out]] = n - np.log2(np.log(abs(z[out])))
            z = z[~out]
            c = c[~out]
            waiting = waiting[~out]
            if not len(z):
                break
        z = z * z + c
    return dataclasses.replace(like, escape_time=times.reshape(grid.shape))


def by_depth(deepest: int) -> Iterator[Row]:
    """Zooms on c = i, where the picture is equally intricate at every depth."""
    for digits in (d for d in (3, 10, 13, 16, 30, 100, 300, 1000, 3000, 10_000) if d <= deepest):
        view = View(0, 1, f"1e{digits}", iterations=3 * digits + 200)
        truth = _Truth(view, 64 if digits <= 1000 else 6)
        seconds, field = timed(functools.partial(render, view, SIZE, threads=1))
        plain_seconds, plain = timed(functools.partial(render, view, SIZE, threads=1, tolerance=0))
        double_seconds, doubles = timed(functools.partial(_in_doubles, field))
        yield {
            "digits": digits,
            "doubles_s": double_seconds,
            "direct_s": truth.seconds,
            "perturbation_s": plain_seconds,
            "engine_s": seconds,
            "speedup": truth.seconds / seconds,
            "doubles_shift": truth.shift(doubles),
            "perturbation_shift": truth.shift(plain),
            "engine_shift": truth.shift(field),
        }


def _morph() -> tuple[View, _Truth]:
    path = dive("1e40", seed=2, style="morph")
    view = (path[-1].landmark or path[-1].view()).replace(iterations=20 * path[-1].period)
    return view, _Truth(view, 128)


def by_bits(deepest: int) -> Iterator[Row]:
    view, truth = _morph()
    pixel_bits = round(-flat_grid(view, SIZE).log2_spacing)
    for spare in (-8, -4, 0, 4, 8, 12, 16, 24, 32, 56):
        yield {
            "bits": pixel_bits + spare,
            "bits_past_a_pixel": spare,
            "shift": truth.shift(render(view, SIZE, bits=pixel_bits + spare)),
        }


def by_tolerance(deepest: int) -> Iterator[Row]:
    view, truth = _morph()
    for tolerance in (0, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3, 1e-1, 10):
        seconds, field = timed(functools.partial(render, view, SIZE, threads=1, tolerance=tolerance))
        yield {"tolerance": tolerance, "seconds": seconds, "shift": truth.shift(field)}


def _step_costs(digits: int) -> Row:
    guess, period = _SEAHORSE
    bits = math.ceil(digits * math.log2(10))
    newton, c = timed(lambda: dynamics.nucleus(guess, period, precision=bits))
    compiled, _ = timed(lambda: walk_orbit(Goal(c, 2, -bits, -math.inf, period - 1)))
    with gmpy2.context(precision=bits):
        plain, _ = timed(lambda: list(itertools.accumulate(range(period - 1), lambda z, _: z * z + c, initial=c))[-1])
        with_slope, _ = timed(lambda: next(itertools.islice(critical_orbit(c, 2), period - 1, None)))
    return {
        "digits": digits,
        "engine_step_us": compiled / period * 1e6,
        "gmpy2_step_us": plain / period * 1e6,
        "newton_pass_s": with_slope,
        "newton_s": newton,
    }


def by_digits(deepest: int) -> Iterator[Row]:
    """One orbit step, and Newton's method from 25 digits, at a nucleus of period 998."""
    return (_step_costs(digits) for digits in (30, 100, 300, 1000, 3000, 10_000, 30_000) if digits <= 3 * deepest)


def estimates(deepest: int) -> Iterator[Row]:
    """On the whole set, the cusp lies exactly 1 to the right of the period-2 bond point."""
    minibrots = [
        find_minibrot(View(c.real, c.imag), period=period)
        for c, period in ((-1.755, 3), (-0.1565 + 1.0322j, 4), (-1.9408, 4))
    ]
    minibrots += [find_minibrot(View(*_SEAHORSE[0], zoom="1e13")), *dive("1e40", seed=2, style="morph")[1:]]
    for minibrot in minibrots:
        cusp, bond = (dynamics.bond_point(minibrot.nucleus, minibrot.period, angle) for angle in (0, "1/2"))
        with gmpy2.context(precision=128):
            error = complex(gmpy2.log((cusp - bond) / minibrot.size))
        size = f"{Decimal(str(abs(minibrot.size))):.2e}"
        yield {
            "period": minibrot.period,
            "size": size,
            "size_error": abs(math.expm1(error.real)),
            "angle_error_degrees": abs(math.degrees(error.imag)),
        }


EXPERIMENTS = {
    "depth": by_depth,
    "bits": by_bits,
    "tolerance": by_tolerance,
    "digits": by_digits,
    "estimates": estimates,
}


def warm_up() -> None:
    """So that no compilation is timed."""
    for tolerance in (0, None):
        render(View(*_SEAHORSE[0], zoom="1e13", iterations=2000), (4, 4), tolerance=tolerance)
