"""How the cost of an external ray grows with its period."""

import random
import time
from fractions import Fraction

from deepzoom import dynamics


def test_rays(capsys):
    dynamics.ray_landing(Fraction(random.Random(0).getrandbits(900), 2**900 - 1))  # compiles
    rows = []
    for period in (125, 250, 500, 1000, 2000):
        angle, start = Fraction(random.Random(period).getrandbits(period), 2**period - 1), time.perf_counter()
        nucleus, landed = dynamics.ray_landing(angle), time.perf_counter()
        assert angle in dynamics.external_angles(nucleus, period)
        rows.append((period, landed - start, time.perf_counter() - landed))
    with capsys.disabled():
        for (period, inwards, outwards), before in zip(rows, rows[:1] + rows, strict=False):
            growth = inwards / before[1]
            print(f"\nperiod {period:5}: in {inwards:5.1f} s ({growth:.1f}x the last), out {outwards:5.1f} s", end="")
