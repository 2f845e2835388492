"""Random valleys against plain perturbation, which takes every step: python tests/stress_gates.py [SECONDS] [SEED]"""

import math
import random
import sys
import time
import warnings
from fractions import Fraction

import numpy as np
from places import valley

import deepzoom as dz
from deepzoom.precision.report import Pixel, judge

SIZE = (16, 9)
COMPONENTS = [(0, 1, 2)] * 3 + [(-1, 2, 2), (-1.7549, 3, 2), (-0.1565 + 1.0322j, 4, 2), (-0.1226 + 0.7449j, 3, 2)]
COMPONENTS += [(0, 1, 3), (0, 1, 5), (1j, 2, 3), (-1.99909568232702, 7, 2)]


def random_view(rng):
    nucleus, period, power = rng.choice(COMPONENTS)
    petals = rng.choice([1, 1, 2, 2, 3, 4, 5, 7, 9])
    angle = Fraction(rng.choice([top for top in range(petals) if math.gcd(top, petals) == 1]), petals)
    turns = int(1000 * 4 ** rng.random())
    zoom = 10 ** rng.choice([-2, -1, 0, 0, 0, 1, 3])
    view = valley(angle, turns, nucleus, period, power, rng.uniform(1, 5), zoom)
    return view.replace(iterations=30 * turns * petals * period, rotate=rng.uniform(0, 360)), (angle, period, turns)


def report_of(field):
    true = dz.render(field.view, field.distance.shape[::-1], tolerance=0)
    arrays = field.escape_time, field.distance, true.escape_time, true.distance
    pixels = [Pixel(at[1], at[0], *(float(each[at]) for each in arrays)) for at in np.ndindex(true.distance.shape)]
    return judge(pixels, field.view.power, field.iterations, 1e-3)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    seconds, seed = map(int, [*sys.argv[1:], 60, 0][:2] if len(sys.argv) != 2 else (sys.argv[1], 0))
    rng, end, wrong = random.Random(seed), time.monotonic() + seconds, 0
    while time.monotonic() < end:
        view, kind = random_view(rng)
        field = dz.render(view, SIZE)
        report = report_of(field)
        wrong += not report
        shift, distance = report.shift["worst"], report.distance_error["worst"]
        print(
            *kind, view.power, f"{field.stats.passages} passages, shift {shift:.0e}, distance {distance:.0e}", end=" "
        )
        print("" if report else f"WRONG {view} {report.wrong[0]}", flush=True)
    sys.exit(bool(wrong))
