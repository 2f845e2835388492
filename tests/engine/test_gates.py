"""Valleys, cusps and bonds."""

import math
from decimal import Decimal

import numpy as np
import pytest
from places import valley
from stress_gates import SIZE, report_of

import deepzoom as dz
from deepzoom import dynamics
from deepzoom.color import Painter, pack, zoom_scale

pytestmark = pytest.mark.filterwarnings("ignore:.*undecided:deepzoom.DeepZoomWarning")


@pytest.mark.parametrize(
    ("angle", "nucleus", "period", "power", "zoom"),
    [
        ("0", 0, 1, 2, 1),
        ("1/2", 0, 1, 2, 0.1),
        ("1/2", 0, 1, 2, 100),
        ("2/5", 0, 1, 2, 1),
        ("1/7", 0, 1, 2, 1),
        ("1/3", -1, 2, 2, 1),
        ("0", -1.7549, 3, 2, 1),
        ("1/3", -1.99909568232702, 7, 2, 30),
        ("1/2", 0, 1, 3, 1),
    ],
)
def test_a_passage_is_as_its_steps(angle, nucleus, period, power, zoom):
    view = valley(angle, 1500, nucleus, period, power, out=2.5, zoom=zoom)
    field = dz.render(view.replace(iterations=40_000 * period * int(angle[-1] if "/" in angle else 1)), SIZE)
    report = report_of(field)
    assert field.stats.passages >= field.distance.size / 2
    assert np.isfinite(field.escape_time).mean() > 0.05
    assert report.shift["worst"] < 1e-4
    assert report.distance_error["worst"] < 1e-3


def test_the_phase_and_direction_come_through_a_gate():
    view = valley("1/3", 1500).replace(iterations=10**5)
    field, true = (dz.render(view, SIZE, phase=True, tolerance=tolerance) for tolerance in (None, 0))
    clear = true.distance > 0.01
    assert clear.sum() > 20
    assert abs(np.exp(1j * field.direction) - np.exp(1j * true.direction))[clear].max() < 1e-3
    assert abs(np.exp(math.tau * 1j * field.phase) - np.exp(math.tau * 1j * true.phase))[clear].max() < 1e-3


@pytest.mark.filterwarnings("ignore::deepzoom.DeepZoomWarning")
@pytest.mark.parametrize("digits", [6, 12])
def test_bolls_counts_approach_pi(digits):
    """Each is within a few iterations of it, whatever ε is."""
    neck = dz.render(dz.View("-0.75", f"1e-{digits}", f"1e{2 * digits + 1}"), (3, 3))
    cusp = dz.render(dz.View(f"0.25{1:0{digits - 2}}", 0, f"1e{3 * digits // 2}"), (3, 3))
    assert neck.escape_time[1, 1] == pytest.approx(math.pi * 10**digits, abs=5)
    assert cusp.escape_time[1, 1] == pytest.approx(math.pi * 10 ** (digits // 2), abs=5)


def test_a_valley_looks_the_same_at_any_depth():
    near, far = (dz.render(valley("1/2", turns), (64, 36)) for turns in (10**5, 10**10))
    assert far.undecided < 0.02 * far.distance.size
    assert np.mean(np.isinf(near.escape_time) != np.isinf(far.escape_time)) < 0.02
    clear = near.distance > 0.5
    np.testing.assert_allclose(far.distance[clear], near.distance[clear], rtol=0.02)
    assert np.array_equal((near.escape_time[clear] / 2e5).round(), (far.escape_time[clear] / 2e10).round())


@pytest.mark.parametrize("view", [dz.View("0.25", 0, "1e9"), dz.View("-1.75", 0, "1e10"), dz.View(-1, "0.25", "1e12")])
def test_at_a_parabolic_point_the_banks_are_inside_at_once(view):
    with pytest.warns(dz.DeepZoomWarning, match="valley here is narrower than a pixel"):
        field = dz.render(view, (32, 18))
    assert field.undecided == 0


def test_the_banks_end_where_the_closed_forms_say():
    view = valley("1/2", 10**6, out=10, zoom=0.15)
    field = dz.render(view, (48, 3))
    step = 4 / float(view.zoom) / 3
    points = [(Decimal(view.re) + Decimal((column - 23.5) * step), view.im) for column in range(48)]
    on_a_bank = np.array([dynamics.in_main_component(c) or dynamics.in_period2_component(c) for c in points])
    assert 0 < on_a_bank.sum() < 48
    assert np.isinf(field.escape_time[1, on_a_bank]).all()
    assert np.isfinite(field.escape_time[1, ~on_a_bank]).mean() > 0.5


def test_a_minibrot_deep_in_a_valley_is_found_drawn_and_verified(tmp_path):
    minibrot = dz.find_minibrot(valley("1/2", 10**5, out=3.5, zoom=30))
    assert minibrot.period > 4 * 10**5
    dz.reference(minibrot.view(), (64, 36)).save(tmp_path / "a.ref")
    field = dz.render(minibrot.view(), (64, 36), reference=dz.load_reference(tmp_path / "a.ref"))
    assert field.stats.passages
    assert np.isinf(field.escape_time[18, 32])
    report = dz.verify(field, pixels=6, seconds=100)
    assert (report.ok, report.method, report.pixels) == (True, "iteration by jumps", 6)


def test_the_valley_route_goes_far_down_one():
    first, last = dz.dive("1e24", style="valley")
    assert first.period > 5000
    assert abs(last.size) < 1e-24


def test_a_band_has_the_same_colours_in_every_strip_of_a_film():
    """The outer strip has quicker samples too, and so counts its times from a million before."""
    band = 2e6 + np.linspace(0, 40, 64)[None]
    scale = zoom_scale(np.vstack([band - 1e6, band, band, band]), np.ones((4, 64)))
    painter = Painter(dz.Style(), scale, 2)

    def colours(times):
        arrays = {"escape_time": times, "distance": np.full(times.shape, 50.0), "direction": np.zeros(times.shape)}
        samples = painter.resolved(pack(dz.Field(view=dz.View(), iterations=10**7, undecided=0, **arrays)))
        return painter.paint(samples, np.zeros((1, 1), int), np.arange(64)[:, None]).swapaxes(1, 2)

    inner, outer = colours(band), colours(np.hstack([band, [[1e6]]]))
    assert np.ptp(inner, axis=1).max() > 0.2
    assert abs(inner - outer).mean() < 0.01
