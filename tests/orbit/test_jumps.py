"""Long orbits: by jumps, against plain steps and published values."""

import math
import tracemalloc

import gmpy2
import numpy as np
import pytest
from places import FEIGENBAUM, QUARTIC, TRIPLING

from deepzoom import dynamics
from deepzoom.orbit import Goal, LongOrbit, compute_orbit, journey_arrays, journey_from, walk_orbit
from deepzoom.orbit.stored import from_stored
from deepzoom.support.bignum import log2


def goal(place, power, bits, steps):
    with gmpy2.context(precision=bits + 200):
        return Goal(gmpy2.mpc(*map(gmpy2.mpfr, place)), power, -bits, -math.inf, steps)


@pytest.mark.parametrize(
    ("place", "power", "bits", "steps"),
    [
        (FEIGENBAUM, 2, 60, 2_345_678),
        (TRIPLING, 2, 70, 3**14),
        (QUARTIC, 4, 70, 2**22 + 5),
        (FEIGENBAUM, 2, 400, 2**22),
    ],
)
def test_jumps_end_where_plain_steps_do(place, power, bits, steps):
    jumped, walked = compute_orbit(goal(place, power, bits, steps)), walk_orbit(goal(place, power, bits + 64, steps))
    assert jumped.jumps.each
    assert jumped.length == steps
    with gmpy2.context(precision=bits + 200):
        assert log2(jumped.last - walked.last) - log2(walked.d_dc) < -bits - 40
        assert abs(jumped.d_dc / walked.d_dc - 1) < 1e-9
        assert abs(jumped.d_dz / walked.d_dz - 1) < 1e-9
        assert abs(jumped.nearest_return() / walked.nearest_return() - 1) < 1e-9
        # The series in c, which the pixels' skips are cut from.
        offset = gmpy2.exp2(jumped.all_cuts[-1]["log2_c_radius"] - 6) * gmpy2.mpc(0.6, 0.8)
        ours, true = jumped.nearby(offset), walked.nearby(offset)
        assert abs(ours.d_dc / true.d_dc - 1) < 1e-8
        assert abs(ours.d_dz / true.d_dz - 1) < 1e-8


def test_feigenbaums_alpha_from_a_million_million_steps():
    orbit = compute_orbit(goal(FEIGENBAUM, 2, 120, 2**40))
    ends = {int(cut["n"]): complex(from_stored(cut["Z"])) for cut in orbit.all_cuts}
    assert ends[2**39] / ends[2**40] == pytest.approx(-2.502907875095893, abs=1e-12)
    assert orbit.steps_walked < 1e7


def test_feigenbaums_delta_from_the_sizes_of_long_periods():
    shallow, deep = (dynamics.size_estimate(FEIGENBAUM, 2**level) for level in (33, 34))
    assert float(abs(shallow / deep)) == pytest.approx(4.66920160910299, abs=1e-8)


def test_an_orbit_that_must_be_walked_is_not_stored():
    tracemalloc.start()
    orbit = compute_orbit(goal(("0.25000000000001", "0"), 2, 80, 5_000_000))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert isinstance(orbit, LongOrbit)
    assert peak < 24 * orbit.length / 2


def test_a_journey_goes_on_from_any_checkpoint_to_the_same_end():
    wanted = goal(FEIGENBAUM, 2, 60, 2**22)
    kept = []
    whole = compute_orbit(
        wanted, checkpoint=lambda at: kept.append({k: v.copy() for k, v in journey_arrays(at).items()})
    )
    for arrays in kept[:: len(kept) // 3]:
        resumed = compute_orbit(wanted, journey_from(wanted, arrays))
        assert abs(resumed.last - whole.last) < 2.0**-100
        assert np.array_equal(resumed.all_cuts["n"], whole.all_cuts["n"])
    assert journey_from(wanted, {"state": np.zeros(3)}) is None


def test_a_chaotic_orbit_keeps_no_cuts_past_its_precision():
    orbit = compute_orbit(goal(("-1.9", "0"), 2, 60, 1_500_000))
    assert orbit.length == 1_500_000
    assert len(orbit.all_cuts) < 100
