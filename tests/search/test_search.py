"""Finding, diving, and the area."""

import math

import gmpy2
import numpy as np
import pytest
from PIL import Image, ImageFilter

import deepzoom as dz
from deepzoom import dynamics
from deepzoom.search.minibrot import centre_and_radius


def digits(size):
    return -float(gmpy2.log10(abs(size)))


@pytest.mark.parametrize(
    ("view", "period", "nucleus"),
    [
        (dz.View(), 1, 0),
        (dz.View("-1.7548776662", 0, "1e6"), 3, -1.754877666246693),
        (dz.View("-1.8", "0.03", 25), 3, -1.754877666246693),  # the centre escapes at once
        (dz.View("-0.16", "1.04", 100), 4, -0.1565201668337551 + 1.032247108922832j),
        (dz.View("-1.9", 0, 30), 4, -1.940799806529485),
        (dz.View("0.27", "1.25", 50, power=3), 3, 0.2644250219360242 + 1.260489344108479j),
    ],
)
def test_the_lowest_period_in_view(view, period, nucleus):
    minibrot = dz.find_minibrot(view)
    assert (minibrot.period, complex(minibrot.nucleus)) == (period, pytest.approx(nucleus, abs=1e-14))


def test_a_disc_is_called_a_disc():
    assert not dz.find_minibrot(dz.View(-1, 0, 10)).is_cardioid
    assert dz.find_minibrot(dz.View(-1.75, 0, 50)).is_cardioid


@pytest.mark.parametrize(
    "view", [dz.View(1, 1, 100), dz.View("-0.3", "0.1", 100), dz.View(0, 1, "1e50", iterations=20)]
)
def test_nothing_in_view(view):
    with pytest.raises(dz.NotFoundError, match="no nucleus"):
        dz.find_minibrot(view)


@pytest.mark.parametrize(
    ("depth", "power", "style"),
    [
        (3, 2, "mix"),
        (7, 2, "mix"),
        (12, 2, "mix"),
        (50, 2, "mix"),
        (40, 2, "julia"),
        (45, 2, "spiral"),
        (330, 2, "morph"),
        (40, 2, "cross"),
        (60, 3, "evolution"),
        (40, 3, "mix"),
        (60, 7, "mix"),
    ],
)
def test_a_dive_lands_on_a_true_minibrot(dive, depth, power, style):
    path = dive(f"1e{depth}", power, 0, style)
    last, depths = path[-1], [digits(stop.size) for stop in path]
    assert depths == sorted(set(depths))
    assert depth <= depths[-1] <= 1.15 * depth
    with gmpy2.context(precision=4 * depth + 300):
        # In the minibrot's own coordinates the cusp's tip is outside it, where a disc has its parent.
        cusp = last.nucleus + last.size * float(dynamics.inner_radius(power=power)) * 1.3
        assert dynamics.escape_count(cusp, power=power, iterations=30 * last.period)
        z = gmpy2.mpc(0)
        for _ in range(last.period):
            z = math.prod([z] * power) + last.nucleus
        assert abs(z) < abs(last.size) ** (1 / power) * 1e-20
        for stop in path:  # the way to the last passes through every landmark
            centre, radius = centre_and_radius(stop.landmark)
            assert abs(centre - last.nucleus) < 1.5 * radius


def limbs_of(landmark, radius):
    """How many times a circle crosses a landmark's shape, the slowest part of the frame. Radii are in half heights."""
    time = dz.render(landmark, (256, 144)).escape_time
    body = Image.fromarray((255 * (time > np.quantile(time, 0.88))).astype(np.uint8)).filter(ImageFilter.BoxBlur(2))
    circle = 128 + 72j + 72 * radius * np.exp(1j * np.linspace(0, math.tau, 200))
    crossed = np.asarray(body)[circle.imag.astype(int), circle.real.astype(int)] > 110
    return np.count_nonzero(crossed & ~np.roll(crossed, 1))


def test_routes_make_their_shapes(dive):
    line, cross = (stop.landmark for stop in dive("1e100", 2, 1, "cross")[-2:])
    assert (limbs_of(line, 0.8), limbs_of(cross, 0.55)) == (2, 4)
    assert limbs_of(dive("1e100", 2, 1, "tree")[-1].landmark, 0.7) >= 6
    pair = dive("1e100", 2, 1, "evolution")[-2].landmark
    assert (limbs_of(pair, 0.1), limbs_of(pair, 0.9)) == (0, 2)


def test_a_dive_repeats_for_a_seed(dive):
    assert dz.dive("1e30", seed=0, style="morph") == dive("1e30")
    assert dive("1e30", 2, 1)[-1].nucleus != dive("1e30")[-1].nucleus


def test_a_dive_starts_from_any_view():
    start = dz.View("-0.7436438870371587", "0.1318259042053119", "1e8")
    last = dz.dive("1e45", start)[-1]
    assert abs(complex(last.nucleus) - (-0.7436438870371587 + 0.1318259042053119j)) < 3e-8
    assert 45 <= digits(last.size) <= 45 * 1.15
    assert digits(dz.dive("1e3", start)[-1].size) > 8
    with pytest.raises(dz.NotFoundError, match="no edge"):
        dz.dive("1e30", dz.View(2, 2, 100))


def test_a_dive_goes_on_from_where_one_ended(dive):
    stop = dive("1e30")[-1]
    for start, depth in ((stop.landmark, 45), (stop.view(), 38), (stop.view(), 100), (dz.View(-2, 0, "1e10"), 30)):
        last, (centre, radius) = dz.dive(f"1e{depth}", start)[-1], centre_and_radius(start)
        assert depth <= digits(last.size) <= depth * 1.15
        assert abs(last.nucleus - centre) < 1.5 * radius


def test_the_area_of_the_mandelbrot_set():
    result = dz.area(uncertainty=5e-4)
    assert abs(result.area - 1.5065918849) < result.uncertainty <= 5e-4  # Förstemann 2012


# Quilez 2006, for powers 2 to 31 and 32, 64, …, 16384.
QUILEZ = """
1.5065 1.7959 1.9828 2.1167 2.2183 2.2986 2.3642 2.4188 2.4655 2.5052 2.5405 2.5712 2.5984 2.6230 2.6451
2.6650 2.6835 2.7000 2.7157 2.7299 2.7432 2.7553 2.7669 2.7778 2.7876 2.7970 2.8059 2.8143 2.8223 2.8299
2.8369 2.9606 3.0366 3.0816 3.1081 3.1231 3.1313 3.1358 3.1379 3.1387
"""


def test_areas_of_other_powers():
    for power, published in zip(
        [*range(2, 32), *(2**n for n in range(5, 15))], map(float, QUILEZ.split()), strict=True
    ):
        area = dz.area(power, uncertainty=3e-3).area
        assert area == pytest.approx(published, abs=0.01)
        assert dynamics.main_area(power=power) < area < math.pi * dynamics.outer_radius(power=power) ** 2
