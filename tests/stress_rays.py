"""Send every angle up to period 10, and seeded ones up to 200, in and out: python tests/stress_rays.py [COUNT]."""

import collections
import random
import sys
from fractions import Fraction

from deepzoom import dynamics
from deepzoom.dynamics.core import periods_of


def components_reached(period, power=2):
    """By the rays of a period. Each must take k of them, and give back the least and the greatest."""
    rays, nuclei = collections.defaultdict(list), {}
    for angle in (Fraction(top, power**period - 1) for top in range(power**period - 1)):
        if periods_of(angle, power) == (0, period):
            c = complex(nucleus := dynamics.ray_landing(angle, power=power))
            rays[key := (round(c.real, 11), round(c.imag, 11))].append(angle)
            nuclei[key] = nucleus
    for key, angles in rays.items():
        assert len(angles) == power
        assert dynamics.external_angles(nuclei[key], period, power=power) == (angles[0], angles[-1])
    return len(rays)


def random_angle(rng):
    """Some have long runs or near repeats, which lie deep in valleys and beside smaller periods."""
    length, kind = rng.randint(11, 200), rng.randrange(4)
    word = "".join(rng.choice("01") for _ in range(rng.randint(2, 9) if kind == 0 else length))
    bits = (word * length)[: length - 3] + f"{rng.randrange(8):03b}"
    return Fraction(int(bits, 2), 2**length - 1) % 1


if __name__ == "__main__":
    assert [components_reached(period) for period in range(2, 11)] == [
        1,
        3,
        6,
        15,
        27,
        63,
        120,
        252,
        495,
    ]  # OEIS A000740
    count, wrong = int(sys.argv[1]) if sys.argv[1:] else 200, 0
    for seed in range(count):
        angle = random_angle(random.Random(seed))
        if angle not in dynamics.external_angles(dynamics.ray_landing(angle), periods_of(angle, 2)[1]):
            wrong += 1
            print(f"seed {seed}: {angle} did not come back")
    print(f"{wrong} of {count} wrong")
    sys.exit(bool(wrong))
