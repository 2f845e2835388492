"""The engine against direct iteration at high precision."""

import pickle

import gmpy2
import numpy as np
import pytest
from truth import assert_right, direct, near_misiurewicz

import deepzoom as dz
from deepzoom import dynamics
from deepzoom.engine.running import limit

pytestmark = pytest.mark.filterwarnings("ignore:.*(undecided|decimals)")
SEAHORSE = ("-0.743643887037158704752191506114774", "0.131825904205311970493132056385139")


@pytest.mark.parametrize(
    "view",
    [
        dz.View(iterations=300),
        dz.View(power=3, iterations=300),
        dz.View(power=9, zoom=2, iterations=100),
        dz.View(zoom="1e-30"),
        dz.View(3, 2, "1e400"),
        dz.View("1e40", 0, 1),
        dz.View(-2, 0, "1e60", rotate=20),
        dz.View("0.2501", 0, "1e6", iterations=3000),
        dz.View(*SEAHORSE, "1e9", rotate=-77, iterations=3000),
        dz.View(*SEAHORSE, "1e20", iterations=12000),
    ],
)
@pytest.mark.filterwarnings("ignore:.*(as a dot|featureless|every pixel is inside)")
def test_views(view):
    assert_right(dz.render(view, (37, 23)), limit=view.iterations or 2000)


@pytest.mark.parametrize("power", [2, 3, 4, 5, 8, 13, 70])
@pytest.mark.parametrize("digits", [14, 150, 310, 700])
def test_every_power_across_the_end_of_the_double_range(power, digits):
    assert_right(dz.render(near_misiurewicz(power, digits), (32, 18)), pixels=4)


@pytest.mark.parametrize("power", [2, 3])
def test_julia_morphs(dive, power):
    for stop in dive("1e30", power)[1:]:
        assert_right(dz.render(stop.landmark.replace(iterations=12 * stop.period), (48, 27)), pixels=4)


@pytest.mark.parametrize(("power", "digits"), [(2, 20), (2, 200), (3, 20), (3, 250), (6, 300)])
def test_a_framed_minibrot_overlaps_the_whole_set(power, digits):
    minibrot = dz.find_minibrot(near_misiurewicz(power, digits))
    whole, framed = (
        np.isinf(dz.render(view, (160, 120)).escape_time) for view in (dz.View(power=power), minibrot.view())
    )
    assert (whole & framed).sum() > 0.98 * (whole | framed).sum()


@pytest.mark.parametrize("place", [0.3, 0.5 + 0.5j, -1 + 0.5j])
def test_a_minibrot_smaller_than_a_pixel_keeps_its_shape(place):
    """The middle pixel lies just outside it, at `place` in its own coordinates."""
    minibrot = dz.find_minibrot(dz.View(*SEAHORSE, "1e9"))
    with gmpy2.context(precision=200):
        c = minibrot.nucleus + minibrot.size * place
    view = dz.View(f"{c.real:.40f}", f"{c.imag:.40f}", f"{1e-4 / abs(minibrot.size):.3e}", iterations=100_000)
    time, distance, _ = direct(view, (15, 15), 7, 7, view.iterations)
    assert distance > 1e-9  # millionths of the minibrot's size; much nearer than that, a pixel is chaotic
    assert dz.render(view, (15, 15)).escape_time[7, 7] == pytest.approx(time, abs=1e-3)


@pytest.mark.filterwarnings("ignore:.*featureless")
def test_the_reference_is_the_nucleus_when_one_is_in_view():
    stats = dz.render(dz.View(*SEAHORSE, "1e13"), (64, 36)).stats
    assert (stats.period, stats.orbit_length) == (998, 998)
    assert dz.render(dz.View(1, 1, 100), (8, 8)).stats.period is None


@pytest.mark.filterwarnings("ignore:every pixel is inside")
def test_the_automatic_limit_rises_until_the_picture_is_settled():
    view = dz.View("0.3418336437103", "0.3675449931628", "2.8e4")  # a shore, with no gate to settle it
    automatic, generous = dz.render(view, (100, 100)), dz.render(view.replace(iterations=10**9), (100, 100))
    assert automatic.iterations > 100_000
    assert (automatic.escape_time != generous.escape_time).sum() <= 1


def test_a_low_limit_is_reported():
    view = dz.View(*SEAHORSE, "1e6")
    full = dz.render(view, (40, 30))
    with pytest.warns(dz.DeepZoomWarning, match=r"\d+ of 1,200 pixels are undecided after 300 "):
        cut = dz.render(view.replace(iterations=300), (40, 30))
    assert np.array_equal(cut.escape_time, np.where(full.escape_time <= 300, full.escape_time, np.inf))
    assert cut.undecided >= (np.isfinite(full.escape_time) & (full.escape_time > 300)).sum() > 0


def test_any_number_of_threads_gives_the_same_arrays(dive):
    for view in (dz.View(-0.75, 0.1, 30), dive("1e30")[-1].view(), dive("1e30", 3)[-1].landmark):
        one, *others = (dz.render(view, (203, 101), threads=threads) for threads in (1, 2, 7))
        for other in others:
            for name in ("escape_time", "distance", "direction"):
                assert np.array_equal(getattr(one, name), getattr(other, name))


def test_without_skips():
    field = dz.render(near_misiurewicz(3, 400), (8, 6), tolerance=0)
    assert field.stats.skips == 0 < field.stats.perturbed_steps
    assert_right(field, pixels=5)


def test_mirror_and_stretch():
    view = dz.View(*SEAHORSE, "1e7", rotate=25)
    plain = dz.render(view, (45, 45))
    mirrored = dz.render(view.replace(reflect=True), (45, 45))
    clear = plain.distance > 0.1
    assert mirrored.escape_time[::-1][clear] == pytest.approx(plain.escape_time[clear], abs=1e-3)
    assert np.exp(-1j * mirrored.direction[::-1][clear]) == pytest.approx(np.exp(1j * plain.direction[clear]), abs=1e-3)
    # At a third of the zoom, a stretch of 3 leaves the rows as they were and takes every ninth column.
    stretched = dz.render(view.replace(stretch=3), (5, 45)), dz.render(view.replace(zoom="3e7"), (45, 45))
    clear = stretched[1].distance[:, 4::9] > 0.1
    assert stretched[0].escape_time[clear] == pytest.approx(stretched[1].escape_time[:, 4::9][clear], abs=1e-3)


@pytest.mark.parametrize(("power", "digits"), [(2, 0), (3, 0), (2, 12), (2, 200), (4, 300)])
def test_atom_periods_and_interior(power, digits):
    view = (
        dz.find_minibrot(near_misiurewicz(power, digits)).view() if digits else dz.View(power=power, iterations=10**7)
    )
    field = dz.render(view, (60, 40), atoms=True, interior=True)
    inside = np.isinf(field.escape_time)
    assert (field.interior_period[inside] > 0).mean() > 0.99
    assert not field.interior_period[~inside].any()
    rng = np.random.default_rng(0)
    chosen = [*rng.permutation(np.argwhere(inside))[:5], *rng.permutation(np.argwhere(field.distance > 1e-3))[:5]]
    chosen.append(np.argwhere(field.interior_period == 2 * field.interior_period[inside].min())[0])
    with gmpy2.context(precision=7 * digits + 200):
        step = gmpy2.rect(gmpy2.mpfr("0.1") / gmpy2.mpfr(view.zoom), gmpy2.radians(view.rotate))
        for row, column in chosen:
            c = gmpy2.mpc(gmpy2.mpfr(view.re), gmpy2.mpfr(view.im)) + step * complex(column - 29.5, 19.5 - row)
            period = int(field.interior_period[row, column])
            assert field.atom_period[row, column] == dynamics.atom_period(
                c, power=power, iterations=4 * period or 10**5
            )
            if period:
                true = dynamics.interior_distance(c, period, power=power) / abs(step)
                assert field.interior_distance[row, column] == pytest.approx(float(true), rel=1e-4)


def test_the_cycle_is_found_beside_a_nucleus():
    c, period = 0, 1
    for top, bottom in ((1, 3), (2, 5), (1, 4), (3, 7), (1, 3)):
        c, period = dynamics.child(c, period, f"{top}/{bottom}"), period * bottom
    field = dz.render(dz.View(c.real, c.imag, "3e7"), (25, 25), interior=True)
    assert (field.interior_period == period).all()


def test_extras_are_absent_unless_asked_for():
    field = dz.render(dz.View(), (4, 4))
    assert field.atom_period is field.interior_period is field.interior_distance is None


@pytest.mark.filterwarnings("ignore:.*(as a dot|featureless|every pixel is inside)")
def test_views_are_values():
    view = dz.View("−1.50", 0.25, "1.0E+050", iterations="1e6")
    assert view == dz.View("-1.5", "0.250", 10**50, iterations=10**6) == pickle.loads(pickle.dumps(view))
    assert len({view, view.replace()}) == 1
    with pytest.raises(AttributeError):
        view.zoom = "2"


def test_too_few_digits_are_pointed_out():
    with pytest.warns(dz.DeepZoomWarning, match="re is a float"):
        dz.View(-0.7436438870371587, 0, "1e16")
    with pytest.warns(dz.DeepZoomWarning, match="im has 10 decimals"):
        dz.View(0, "0.1318259042", "1e40")


def test_gmpy2s_context_is_left_alone():
    with gmpy2.context(precision=10) as context:
        before = repr(context)
        view = dz.find_minibrot(dz.View(0, 1, "1e30")).view()
        field = dz.render(view, (16, 9))
        assert repr(gmpy2.get_context()) == before
    assert view == dz.find_minibrot(dz.View(0, 1, "1e30")).view()
    assert_right(field, pixels=3, limit=5000)


def test_a_rising_limit_continues_its_pixels():
    view = dz.View("0.3418336437103", "0.3675449931628", "2.8e4")
    automatic = dz.render(view, (48, 27))
    given = dz.render(view.replace(iterations=automatic.iterations), (48, 27))
    assert automatic.iterations > 500_000
    assert np.array_equal(automatic.escape_time, given.escape_time)
    assert automatic.stats.steps == given.stats.steps


def test_a_view_that_never_settles_ends_with_a_warning_and_is_the_same_on_any_threads(monkeypatch):
    monkeypatch.setattr(limit, "_SMALL_COST_A_SAMPLE", 50_000)
    with pytest.warns(dz.DeepZoomWarning, match=r"undecided.*\d%\); `iterations=\de\d+` allows more"):
        one, other = [
            dz.render(dz.View("-0.3905408702184", "0.586787907346969", 1e8), (40, 24), threads=n) for n in (1, 3)
        ]
    assert one.stats.cost < 1.2 * 200_000 * 1000
    assert (one.iterations, one.undecided) == (other.iterations, other.undecided)
