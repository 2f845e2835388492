"""A film has the colours and the detail of its stills, and changes them without a jump."""

import itertools

import av
import numpy as np
import pytest
from filming import detail, difference, rgbs, still_of
from helpers import Notes
from places import valley

import deepzoom as dz
from deepzoom.color.space import to_linear
from deepzoom.support import progress
from deepzoom.video.seeded_look import muddiness

SPIRAL = dz.View("-0.77568377", "0.13646737", "1.2e5", 20)
SIZE = (192, 108)


@pytest.mark.parametrize(
    ("view", "style"),
    [
        (SPIRAL, dz.Style()),
        (SPIRAL.replace(reflect=True, stretch=2), dz.Style.preset("silk")),
        (SPIRAL, dz.Style(palette="ember", density=3, offset=0.3, fit=(100, 50))),
        (dz.View(0, 1, "1e30"), dz.Style.preset("neon")),
        (dz.View("-1.7548", 0, 50), dz.Style.preset("interior")),
        (dz.View("0.4", "0.3", 3, power=3), dz.Style.preset("atoms")),
        (valley("1/2", 10**4), dz.Style.preset("agate")),
    ],
)
@pytest.mark.parametrize("hold", [0, 1])
@pytest.mark.filterwarnings("ignore:.*are undecided")
def test_the_last_frame_is_the_still(view, style, hold):
    (last,) = rgbs(view, SIZE, style=style, fps=10, duration=6, hold=hold, part=6)
    still = still_of(view, SIZE, style)
    assert difference(last, still) < (1 if hold else 5)
    assert not hold or detail(last) > 0.95 * detail(still)


def test_a_hold_comes_into_focus_gradually():
    details = np.array([detail(rgb) for rgb in rgbs(SPIRAL, SIZE, duration=12, part="10.3-12")])
    assert abs(np.diff(details)).max() < 0.04 * details[-1]


def test_a_point_keeps_its_colour_all_the_way():
    """Which is to say that nothing flickers: a frame is the middle of the one an octave before."""
    script = [{"time": 0, "depth": 8}, {"time": 14, "depth": 2**17, "ease": "linear"}]
    frames = rgbs(SPIRAL.replace(rotate=0), SIZE, script=script, fps=1, style="smooth", bpm=60)
    for wide, close in itertools.pairwise(frames):
        light = to_linear(close / 255).reshape(54, 2, 96, 2, 3).mean(axis=(1, 3))
        blocks = (
            each.reshape(9, 6, 16, 6, 3).mean(axis=(1, 3)) for each in (light, to_linear(wide / 255)[27:81, 48:144])
        )
        assert np.median(abs(np.subtract(*blocks))) < 0.01


def test_flow_moves_the_palette_evenly_and_ends_on_the_style():
    script = [{"time": 0, "stop": 1, "hold": 2}]
    frames = rgbs(SPIRAL, script=script, flow=0.3, fps=20)
    for number in (0, 13, 26, len(frames) - 1):
        still = still_of(SPIRAL, (96, 54), dz.Style(offset=0.3 * (number + 1 - len(frames)) / 20))
        assert difference(frames[number], still) < 1.5


def test_keyed_fields_arrive_on_time_and_palettes_cross_fade():
    after = {"palette": "ember", "density": 2, "light": 30, "line_color": "blue"}
    script = [{"time": 0, "stop": 1, "palette": "glacier"}, {"time": 1}, {"time": 2, "hold": 0.5, **after}]
    frames = rgbs(SPIRAL, script=script, fps=20)
    assert difference(frames[0], still_of(SPIRAL, (96, 54), dz.Style(palette="glacier"))) < 1
    assert difference(frames[40], still_of(SPIRAL, (96, 54), dz.Style(**after))) < 1
    steps = [difference(*pair) for pair in itertools.pairwise(frames)]
    assert max(steps) < 0.15 * difference(frames[0], frames[40])


def ramp(samples):
    """Grey, rising slowly with the logarithm of the distance."""
    return (0.5 + 0.02 * np.log(samples.distance + 1e-9))[..., None].repeat(3, -1)


@pytest.mark.parametrize(
    ("name", "codec"), [("a.mp4", "h265"), ("a.mp4", "av1"), ("a.mp4", "h264"), ("a.mov", None), ("a.webm", None)]
)
def test_ten_bits_fill_every_code_of_a_grey_ramp(tmp_path, name, codec):
    options = {"fps": 2, "duration": 2, "hold": 0, "quality": 100, "shader": ramp}
    dz.zoom_video(dz.View(1, 0, 4), tmp_path / name, (256, 64), codec=codec, bits=10, **options)
    with av.open(str(tmp_path / name)) as film:
        frame = list(film.decode(video=0))[2]
        luma = np.frombuffer(frame.planes[0], np.uint16).reshape(64, -1)[:, 160:256]
    assert frame.format.components[0].bits == 10
    counts = np.bincount(luma.ravel())[luma.min() + 2 : -2]
    assert len(counts) > 8
    assert counts.min() > 0.15 * counts.mean()


@pytest.mark.filterwarnings("ignore:.*featureless")
def test_sixteen_bits_are_finer_than_ten(tmp_path):
    view, options = dz.View(3, 0, 8), {"fps": 2, "duration": 2, "hold": 0, "shader": ramp, "bits": 16, "part": 2}
    (rgb,) = rgbs(view, (256, 64), **options)
    assert abs(rgb / 65535 - ramp(dz.render(view, (256, 64)))).std() < 1 / 4096
    dz.zoom_video(view, tmp_path / "frames", (256, 64), **options)
    with av.open(str(tmp_path / "frames/frame-0000003.png")) as picture:
        assert np.array_equal(next(picture.decode(video=0)).to_ndarray(format="rgb48le"), rgb)


@pytest.mark.parametrize(("name", "bits"), [("a.mp4", 16), ("a.gif", 10), ("frames", 10), ("a.mov", 8), ("a.mp4", 12)])
def test_a_depth_that_a_file_cannot_have(tmp_path, name, bits):
    with pytest.raises(dz.InputError, match="bits"):
        dz.zoom_video(SPIRAL, tmp_path / name, (64, 64), bits=bits)


@pytest.mark.parametrize(
    ("rgb", "is_mud"),
    [
        ((110, 110, 110), 1),
        ((107, 90, 35), 1),
        ((12, 12, 20), 1),
        ((20, 60, 200), 0),
        ((255, 160, 0), 0),
        ((250,) * 3, 0),
    ],
)
def test_what_is_mud(rgb, is_mud):
    assert muddiness(np.tile(to_linear(np.array(rgb) / 255), (6, 6, 1)), np.ones((6, 6), bool)) == is_mud


def test_a_muddy_look_is_passed_over(monkeypatch):
    def chosen():
        with progress.listening(notes := Notes()):
            rgbs(dz.View(), (16, 16), depth="1e6", seed=0, part=0)
        return next(note for note in notes if "seed chose" in note)

    monkeypatch.setattr("deepzoom.video.seeded_look.muddiness", lambda *_: 0)
    first, scores = chosen(), itertools.chain([1], itertools.repeat(0))
    monkeypatch.setattr("deepzoom.video.seeded_look.muddiness", lambda *_: next(scores))
    assert chosen() != first
