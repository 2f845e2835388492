"""Independent truth for the tests: direct iteration in mpmath, from the documented conventions."""

import math

import mpmath
import numpy as np

import deepzoom as dz


def _point(view, size, column, row):
    """Its c, and the step to the next."""
    step = 4 / (mpmath.mpf(view.zoom) * size[1]) * mpmath.expjpi(mpmath.mpf(view.rotate) / 180)
    return mpmath.mpc(view.re, view.im) + step * mpmath.mpc(column + 0.5 - size[0] / 2, size[1] / 2 - row - 0.5), step


def direct(view, size, column, row, limit):
    """The escape time (inf if none), distance in pixels, and direction of one pixel of an unstretched view."""
    with mpmath.workdps(max(int(mpmath.log10(mpmath.mpf(view.zoom))), 0) + 40):
        c, step = _point(view, size, column, row)
        z, d_dc = c, mpmath.mpc(1)
        for n in range(1, limit + 10):
            if abs(complex(z)) > 1e8:
                outward = z * mpmath.log(abs(z)) / d_dc / step
                time = float(n - mpmath.log(mpmath.log(abs(z)), view.power))
                return time if time <= limit else math.inf, float(abs(outward)), float(mpmath.arg(outward))
            lower = z
            for _ in range(view.power - 2):
                lower *= z
            z, d_dc = lower * z + c, view.power * lower * d_dc + 1
    return math.inf, 0.0, 0.0


def direct_phase(view, size, column, row):
    """In turns, for a pixel that escapes."""
    with mpmath.workdps(max(int(mpmath.log10(mpmath.mpf(view.zoom))), 0) + 40):
        z = c = _point(view, size, column, row)[0]
        while abs(z) <= 625:
            z = z**view.power + c
        return float(mpmath.arg(z) / (2 * mpmath.pi))


def assert_right(field, pixels=12, limit=None):
    height, width = field.escape_time.shape
    rng = np.random.default_rng(0)
    for column, row in zip(rng.integers(width, size=pixels), rng.integers(height, size=pixels), strict=True):
        time, distance, direction = direct(field.view, (width, height), column, row, limit or field.iterations)
        got = field.escape_time[row, column]
        if math.isinf(time) or math.isinf(got):
            assert time == got or max(distance, field.distance[row, column]) < 1e-3
        elif distance > 1e-3:
            assert abs(got - time) * min(distance, 1e3) < 1e-3
            assert min(distance, 1e300) * 0.99 < min(field.distance[row, column], 1e300) < distance * 1.01
            assert distance > 1e300 or abs(math.remainder(field.direction[row, column] - direction, math.tau)) < 0.01
        else:
            assert field.distance[row, column] < 0.05


def near_misiurewicz(power, digits):
    """A view on the point where z₂ = ωz₁, with the same intricacy at every depth and few iterations."""
    if power == 2:
        return dz.View(0, 1, f"1e{digits}")
    with mpmath.workdps(digits + 30):
        c = mpmath.root(mpmath.expjpi(mpmath.mpf(2 * (power // 3)) / power) - 1, power - 1)
        return dz.View(str(c.real), str(c.imag), f"1e{digits}", power=power)
