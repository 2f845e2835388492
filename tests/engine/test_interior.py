"""Inside and outside, at points whose side of the boundary is known."""

import math

import gmpy2
import numba
import numpy as np
import pytest
from truth import assert_right, near_misiurewicz

import deepzoom as dz
from deepzoom import dynamics
from deepzoom.engine.grid import flat_grid
from deepzoom.engine.scene import Scene, Setup

# The whole set; minibrots that doubles resolve; those too distorted for plain steps; isolated ones.
MINIBROTS = [(2, 0), (2, 3), (2, 7), (2, 11), (2, 200), (3, 0), (3, 12), (3, 22), (5, 100)]


def minibrot_at(power, digits):
    return dz.find_minibrot(near_misiurewicz(power, digits) if digits else dz.View(power=power))


def one_pixel(c, minibrot, periods):
    """The middle pixel of a picture of the minibrot that is centred on c."""
    view = minibrot.view().replace(re=c.real, im=c.imag, iterations=periods * minibrot.period)
    grid = flat_grid(view, (201, 201))
    return Scene(view, grid, Setup(1)).field(grid.points(np.array([grid.count // 2])))


@pytest.mark.parametrize(("power", "digits"), MINIBROTS)
def test_just_inside_a_bulb_is_known_long_before_the_orbit_contracts(power, digits):
    minibrot = minibrot_at(power, digits)
    bulb = dynamics.child(minibrot.nucleus, minibrot.period, "1/3", power=power)
    for angle in (0.7, 2.4, -1.9):
        c = dynamics.interior_point(bulb, 3 * minibrot.period, gmpy2.rect(1 - 1e-5, angle), power=power)
        pixel = one_pixel(c, minibrot, 100_000)
        assert (pixel.escape_time[0, 0], pixel.undecided) == (math.inf, 0)


@pytest.mark.parametrize(("power", "digits"), MINIBROTS)
def test_just_outside_a_cusp_escapes(power, digits):
    """Opposite the point with multiplier 1 − η, the multipliers are 1 ± iη, and the passage takes 2π/η periods."""
    minibrot, eta = minibrot_at(power, digits), 1e-3
    cusp = dynamics.bond_point(minibrot.nucleus, minibrot.period, 0, power=power)
    within = dynamics.interior_point(minibrot.nucleus, minibrot.period, 1 - eta, power=power)
    with gmpy2.context(precision=8 * digits + 200):
        pixel = one_pixel(2 * cusp - within, minibrot, 10**6)
    assert pixel.escape_time[0, 0] == pytest.approx(math.tau / eta * minibrot.period, rel=0.01)


@pytest.mark.parametrize(("power", "digits"), MINIBROTS)
def test_a_framed_minibrot_is_right_at_any_limit_for_the_same_work(power, digits):
    minibrot = minibrot_at(power, digits)
    low, high = (dz.render(minibrot.view().replace(iterations=limit), (64, 48)) for limit in (10**8, 10**15))
    assert high.undecided == 0
    assert high.stats.cost < 2 * low.stats.cost
    assert_right(high, pixels=6, limit=40 * minibrot.period + 300)


@pytest.mark.parametrize("centre", ["-0.1", "-1.001", "-1.7549"])
@pytest.mark.filterwarnings("ignore:every pixel is inside")
def test_deep_inside_a_component(centre):
    field = dz.render(dz.View(centre, "1e-5", "1e500"), (8, 8))
    assert np.isinf(field.escape_time).all()
    assert field.undecided == 0


@pytest.mark.filterwarnings("ignore:.*decimals")
@pytest.mark.parametrize("digits", [6, 10, 12])
def test_a_slow_passage_is_not_taken_for_the_inside(digits):
    """Just past the cusp, escape takes π/√ε steps."""
    field = dz.render(dz.View("0.25" + "0" * (digits - 3) + "1", 0, "1e40"), (3, 3))
    assert field.escape_time == pytest.approx(math.pi * 10 ** (digits / 2), abs=3)


@pytest.mark.parametrize(("power", "cusp"), [(2, "0.25"), (3, "0.38490017945975050967276585366797")])
@pytest.mark.parametrize("zoom", ["1e6", "1e9"])
def test_a_view_on_the_cusp_itself(power, cusp, zoom):
    """There each step hardly bends the orbit. Past it by ε, escape takes π/√(ε·f″/2) steps."""
    field = dz.render(dz.View(cusp, 0, zoom, power=power, iterations=400_000), (8, 1))
    past = (np.arange(4) + 0.5) * 4 / float(zoom)
    assert np.isinf(field.escape_time[0, :4]).all()
    assert field.escape_time[0, 4:] == pytest.approx(math.pi / np.sqrt(past * (1 if power == 2 else 3**0.5)), abs=4)


@numba.njit
def _steps_to_escape(c, limit):
    z = 0j
    for n in range(limit):
        z = z * z + c
        if z.real**2 + z.imag**2 > 4:
            return n
    return np.inf


@pytest.mark.parametrize("zoom", [3e7, 1e9])
def test_the_discs_before_feigenbaums_point_are_decided_and_have_their_true_edges(zoom):
    """Plain doubles place these pixels to 1e-5 of their width."""
    field = dz.render(dz.View("-1.401155189092050600524", 0, zoom), (48, 26))
    assert field.undecided < 0.005 * field.distance.size
    rows, columns = np.indices((13, 48))
    points = -1.401155189092050600524 + (columns - 23.5 + 1j * (12.5 - rows)) * 4 / zoom / 26
    times, limit = field.escape_time[:13], 5 * int(np.quantile(field.escape_time[np.isfinite(field.escape_time)], 0.99))
    truth = np.vectorize(_steps_to_escape)(points, limit)
    assert np.isinf(truth).sum() > 20
    assert not (np.isinf(times) & np.isfinite(truth)).any()
    # All of the outside is dust here, where a shift of a hair changes the count.
    assert np.isclose(times, truth, rtol=0.05).mean() > 0.8
