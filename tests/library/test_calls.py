"""Frames, samples and references for a script's own use, and calls as one would guess them."""

import math
import threading

import numpy as np
import pytest
from helpers import numbered, wait_for
from places import valley
from truth import direct

import deepzoom as dz
from deepzoom.video.making import strips

VIEW = dz.View("-0.7453", "0.1127", 600, 40)


def test_frames_are_those_of_the_film(tmp_path):
    options = {"size": (48, 28), "fps": 5, "duration": 4, "style": "silk", "counter": True}
    frames = list(dz.frames(VIEW, **options))
    dz.zoom_video(VIEW, tmp_path / "frames", **options)
    assert np.array_equal([frame.rgb for frame in frames], numbered(tmp_path / "frames"))
    assert [frame.time for frame in frames] == pytest.approx(np.arange(20) / 5)
    assert frames[-1].view == VIEW


def test_frames_are_made_as_they_are_taken_and_no_thread_outlasts_them():
    before, made = threading.active_count(), []
    for frame in dz.frames(VIEW, (32, 18), duration=1000, progress=lambda stage, done, _: made.append((stage, done))):
        if frame.number == 3:
            break
    assert max(done for stage, done in made if stage == "Frames") < 10
    wait_for(lambda: threading.active_count() <= before)


@pytest.mark.parametrize("view", [dz.View(0, 1, "1e400"), VIEW, dz.View("0.4", "0.3", 3, power=3)])
def test_samples_of_every_scale_are_right(view):
    rng = np.random.default_rng(0)
    offsets = 10 ** rng.uniform(-12, 1, (3, 2, 4)) * np.exp(1j * rng.uniform(0, math.tau, (3, 2, 4)))
    values = dz.sample(view, offsets)
    for at, offset in np.ndenumerate(offsets):
        # In a picture 2 high, a pixel is the unit of the offsets.
        truth = direct(view.replace(rotate=0), (0, 2), offset.real - 0.5, 0.5 - offset.imag, 20_000)
        assert values.escape_time[at] == pytest.approx(truth[0], abs=0.01)
        assert values.distance[at] == pytest.approx(truth[1], rel=0.01)
        assert math.remainder(values.direction[at] - truth[2], math.tau) == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("view", [VIEW.replace(rotate=0), dz.View(0, 1, "1e400"), valley("1/2", 10**5)])
def test_a_grid_of_samples_is_a_render(view):
    field = dz.render(view, (300, 200))
    values = dz.sample(view, (np.arange(300) - 149.5 + 1j * (99.5 - np.arange(200)[:, None])) / 100)
    is_clear = field.distance > 0.1
    assert is_clear.mean() > 0.1
    assert values.distance[is_clear] == pytest.approx(field.distance[is_clear] / 100, rel=0.05)
    assert abs(values.escape_time - np.where(is_clear, field.escape_time, 0))[is_clear].max() < 0.1


def test_samples_of_odd_shapes():
    assert dz.sample(VIEW, []).distance.shape == (0,)
    assert dz.sample(dz.View(), 0).escape_time[()] == math.inf
    for offsets in ([math.nan], ["1"], [1e-290, 1]):
        with pytest.raises(dz.InputError, match="offsets"):
            dz.sample(VIEW, offsets)


def test_a_point_finer_than_a_reference_does_not_cost_the_rest_their_use_of_it():
    offsets, reference = np.array([-1, -0.4, 1e-16, 0.3]), dz.reference(VIEW)
    assert dz.sample(VIEW, offsets, reference=reference).escape_time == pytest.approx(
        dz.sample(VIEW, offsets).escape_time
    )
    with pytest.raises(dz.InputError, match="too deep"):
        dz.sample(VIEW.replace(zoom="1e30"), offsets, reference=reference)


def test_one_reference_serves_samples_and_films(monkeypatch):
    view = dz.View(0, 1, "1e30")
    reference, offsets = dz.reference(view), np.linspace(0.1, 1, 9)
    nearby = view.replace(re="1e-31", zoom="2e29")
    alone = dz.sample(nearby, offsets), next(dz.frames(nearby, (32, 18), part=20))
    monkeypatch.setattr("deepzoom.field.points.reference_for", None)
    monkeypatch.setattr(strips, "reference_for", None)
    assert dz.sample(nearby, offsets, reference=reference).escape_time == pytest.approx(alone[0].escape_time)
    assert abs(next(dz.frames(nearby, (32, 18), part=20, reference=reference)).rgb - alone[1].rgb * 1.0).mean() < 1


def test_natural_guesses(tmp_path):
    assert dz.dive("1e12", route="spiral") == dz.dive("1e12", style="spiral")
    expected = dz.render(VIEW, (32, 18), phase=True).image(dz.Style.preset("silk"))
    assert dz.render(dz.Location(VIEW), (32, 18)).image("silk") == expected
    video = dz.zoom_video(VIEW, tmp_path / "a.mp4", (32, 18), fps=1, style="neon")
    assert video._repr_html_().startswith('<video src="data:video/mp4;base64,')
    assert dz.load_style(video) == dz.Style.preset("neon")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dz.render(VIEW, thread=2), "render.*'thread'.*threads"),
        (lambda: dz.zoom_video(VIEW, "a.mp4", durration=2), "zoom_video.*'durration'.*duration"),
        (lambda: dz.render(VIEW, iterations=2), "render.*'iterations'.*field of View"),
        (lambda: dz.Style(pallete="ember"), "Style.*'pallete'.*palette"),
        (lambda: dz.View(zooom=2), "View.*'zooom'.*zoom"),
    ],
)
def test_a_wrong_keyword_names_the_function_and_the_nearest_right_one(call, message):
    with pytest.raises(TypeError, match=message):
        call()
