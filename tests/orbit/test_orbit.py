"""Orbits at full precision, against gmpy2."""

import math

import gmpy2
import pytest
from truth import assert_right, near_misiurewicz

import deepzoom as dz
from deepzoom.orbit import Goal, fourier_stepper, steppers, walk_orbit
from deepzoom.orbit.stored import from_stored

pytestmark = pytest.mark.filterwarnings("ignore:.*(undecided|decimals)")
SEAHORSE = ("-0.743643887037158704752191506114774", "0.131825904205311970493132056385139")


@pytest.mark.parametrize("power", [2, 3, 6])
def test_the_orbit_in_gmpy2_where_digits_are_too_many(monkeypatch, power):
    monkeypatch.setattr(steppers, "MOST_DIGITS", 0)
    monkeypatch.setattr(steppers, "MOST_LIMB_BITS", 0)
    monkeypatch.setattr(steppers, "LEAST_TRANSFORM_BITS", math.inf)
    assert_right(dz.render(near_misiurewicz(power, 200), (16, 9)), pixels=4)


@pytest.mark.parametrize("power", [2, 3, 7, 12])
@pytest.mark.parametrize("bits", [64, 700, 900, 5000, 25_000])
def test_long_arithmetic(power, bits):
    """Including the long runs of carries that tiny negative parts cause."""
    with gmpy2.context(precision=bits + 300):
        tiny = gmpy2.exp2(-bits // 2)
        for c in (gmpy2.mpc(-1) / 3 + 0.1j * gmpy2.sqrt(2), gmpy2.mpc(-0.75 - tiny, -tiny / 3), gmpy2.mpc(-tiny, 0.9)):
            orbit, z = walk_orbit(Goal(c, power, -bits, -math.inf, 4)), gmpy2.mpc(0)
            for point in orbit.points[1:]:
                z = math.prod([z] * power) + c
                assert abs(from_stored(point) - z) < 3e-16 * abs(z) + gmpy2.exp2(-bits)
            assert abs(orbit.last - z) < gmpy2.exp2(-bits - 30)


def true_orbit(c, steps):
    z = gmpy2.mpc(0)
    return [z := z * z + c for _ in range(steps)]


@pytest.mark.parametrize(
    "bits", [100, 400, 900, 1300, 1500, 2000, 2700, 3300, 4000, 6500, 8000, 11_000, 13_000, 26_000, 33_000, 120_000]
)
def test_limbs_and_transforms_of_every_shape_as_precision_tapers(bits):
    with gmpy2.context(precision=bits + 400):
        c = gmpy2.mpc(-1.99, 0) + gmpy2.mpc(gmpy2.sqrt(2), gmpy2.sqrt(3) * gmpy2.exp2(-bits)) / 1000
        steps = min(bits * 3 // 4, 1500 if bits < 20_000 else 40)
        orbit, truth = walk_orbit(Goal(c, 2, -bits, -math.inf, steps)), true_orbit(c, steps)
        assert all(
            abs(from_stored(point) - z) < 3e-16 * abs(z) for point, z in zip(orbit.points[1:], truth, strict=True)
        )
        slope = math.prod(abs(2 * z) for z in truth[:-1])
        assert abs(orbit.last - truth[-1]) < gmpy2.exp2(-bits - 30) * slope


@pytest.mark.parametrize("allowed", [fourier_stepper.ALLOWED_ERROR, 0.05])
def test_a_step_whose_rounding_is_in_doubt_is_taken_exactly(monkeypatch, allowed):
    """Digits that are all near half the base make the largest sums. A low bar sends ordinary steps that way too."""
    detours, floats, bits = [], fourier_stepper.GmpyStepper, 8000
    monkeypatch.setattr(fourier_stepper, "ALLOWED_ERROR", allowed)
    monkeypatch.setattr(fourier_stepper, "GmpyStepper", lambda *arguments: detours.append(1) or floats(*arguments))
    with gmpy2.context(precision=bits + 400):
        part = gmpy2.mpfr(2**21 - 3) / (2**22 - 1)
        c = gmpy2.mpc(-part, part)
        assert abs(walk_orbit(Goal(c, 2, -bits, -math.inf, 12)).last - true_orbit(c, 12)[-1]) < gmpy2.exp2(-bits - 30)
    assert detours
