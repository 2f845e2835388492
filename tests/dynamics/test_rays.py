"""External rays, against published values and the combinatorics of angles."""

import cmath
import math
import random
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
from PIL import Image
from stress_rays import components_reached

import deepzoom as dz
from deepzoom import dynamics
from deepzoom.dynamics.core import landing, periods_of

KNOWN = [
    (2, "1/7 2/7", "-0.12256116687665361998+0.74486176661974423659j"),
    (2, "3/7 4/7", "-1.75487766624669276005"),
    (2, "1/5", "-0.15652016683375506180+1.03224710892283180167j"),
    (2, "1/15", "0.28227139076691387970+0.53006061757852529949j"),
    (2, "11/31", "-1.25636793006818076160+0.38032096347272250651j"),
    (2, "1/2", "-2"),
    (2, "1/6", "1j"),
    (2, "1/4", "-0.22815549365396181921+1.11514250803993735975j"),
    (2, "5/12", "-1.54368901269207636157"),
    (2, "9/56 11/56 15/56", "-0.10109636384562216103+0.95628651080914150077j"),
    (3, "1/26", "0.55757284295963191602+0.54034681531487766279j"),
    (3, "5/26", "0.26442502193602424855+1.26048934410847866946j"),
    (2, "0 1", "0"),
]


def tuned(angle_bits, lesser, greater):
    return "".join(greater if bit == "1" else lesser for bit in angle_bits)


@pytest.mark.parametrize(("power", "angles", "point"), KNOWN)
def test_known_landings(power, angles, point):
    with gmpy2.context(precision=100):
        for angle in angles.split():
            assert abs(dynamics.ray_landing(angle, power=power) - gmpy2.mpc(point)) < 1e-20


# The numbers of components: OEIS A000740 for power 2, and k^(p−1) less those of the period's divisors for any.
@pytest.mark.parametrize(
    ("power", "period", "count"),
    [
        *((2, period, count) for period, count in enumerate([1, 3, 6, 15, 27, 63, 120], 2)),
        (3, 2, 2),
        (3, 4, 24),
        (4, 3, 15),
        (7, 2, 6),
    ],
)
def test_every_ray_goes_in_and_comes_out(power, period, count):
    assert components_reached(period, power) == count


@pytest.mark.parametrize("seed", range(6))
def test_long_rays_go_in_and_come_out(seed):
    """`stress_rays.py` takes 200, and every angle up to period 10."""
    rng = random.Random(seed)
    angle = Fraction(rng.getrandbits(length := rng.randint(11, 200)), 2**length - 1)
    assert angle in dynamics.external_angles(dynamics.ray_landing(angle), periods_of(angle, 2)[1])


@pytest.mark.parametrize("petals", [12, 60])
def test_the_rays_of_a_small_bulb_which_close_on_it_slowly(petals):
    pair = Fraction(1, 2**petals - 1), Fraction(2, 2**petals - 1)
    for angle in pair:
        assert abs(dynamics.ray_landing(angle) - dynamics.child(0, 1, Fraction(1, petals))) < 1e-14
    assert dynamics.external_angles(dynamics.ray_landing(pair[0]), petals) == pair


@pytest.mark.parametrize("power", [20, 1000])
def test_high_powers(power):
    """The discs of period 2 have c^(k−1) = −1, and each takes k rays in turn."""
    for top in (1, 7, power, power + 2):
        nucleus = cmath.rect(1, math.pi * (2 * (top // (power + 1)) + 1) / (power - 1))
        assert complex(dynamics.ray_landing(Fraction(top, power**2 - 1), power=power)) == pytest.approx(nucleus)


def test_tuning():
    assert dynamics.ray_landing(".(011100)") == dynamics.ray_landing("4/9")
    assert complex(dynamics.ray_landing("4/9")) == pytest.approx(complex(dynamics.child(-1.75, 3, "1/2")))
    tip = dynamics.ray_landing(f".{tuned('1', '011', '100')}({tuned('0', '011', '100')})")
    assert complex(tip) == pytest.approx(-1.790327491999346)


@pytest.mark.parametrize(
    ("angle", "address"),
    [
        ("0", (1,)),
        ("1/7", (1, 3)),
        ("3/7", (1, 2, 3)),
        ("1/5", (1, 3, 4)),
        ("7/15", (1, 2, 3, 4)),
        ("11/31", (1, 2, 5)),
    ],
)
def test_internal_addresses(angle, address):
    assert dynamics.internal_address(angle) == address


@pytest.mark.parametrize("power", [2, 3])
def test_a_ray_has_its_angle_at_every_point(power):
    angle, points = Fraction(9, 56), dynamics.external_ray("9/56", 30, power=power)
    times = [float(dynamics.escape_time(c, power=power)) for c in points]
    assert (abs(points[0]), times) == (pytest.approx(65536), sorted(times))
    assert 30 <= times[-1] - times[0] + 1e-3 < 31
    with gmpy2.context(precision=200):
        for c in points[::5]:
            z, turns = c, angle
            while abs(z) < 1000:
                z, turns = z**power + c, turns * power % 1
            assert math.remainder(float(gmpy2.phase(z)) / math.tau - turns, 1) == pytest.approx(0, abs=0.02)


def test_a_neighbour_is_never_the_answer(monkeypatch):
    neighbour, component = dynamics.ray_landing("5/31"), landing.Component
    monkeypatch.setattr(landing, "Component", lambda _, *rest: component(neighbour, *rest))
    monkeypatch.setattr(landing, "_SPARE_LEVELS", 0)
    with pytest.raises(dz.NotFoundError, match="did not close"):
        dynamics.ray_landing("7/31")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("find --angle 1/0", "such as 3/7"),
        ("find --angle .01(2)", "such as 3/7"),
        ("find --angle .()", "such as 3/7"),
        ("find --angle 0.101", "binary or decimal"),
        ("find --angle 1/100003", "limit is 5,000"),
        ("find --angle 1/6 --angles", "Misiurewicz"),
        ("find --angle 1/7 --period 3", "leave out"),
        ("render --rays 1/7,x", "such as 3/7"),
        ("render --rays 1/100003", "limit is 5,000"),
        ("render --rays 1/7 -o a.npz", "for pictures"),
    ],
)
def test_refusals(command, line, cause):
    assert cause in command(line, 2)


def test_an_angle_becomes_a_location_and_a_location_its_angles(command):
    assert command("find --angle .(01011) --json -o a.toml")["period"] == 5
    found = command("find a.toml --angles --json")
    assert (found["angles"], found["address"]) == (["11/31", "12/31"], [1, 2, 5])
    assert "address" not in command("find --angle 1/26 --power 3 --angles --json")
    point = command("find --angle 9/56 --json -o b.toml")
    assert (point["preperiod"], point["period"]) == (4, 1)
    command("render b.toml --zoom 1e80 --size 32x18")  # it would warn of a featureless picture


def drawn(tmp_path, view, rays):
    dark = dz.Style(palette=["#303030"], relief=0)
    dz.render_file(view, tmp_path / "a.png", (400, 300), style=dark, samples=1, rays=rays)
    return np.asarray(Image.open(tmp_path / "a.png"))[..., 1] > 150


def test_rays_are_drawn_where_they_run(tmp_path):
    view = dz.View("-0.5", "0.5", 2, 30, reflect=True)
    white, seen = drawn(tmp_path, view, ["1/5"]), 0
    for c in dynamics.external_ray("1/5", 12):
        place = (complex(c) + 0.5 - 0.5j) * 150 * cmath.rect(1, math.radians(-30))
        if abs(place.real) < 195 and abs(place.imag) < 145:
            row, column, seen = int(150 + place.imag), int(200 + place.real), seen + 1
            assert white[row - 1 : row + 2, column - 1 : column + 2].any()
    assert seen > 10
    with pytest.warns(dz.DeepZoomWarning, match="4/5 does not cross"):
        assert not drawn(tmp_path, dz.View(0, 1, 50), "4/5").any()


def test_rays_are_drawn_at_any_depth(tmp_path):
    minibrot = dz.find_minibrot(dz.View(0, 1, "1e15"))
    pair = dynamics.external_angles(minibrot.nucleus, minibrot.period)
    assert drawn(tmp_path, minibrot.view(), pair)[149:151, 220:224].any()  # in its cusp, at ¼
    assert drawn(tmp_path, dz.View(0, 1, "1e300"), "1/6")[149:151, 199:201].any()
