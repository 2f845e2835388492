"""Pictures whose references are too long to walk."""

import dataclasses
import math

import numpy as np
import pytest
from places import AIRPLANES, FEIGENBAUM, QUARTIC, TRIPLING
from truth import assert_right

import deepzoom as dz
from deepzoom.engine import Request, Scene, Setup, Stats, checkpoints, flat_grid, make_plan, reference_for, sample
from deepzoom.orbit import long
from deepzoom.precision import jump_oracle, oracle
from deepzoom.precision.report import Pixel, judge
from deepzoom.support import progress

pytestmark = pytest.mark.filterwarnings("ignore:.*undecided:deepzoom.DeepZoomWarning")
SIZE = (48, 27)


def shifts(field, other):
    """In pixels, where both escape."""
    both = np.isfinite(field.escape_time) & np.isfinite(other.escape_time)
    return abs(field.escape_time[both] - other.escape_time[both]) * np.minimum(field.distance, other.distance)[both]


@pytest.mark.parametrize(
    "view", [dz.View(*FEIGENBAUM, "3e12"), dz.View(*TRIPLING, "1e13", 30), dz.View(*QUARTIC, "1e16", power=4)]
)
def test_a_cascade_is_as_plain_perturbation_has_it(view):
    """Its pixels are dust, so most must agree outright to a share of the period."""
    view = view.replace(iterations=dz.reference(view, SIZE).length * 8)
    field, true = dz.render(view, (12, 7)), dz.render(view, (12, 7), tolerance=0)
    assert field.stats.jumps
    assert not true.stats.jumps
    escapes = np.isfinite(true.escape_time)
    assert np.mean(escapes != np.isfinite(field.escape_time)) < 0.03
    assert np.median(abs(field.escape_time[escapes] / true.escape_time[escapes] - 1)) < 1e-3
    assert shifts(field, true).max() < 1e-3


@pytest.mark.parametrize(
    ("place", "zoom", "factor", "periods"),
    [(FEIGENBAUM, 1e16, 4.66920160910299**16, 2**16), (AIRPLANES, 1e16, 55.2470265886720**5, 3**5)],
)
def test_a_cascade_repeats_itself_by_its_published_ratio(place, zoom, factor, periods):
    near, far = (dz.render(dz.View(*place, zoom * each), (96, 54)) for each in (1, factor))
    assert far.undecided < 0.01 * far.distance.size
    assert np.mean(np.isinf(near.escape_time) != np.isinf(far.escape_time)) < 0.005
    both = np.isfinite(near.escape_time) & np.isfinite(far.escape_time)
    assert np.median(far.escape_time[both] / near.escape_time[both]) == pytest.approx(periods, rel=0.01)


@pytest.mark.parametrize("kept_points", [2**22, 10])
def test_glitches_follow_the_jumps_whether_or_not_the_orbit_is_kept(monkeypatch, kept_points):
    monkeypatch.setattr(long, "_KEPT_POINTS", kept_points)
    monkeypatch.setattr("deepzoom.orbit.walker._MOST_POINTS", min(kept_points * 100, 2**18))
    view = dz.View(*AIRPLANES, "1e21", iterations=10**7)
    grid = flat_grid(view, (8, 5))
    plan = make_plan(reference_for(view, grid, Stats()), grid, tolerance=0)
    assert plan.reference.orbit.jumps.each
    output = sample(plan, grid, Request(view.iterations), Stats(), threads=2).output
    true = Scene(view, grid, Setup(2, tolerance=0), reference_for(view, grid, Stats(), may_jump=False)).field()
    ours = dataclasses.replace(
        true, escape_time=output.escape_time.reshape(5, 8), distance=output.distance.reshape(5, 8)
    )
    escapes = np.isfinite(true.escape_time)
    assert np.array_equal(np.isfinite(ours.escape_time), escapes)
    assert np.median(abs(ours.escape_time[escapes] / true.escape_time[escapes] - 1)) < 1e-4
    assert shifts(ours, true).max() < 1e-6


@pytest.mark.parametrize(("view", "x"), [(dz.View(*AIRPLANES, "1e19"), 3.5), (dz.View("-0.75", "2e-5", "1e11"), 9.0)])
def test_the_check_by_jumps_agrees_with_direct_iteration(view, x):
    job = dataclasses.asdict(view), SIZE, x, 2.5, 10**7
    (time, distance), (true_time, true_distance) = jump_oracle.pixel(*job), oracle.pixel(*job)
    assert true_time > 2**16
    assert time == pytest.approx(true_time, abs=1e-5)
    assert distance == pytest.approx(true_distance, rel=1e-6)


def test_verify_says_which_check_it_used_and_sees_wrong_dust():
    field = dz.render(dz.View(*AIRPLANES, "1e24"), SIZE)
    report = dz.verify(field, pixels=16, seconds=120)
    assert (report.ok, report.method) == (True, "iteration by jumps")
    assert report.in_dust >= 7
    assert not dz.verify(dataclasses.replace(field, escape_time=field.escape_time * 1.1), pixels=16, seconds=120)


def test_a_long_period_is_found_and_told_from_a_disc():
    minibrot = dz.find_minibrot(dz.View(*AIRPLANES, "1e26"))
    assert minibrot.period in (3**14, 3**15, 3**16)
    assert minibrot.is_cardioid
    assert not dz.find_minibrot(dz.View(*FEIGENBAUM, "1e17")).is_cardioid
    assert np.isinf(dz.render(minibrot.view(), SIZE).escape_time).mean() == pytest.approx(1.5066 / 28.4, abs=0.01)


def test_past_the_greatest_count_it_says_so():
    with pytest.warns(dz.DeepZoomWarning, match="more than can be counted"):
        dz.render(dz.View(*FEIGENBAUM, "1e32"), SIZE)


@pytest.mark.parametrize("name", ["a.npz", "a.exr"])
def test_counts_past_32_bits_are_stored(tmp_path, name):
    field = dz.render(dz.View(*FEIGENBAUM, "1e24"), SIZE, interior=True)
    field.save(tmp_path / name)
    stored = dz.load_field(tmp_path / name)
    np.testing.assert_allclose(stored.escape_time, field.escape_time, rtol=1e-15)
    assert np.array_equal(stored.interior_period, field.interior_period)
    assert stored.iterations == field.iterations
    assert np.bincount(np.log2(field.interior_period[field.interior_period > 0]).astype(int)).argmax() > 32
    with pytest.warns(dz.DeepZoomWarning, match="too coarse for a cycle"):
        field.image(dz.Style(cycle=100))


@pytest.mark.parametrize("name", ["a.toml", "a.kfr", "a.f3.toml"])
def test_the_greatest_limit_is_stored(tmp_path, name):
    dz.save_view(dz.View(iterations=10**15), tmp_path / name)
    assert dz.load_view(tmp_path / name).iterations == 10**15


@pytest.mark.parametrize("view", [dz.View(0, 1, "1e40"), dz.View(*FEIGENBAUM, "1e18")])
def test_a_saved_reference_gives_the_same_picture(tmp_path, view):
    dz.reference(view, SIZE).save(tmp_path / "a.ref")
    reused = dz.render(view, SIZE, reference=dz.load_reference(tmp_path / "a.ref"))
    assert "orbit" not in reused.stats.seconds
    assert np.array_equal(reused.escape_time, dz.render(view, SIZE).escape_time)


def test_a_reference_serves_views_nearby_and_no_others():
    view = dz.View(0, 1, "1e40")
    reference = dz.reference(view)
    for nearby in (view.replace(re="3e-43", zoom="1e43"), view.replace(zoom="1e5", rotate=20)):
        assert_right(dz.render(nearby, SIZE, reference=reference), pixels=12)
    for changes, cause in [({"power": 3}, "power 2"), ({"zoom": "1e60"}, "too deep"), ({"re": "1e-20"}, "too far")]:
        with pytest.raises(dz.InputError, match=cause):
            dz.render(view.replace(**changes), SIZE, reference=reference)
    for limit in (99, None):
        with pytest.raises(dz.InputError, match="ends at 20 iterations"):
            dz.render(view.replace(iterations=limit), SIZE, reference=dz.reference(view.replace(iterations=20)))


def test_a_file_that_is_no_reference_is_refused(tmp_path):
    dz.reference(dz.View(*FEIGENBAUM, "1e14")).save(path := tmp_path / "a.ref")
    arrays = dict(np.load(path, allow_pickle=False))
    newer = np.frombuffer(arrays["header"].tobytes().replace(b'"version": 1', b'"version": 2'), np.uint8)
    for changes, cause in [({"header": newer}, "upgrade"), ({"cuts": np.ones(3)}, "damaged"), ({"header": 0}, "not a")]:
        with path.open("wb") as stream:
            np.savez(stream, **arrays | changes)
        with pytest.raises(dz.InputError, match=cause):
            dz.load_reference(path)


def test_the_commands_write_and_take_a_reference(command):
    command("reference --im 1 --zoom 1e9 -o a.ref")
    command("render --im 1 --zoom 1e8 --size 16x9 --reference a.ref -o a.png")
    command("zoom --im 1 --zoom 100 --size 16x16 --fps 1 --reference a.ref -o a.mp4")
    assert "too far" in command("render --re -2 --zoom 1e9 --reference a.ref -o a.png", 2)


def test_an_interrupted_orbit_resumes_from_its_work_folder(tmp_path, monkeypatch):
    class Listener(progress.Listener):
        def note(self, text):
            notes.append(text)

    def interrupted(journey):
        if len(journey.walker.jumps.each) == 3:
            raise KeyboardInterrupt
        return arrays(journey)

    view, notes, arrays = dz.View(*FEIGENBAUM, "1e18"), [], checkpoints.journey_arrays
    with monkeypatch.context() as patch:
        patch.setattr(checkpoints, "CHECKPOINT_SECONDS", 0)
        patch.setattr(checkpoints, "journey_arrays", interrupted)
        with pytest.raises(KeyboardInterrupt):
            dz.render_file(view, tmp_path / "a.png", SIZE, work=tmp_path / "work")
    with progress.listening(Listener()):
        resumed = dz.render_file(view, tmp_path / "a.png", SIZE, work=tmp_path / "work")
    assert any("steps of the orbit are in the work folder" in note for note in notes)
    assert resumed.orbit_length == dz.reference(view, SIZE).length


def test_a_pixel_that_outruns_a_short_reference_is_undecided():
    view = dz.View(0, 1, "1e40")
    grid = flat_grid(view, (4, 3))
    short = reference_for(view.replace(iterations=20), grid, Stats())
    field = Scene(view, grid, Setup(1), short).field(limit=1000)
    assert field.undecided == 12


def test_an_inside_that_is_drawn_as_dust_is_wrong():
    right = [Pixel(column, 0, 50.0, 1e-9, 50.0, 1e-9) for column in range(20)]
    wrong = [Pixel(column, 1, 50.0, 1e-9, math.inf, 0.0) for column in range(4)]
    shifted = {pixel: pixel.true_escape_time for pixel in right + wrong}
    assert len(judge(right + wrong, 2, 1000, 0.01, shifted).wrong) == 4
