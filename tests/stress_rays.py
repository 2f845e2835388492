"""Send seeded periodic angles in and out: python tests/stress_rays.py [COUNT]."""

import random
import sys
from fractions import Fraction

from deepzoom import dynamics
from deepzoom.dynamics.core import periods_of


def random_angle(rng):
    """Some have long runs or near repeats, which lie deep in valleys and beside smaller periods."""
    length, kind = rng.randint(11, 200), rng.randrange(4)
    word = "".join(rng.choice("01") for _ in range(rng.randint(2, 9) if kind == 0 else length))
    bits = (word * length)[: length - 3] + f"{rng.randrange(8):03b}"
    return Fraction(int(bits, 2), 2**length - 1) % 1


if __name__ == "__main__":
    count, wrong = int(sys.argv[1]) if sys.argv[1:] else 200, 0
    for seed in range(count):
        angle = random_angle(random.Random(seed))
        if angle not in dynamics.external_angles(dynamics.ray_landing(angle), periods_of(angle, 2)[1]):
            wrong += 1
            print(f"seed {seed}: {angle} did not come back")
    print(f"{wrong} of {count} wrong")
    sys.exit(bool(wrong))
