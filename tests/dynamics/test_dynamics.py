"""The mathematics, against published values, closed forms and mpmath."""

import cmath
import math
from fractions import Fraction

import gmpy2
import mpmath
import numpy as np
import pytest

import deepzoom as dz
from deepzoom import dynamics
from deepzoom.dynamics.core import is_clearly_cardioid

AIRPLANE = "-1.754877666246692760049509"
NUCLEI = [  # power, period, nucleus, |size|, angle in degrees, atom domain
    (2, 2, ("-1", "0"), 0.5, 0, 1),
    (2, 3, (AIRPLANE, "0"), 0.019035516, 0, 0.23448677),
    (2, 3, ("-0.1225611668766536199752456", "0.7448617666197442365931704"), 0.18891384, -92.887869, 0.37412368),
    (2, 4, ("-0.1565201668337550617989867", "1.032247108922831801671602"), 0.0084828587, -35.362889, 0.10295187),
    (2, 4, ("-1.940799806529484752232091", "0"), 0.00099162776, 0, 0.05456047),
    (2, 998, ("-0.7436438870371588707780645", "0.1318259042053122928210974"), 6.2602652e-16, -50.134774, 3.5522839e-12),
    (3, 3, ("0.2644250219360242485519874", "1.260489344108478669459775"), 0.01752479, -128.58991, 0.080154097),
]


def gap(z, re, im="0"):
    with gmpy2.context(precision=4000):
        return abs(z - gmpy2.mpc(gmpy2.mpfr(re), gmpy2.mpfr(im)))


@pytest.mark.parametrize(("power", "period", "true", "size", "angle", "domain"), NUCLEI)
def test_nucleus_size_and_domain(power, period, true, size, angle, domain):
    guess = complex(float(true[0]), float(true[1])) + size * (0.05 + 0.02j)
    c = dynamics.nucleus(guess, period, power=power)
    assert gap(c, *true) < 1e-24
    estimate = complex(dynamics.size_estimate(c, period, power=power))
    assert abs(estimate) == pytest.approx(size, rel=1e-7)
    assert math.remainder(math.degrees(cmath.phase(estimate)) - angle, 360 / (power - 1)) == pytest.approx(0, abs=1e-5)
    assert float(dynamics.atom_domain_size(c, period, power=power)) == pytest.approx(domain, rel=1e-7)


def test_precision_is_delivered():
    c = dynamics.nucleus(-1.75, 3, precision=3000)
    assert c.precision == (3000, 3000)
    with gmpy2.context(precision=4000):
        assert abs(c**3 + 2 * c**2 + c + 1) < gmpy2.exp2(-2990)


@pytest.mark.parametrize("form", ["-0.12+0.74i", "-0.12 + 0.74j", "(−0.12+7.4e-1j)", ("-0.12", 0.74), -0.12 + 0.74j])
def test_numbers_go_in_many_ways(form):
    assert gap(dynamics.nucleus(form, 3), *NUCLEI[2][2]) < 1e-24


def test_failures_say_why():
    with pytest.raises(dz.NotFoundError, match="period 2, not 4"):
        dynamics.nucleus(-1.01, 4)
    with pytest.raises(dz.NotFoundError, match="escapes"):
        dynamics.nucleus(3 + 3j, 500)
    with pytest.raises(dz.NotFoundError, match="period 1, not 2"):
        dynamics.misiurewicz(-1.999, 2, 2)
    with pytest.raises(dz.NotFoundError, match="no attracting cycle"):
        dynamics.multiplier(-1, 1)
    for bad in ("abc", float("nan"), None, "1+"):
        with pytest.raises(dz.InputError, match="guess"):
            dynamics.nucleus(bad, 3)


def test_the_callers_context_is_neither_used_nor_changed():
    with gmpy2.context(precision=11, trap_inexact=True) as context:
        before = repr(context)
        c = dynamics.bond_point(0, 1, "1/3")
        dynamics.distance_bounds(1)
        assert repr(gmpy2.get_context()) == before
    assert gap(c, "-0.125", "0.64951905283832898507") < 1e-19


@pytest.mark.parametrize(
    ("nucleus", "period", "angle", "true"),
    [
        (0, 1, "1/3", ("-0.125", "0.64951905283832898507")),
        (0, 1, 0, ("0.25",)),
        (-1, 2, Fraction(1, 3), ("-1.125", "0.21650635094610966169")),
        (-1, 2, 0, ("-0.75",)),  # the roots of discs, where the system is singular
        (-0.12 + 0.74j, 3, 0, ("-0.125", "0.64951905283832898507")),
        (-1.31, 4, 0, ("-1.25",)),
        (AIRPLANE, 3, 0, ("-1.75",)),
        (AIRPLANE, 3, 0.5, ("-1.7685291524676850151",)),
        (AIRPLANE, 3, "1/3", ("-1.7576996383816777474", "0.012048625027411131595")),
    ],
)
def test_bond_points(nucleus, period, angle, true):
    assert gap(dynamics.bond_point(nucleus, period, angle), *true) < 1e-19


@pytest.mark.parametrize("power", [2, 3, 4, 7, 20])
def test_children_hang_where_the_closed_form_says(power):
    for branch in {0, power - 2}:
        for angle in map(Fraction, ("1/2", "2/5", "1/11")):
            edge = dynamics.main_boundary((angle + branch) / (power - 1), power=power)
            assert abs(dynamics.bond_point(0, 1, angle, power=power, branch=branch) - edge) < 1e-30
            if power < 5:
                child, q = dynamics.child(0, 1, angle, power=power, branch=branch), angle.denominator
                roots = [dynamics.bond_point(child, q, 0, power=power, branch=b) for b in range(power - 1)]
                assert min(abs(root - edge) for root in roots) < 1e-30
                assert not dynamics.is_cardioid(child, q, power=power)


@pytest.mark.parametrize(("power", "period", "nucleus"), [(p, q, c) for p, q, c, *_ in NUCLEI if q < 10])
def test_interior_points_have_their_multiplier(power, period, nucleus):
    for wanted in ("0.3-0.6j", "-0.95", "0.99"):
        c = complex(dynamics.interior_point(nucleus, period, wanted, power=power))
        z, product = 0, 1
        for _ in range(5000 * period):
            z = z**power + c
        for _ in range(period):
            z, product = z**power + c, product * power * z ** (power - 1)
        assert product == pytest.approx(complex(wanted), abs=1e-8)
        assert complex(dynamics.multiplier(c, period, power=power)) == pytest.approx(complex(wanted), abs=1e-8)


@pytest.mark.parametrize(
    ("preperiod", "period", "true"),
    [
        (2, 1, ("-2", "0")),
        (2, 2, ("0", "1")),
        (3, 1, ("-1.54368901269207636157", "0")),
        (4, 1, ("-0.10109636384562216103", "0.95628651080914150077")),
        (24, 1, ("-0.77568376800905379747", "0.13646736829469012473")),
    ],
)
def test_misiurewicz_points(preperiod, period, true):
    guess = complex(float(true[0]), float(true[1])) + 1e-4
    assert gap(dynamics.misiurewicz(guess, preperiod, period), *true) < 1e-19


def all_nuclei(period):
    """Newton in doubles from a ring around the set finds every root; the library sorts and refines them."""
    c = 2.1 * np.exp(2j * np.pi * (np.arange(8 * 2**period) + 0.3) / (8 * 2**period))
    for _ in range(5 * 2**period):
        z = d_dc = 0
        for _ in range(period):
            z, d_dc = z * z + c, 2 * z * d_dc + 1
        c = c - z / d_dc
    found = {}
    for guess in np.unique(c.round(6)):
        try:
            nucleus = dynamics.nucleus(complex(guess), period)
        except dz.NotFoundError:
            continue
        found[np.round(complex(nucleus), 10)] = nucleus
    return list(found.values())


@pytest.mark.parametrize(
    ("period", "components", "cardioids"),  # OEIS A000740 and A006876
    [(1, 1, 1), (2, 1, 0), (3, 3, 1), (4, 6, 3), (5, 15, 11), (6, 27, 20), (7, 63, 57), (8, 120, 108)],
)
def test_components_and_cardioids_are_counted(period, components, cardioids):
    nuclei = all_nuclei(period)
    assert len(nuclei) == components
    assert sum(dynamics.is_cardioid(c, period) for c in nuclei) == cardioids


@pytest.mark.parametrize("power", [2, 3, 7, 20])
def test_no_disc_passes_the_quick_test_for_a_cardioid(power):
    for angles in (["1/2"], ["1/3"], ["1/40"], ["13/34"], ["1/7", "1/2"]):
        c, period = 0, 1
        for angle in map(Fraction, angles):
            c, period = dynamics.child(c, period, angle, power=power), period * angle.denominator
        size, domain = (f(c, period, power=power) for f in (dynamics.size_estimate, dynamics.atom_domain_size))
        assert not is_clearly_cardioid(size, 1.2 * domain, power)


def test_feigenbaums_ratio():
    nuclei = [gmpy2.mpc(0)]
    for doubling in range(11):
        nuclei.append(dynamics.child(nuclei[-1], 2**doubling, "1/2"))
    a, b, c = (float(z.real) for z in nuclei[-3:])
    ratio = (b - a) / (c - b)
    assert ratio == pytest.approx(4.6692016091, abs=5e-6)
    assert c + (c - b) / (ratio - 1) == pytest.approx(-1.4011551890920506, abs=1e-12)


def test_a_bond_point_of_a_minibrot_of_size_1e_350():
    minibrot = dz.find_minibrot(dz.View(re=0, im=1, zoom="1e175"))
    assert abs(minibrot.size) < gmpy2.mpfr("1e-349")
    c = dynamics.bond_point(minibrot.nucleus, minibrot.period, "2/7")
    with mpmath.workdps(500):
        c, w = mpmath.mpc(str(c.real), str(c.imag)), mpmath.mpc(0)
        for _ in range(30):  # Newton for the cycle, from the critical point
            z, multiplier = w, 1
            for _ in range(minibrot.period):
                z, multiplier = z * z + c, 2 * z * multiplier
            w -= (z - w) / (multiplier - 1)
        assert abs(multiplier - mpmath.expjpi(mpmath.mpf(4) / 7)) < 1e-30


@pytest.mark.parametrize("away", ["3", "1e-3", "1e-30", "1e-400"])
@pytest.mark.parametrize("power", [2, 4, 6])
def test_distance_bounds_beyond_the_tip(power, away):
    """For an even power the set reaches its outer radius on the negative axis."""
    with gmpy2.context(precision=2000):
        c = -dynamics.outer_radius(power=power, precision=2000) - gmpy2.mpfr(away)
    lower, upper = dynamics.distance_bounds(c, power=power)
    assert lower <= gmpy2.mpfr(away) * (1 + 1e-12)
    assert gmpy2.mpfr(away) <= upper * (1 + 1e-12)
    assert upper < 4.2 * lower or away == "3"


@pytest.mark.parametrize("c", [-1, -1.1, -0.8 + 0.1j, -1.2499])
def test_interior_distance_in_the_period_2_disc(c):
    radius = abs(c + 1)
    estimate = float(dynamics.interior_distance(c, 2))
    assert estimate == pytest.approx((1 - 16 * radius**2) / 4)
    assert estimate / 4 <= 0.25 - radius <= estimate


def test_escape_count_potential_and_time():
    assert dynamics.escape_count(1) == 3  # 1, 2, 5
    assert dynamics.escape_count(1, 600) == 5  # 26, 677
    assert dynamics.escape_count(-2, iterations=50) is None
    # The orbit of 1 is floor(a^(2ⁿ)) for the constant of OEIS A076949.
    assert float(gmpy2.exp(dynamics.potential(1))) == pytest.approx(1.2259024435287485, abs=1e-15)
    assert float(dynamics.escape_time(1)) == pytest.approx(-math.log2(math.log(1.2259024435287485)))
    assert dynamics.escape_time(0, iterations=50) == math.inf
    assert dynamics.potential(0, iterations=50) == 0
    assert 0 < dynamics.potential("0.250001") < gmpy2.mpfr("1e-900")


def test_atom_period():
    assert [dynamics.atom_period(c, iterations=500) for c in (0.2, -0.7, -1.05, -1.76, -1.75 + 0.05j)] == [
        1,
        1,
        2,
        3,
        3,
    ]


@pytest.mark.parametrize("power", [2, 3, 5, 12])
def test_main_component(power):
    edge = np.array([complex(dynamics.main_boundary(Fraction(n, 3960), power=power)) for n in range(3960)])
    assert (edge.conj() * np.roll(edge, -1)).imag.sum() / 2 == pytest.approx(
        float(dynamics.main_area(power=power)), 1e-4
    )
    assert abs(edge).min() == pytest.approx(float(dynamics.inner_radius(power=power)))
    for c in edge[7::401]:
        assert dynamics.in_main_component(c * 0.999999, power=power)
        assert not dynamics.in_main_component(c * 1.000001, power=power)


def test_closed_form_areas():
    assert float(dynamics.main_area()) == pytest.approx(3 * math.pi / 8)
    assert float(dynamics.main_area(power=3)) == pytest.approx(4 * math.pi / 9)


@pytest.mark.parametrize(("power", "nucleus"), [(2, -1), (3, 1j)])
def test_period_2(power, nucleus):
    assert not dynamics.in_period2_component(-1 + 0.4j, power=power)
    for angle in (0.1, 0.37, 0.8):
        edge = dynamics.period2_boundary(angle, power=power)
        assert complex(dynamics.multiplier(edge, 2, power=power)) == pytest.approx(
            cmath.exp(2j * math.pi * angle * (power - 1))
        )
        assert dynamics.in_period2_component(nucleus + (edge - nucleus) * 0.9999, power=power)
        assert not dynamics.in_period2_component(nucleus + (edge - nucleus) * 1.0001, power=power)


def test_symmetric_points_escape_together():
    points = dynamics.symmetric_points(0.9 + 0.41j, power=5)
    assert len({complex(c) for c in points}) == 8
    times = [float(dynamics.escape_time(c, power=5)) for c in points]
    assert times == pytest.approx([times[0]] * 8)
    assert math.isfinite(times[0])
