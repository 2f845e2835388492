"""Check many views from random dives and shores against the oracle; not part of the test run.

python tests/stress_views.py [COUNT] [SEED]
"""

import cmath
import dataclasses
import itertools
import math
import sys
import warnings

import gmpy2
import numpy as np
from truth import near_misiurewicz

import deepzoom as dz
from deepzoom.precision import oracle
from deepzoom.precision.report import judge
from deepzoom.precision.sampling import choose_pixels
from deepzoom.precision.verification import compare
from deepzoom.search.minibrot import centre_and_radius, view_at

VIEWS_A_DIVE = 50
LONGEST_PERIOD = 1500  # the oracle is slow


def random_views(rng):
    """Anywhere on the way down and a little past the end, off centre by up to several frames."""
    while True:
        power, style = int(rng.choice([2, 2, 2, 3, 3, 4, 7])), str(rng.choice(["mix", "spiral", "morph", "morph"]))
        digits, start = int(rng.integers(6, 28)), dz.View(power=power)
        if rng.random() < 0.3:  # past the range of doubles, from a start that keeps the period low
            digits, start = 320, near_misiurewicz(power, 315 * (power - 1) // power)
        last = dz.dive(f"1e{digits}", start, seed=int(rng.integers(10**6)), style=style)[-1]
        if last.period > LONGEST_PERIOD:
            continue
        centre, smallest = centre_and_radius(last.view())
        for _ in range(VIEWS_A_DIVE):
            with gmpy2.context(precision=centre.precision[0]):
                radius = smallest ** min(1.15 * rng.random() ** 0.6, 1) * 10 ** rng.uniform(-1, 1)
                offset = radius * complex(*rng.normal(size=2)) * rng.choice([0, 0.1, 1, 3])
                view = view_at(centre + offset, radius, power, rng.uniform(-180, 180))
            yield view.replace(iterations=8 * last.period + 2000)


def random_shores(rng):
    """Beside the edge of a component of low period, where a beginner clicks."""
    for period, guess in itertools.cycle([(1, 0), (2, -1), (3, -0.12 + 0.74j), (3, -1.755), (4, 0.28 + 0.53j)]):
        multiplier, zoom = cmath.rect(1, math.tau * rng.integers(2) * rng.random()), 10 ** rng.uniform(2, 11)
        nucleus = dz.dynamics.nucleus(guess, period) if period > 1 else 0
        edge = complex(dz.dynamics.interior_point(nucleus, period, multiplier * (1 - 1e-13)))
        centre = edge + complex(*rng.normal(size=2)) / zoom * int(rng.integers(2))
        yield dz.View(repr(centre.real), repr(centre.imag), zoom, rng.uniform(-180, 180), iterations=30_000)


def mixed(rng):
    views, shores = random_views(rng), random_shores(rng)
    while True:
        yield next(shores if rng.random() < 0.15 else views)


def main(count=2000, seed=0):
    warnings.simplefilter("ignore", dz.DeepZoomWarning)
    rng, wrong, worst = np.random.default_rng(seed), 0, 0.0
    for view in itertools.islice(mixed(rng), count):
        size = [(1, 1), (500, 1), (2, 300), (64, 36), (97, 55), (241, 135), (320, 180)][rng.integers(7)]
        field = dz.render(view, size, threads=1)
        chosen, fields = choose_pixels(field, 4, seed), dataclasses.asdict(view)
        truths = {n: oracle.pixel(fields, size, i + 0.5, j + 0.5, view.iterations) for n, (i, j) in enumerate(chosen)}
        report = judge(compare(field, chosen, truths), view.power, view.iterations, 0.01)
        worst = max(worst, report.shift["worst"])
        if not report.ok:
            wrong += 1
            print(view, size, report.wrong[0], flush=True)
    print(f"{wrong} of {count} views wrong; the worst shift is {worst:.1e} pixels")
    return wrong


if __name__ == "__main__":
    sys.exit(bool(main(*map(int, sys.argv[1:]))))
