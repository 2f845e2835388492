"""Orbits at full precision, against gmpy2."""

import math

import gmpy2
import pytest
from truth import assert_right, near_misiurewicz

import deepzoom as dz
from deepzoom.orbit import compute_orbit, multipliers
from deepzoom.orbit.stored import from_stored

pytestmark = pytest.mark.filterwarnings("ignore:.*(undecided|decimals)")
SEAHORSE = ("-0.743643887037158704752191506114774", "0.131825904205311970493132056385139")


@pytest.mark.parametrize("power", [2, 3, 6])
def test_the_orbit_in_gmpy2_where_digits_are_too_many(monkeypatch, power):
    monkeypatch.setattr(multipliers, "MOST_DIGITS", 0)
    monkeypatch.setattr(multipliers, "LEAST_TRANSFORM_BITS", math.inf)
    assert_right(dz.render(near_misiurewicz(power, 200), (16, 9)), pixels=4)


@pytest.mark.parametrize("power", [2, 3, 7, 12])
@pytest.mark.parametrize("bits", [64, 700, 900, 5000, 25_000])
def test_long_arithmetic(power, bits):
    """Including the long runs of carries that tiny negative parts cause."""
    with gmpy2.context(precision=bits + 300):
        tiny = gmpy2.exp2(-bits // 2)
        for c in (gmpy2.mpc(-1) / 3 + 0.1j * gmpy2.sqrt(2), gmpy2.mpc(-0.75 - tiny, -tiny / 3), gmpy2.mpc(-tiny, 0.9)):
            orbit, z = compute_orbit(c, power, -bits, -math.inf, 4), gmpy2.mpc(0)
            for point in orbit.points[1:]:
                z = math.prod([z] * power) + c
                assert abs(from_stored(point) - z) < 3e-16 * abs(z) + gmpy2.exp2(-bits)
            assert abs(orbit.last - z) < gmpy2.exp2(-bits - 30)
