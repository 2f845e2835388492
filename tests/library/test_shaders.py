"""The user's own colours."""

import functools
import math
import traceback
from pathlib import Path

import numpy as np
import pytest
from helpers import decoded
from PIL import Image

import deepzoom as dz

VIEW, SIZE = dz.View("-0.10109636", "0.95628651", 900, 30), (160, 90)


def everything(samples):
    """Each channel is smooth in some of the arrays."""
    is_outside = np.isfinite(samples.escape_time)
    time = np.sin(np.where(is_outside, samples.escape_time, 0) / 9)
    channels = time, np.tanh(samples.distance / 8) * 2 - 1, np.cos(samples.direction)
    return 0.5 + 0.4 * np.stack(channels, axis=-1)


def by_phase(samples):
    return (0.5 + 0.4 * np.cos(math.tau * samples.phase))[..., None].repeat(3, -1)


def last_frame(shader, **options):
    return next(dz.frames(VIEW, SIZE, shader=shader, duration=5, part=5, **options)).rgb


@pytest.mark.parametrize("shader", [everything, by_phase])
def test_a_field_a_still_and_a_film_all_have_its_colours(shader, tmp_path):
    field = dz.render(VIEW, SIZE, phase=True)
    expected, is_clear = 255 * shader(field), field.distance > 10
    assert abs(dz.render(VIEW, SIZE).image(shader=shader) - expected).max() < 1.1
    dz.render_file(VIEW, tmp_path / "a.png", SIZE, shader=shader)
    for made in (np.asarray(Image.open(tmp_path / "a.png")), last_frame(shader), last_frame(shader, hold=0)):
        assert np.median(abs(made - expected)[is_clear], axis=0).max() < 4


def test_distances_are_in_the_pixels_of_each_frame():
    for frame in dz.frames(VIEW.replace(rotate=0), SIZE, shader=everything, fps=2, duration=4, hold=0):
        field = dz.render(frame.view, SIZE)
        errors = abs(frame.rgb - 255 * everything(field))[field.distance > 2]
        assert np.median(errors, axis=0).max() < 6


def test_it_may_take_the_time():
    def dawn(samples, time):
        return np.full((*samples.distance.shape, 3), time / 2)

    for frame in dz.frames(VIEW, (32, 18), shader=dawn, duration=2):
        assert frame.rgb.mean() == pytest.approx(255 * frame.time / 2, abs=2)


@pytest.mark.parametrize(
    "grey",
    [
        lambda samples, time: samples.escape_time < 3 + 8 * time,
        lambda samples, time: (samples.distance == 0) * time / 3,
        lambda samples, time: np.exp(-((np.minimum(samples.escape_time, 99) - 8 * time) ** 2)),
        lambda samples, time: samples.phase * 0 + 0.2 + 0.04 * (round(30 * time) % 2),
    ],
)
def test_each_frame_has_the_colours_of_its_own_time(grey):
    def shader(samples, *, time):
        return grey(samples, time)[..., None] * np.ones(3)

    film = {"size": (64, 36), "duration": 3}
    frames = [frame.rgb for frame in dz.frames(VIEW, shader=shader, **film)]
    for number in (7, 20, 27, 44):
        frozen = functools.partial(shader, time=number / 30)
        assert abs(next(dz.frames(VIEW, shader=frozen, part=number / 30, **film)).rgb - frames[number] * 1.0).mean() < 2


def test_ways_to_write_one(tmp_path):
    def masked(samples):
        samples.distance *= 2
        return np.ma.masked_invalid(samples.escape_time * 0 + 0.5)[..., None] * np.ones(3)

    dz.render(dz.View(), (32, 18)).save(tmp_path / "a.npz")
    field = dz.load_field(tmp_path / "a.npz")
    assert np.array_equal(np.asarray(field.image(shader=masked))[..., 0] > 100, np.isfinite(field.escape_time))
    with pytest.raises(dz.InputError, match="reads the phase"):
        field.image(shader=by_phase)
    with pytest.warns(dz.DeepZoomWarning, match="style changes nothing") as warned:
        dz.render_file(VIEW, tmp_path / "a.png", (8, 8), style="neon", shader=masked)
    assert warned[0].filename == __file__


def test_kept_frames_follow_a_file_that_it_reads(tmp_path):
    def late(samples, time):
        return np.full((*samples.distance.shape, 3), np.loadtxt(name) if time > 2 else 0.0)

    name = str(tmp_path / "level.txt")
    for level in (0.2, 0.8):
        Path(name).write_text(str(level))
        dz.zoom_video(VIEW, tmp_path / "a.mp4", (32, 18), fps=2, shader=late, work=tmp_path / "work")
        assert decoded(tmp_path / "a.mp4")[-1].mean() == pytest.approx(255 * level, abs=2)


def test_an_error_in_it_keeps_its_traceback(tmp_path):
    def broken(samples):
        return samples.distance.shape[5]

    with pytest.raises(IndexError) as raised:
        dz.zoom_video(VIEW, tmp_path / "a.mp4", SIZE, shader=broken)
    assert traceback.extract_tb(raised.tb)[-1].name == "broken"
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("shader", "cause"),
    [
        (lambda samples: samples.distance, r"shape \(.*3\), not float64 of shape"),
        (lambda samples: None, "not NoneType"),
        (lambda samples: np.sin(samples.escape_time)[..., None].repeat(3, -1), "NaN inside the set"),
        (lambda samples: np.sqrt(5 - samples.distance)[..., None].repeat(3, -1), "NaN for a sample"),
        (lambda samples: np.full((*samples.distance.shape, 3), 200), "from 0 to 1"),
        (lambda samples: 255 * by_phase(samples), "from 0 to 1"),
        (lambda samples: np.ones((*samples.distance.shape, 4)), "drops an alpha"),
        ("mine.py:shade", "must be a function"),
    ],
)
def test_a_wrong_result(shader, cause, tmp_path):
    with pytest.raises(dz.InputError, match=cause):
        dz.render_file(dz.View(), tmp_path / "a.png", SIZE, shader=shader)


def test_kept_work_is_never_another_shaders(tmp_path):
    settings = {}

    def grey(samples):
        return np.full((*samples.distance.shape, 3), settings["level"])

    for settings["level"] in (0.2, 0.8, 0.2):
        dz.zoom_video(VIEW, tmp_path / "a.mp4", (32, 18), fps=2, shader=grey, work=tmp_path / "work")
        dz.render_file(VIEW, tmp_path / "a.png", (32, 18), shader=grey, work=tmp_path / "work")
        for made in (decoded(tmp_path / "a.mp4"), Image.open(tmp_path / "a.png")):
            assert np.mean(made) == pytest.approx(255 * settings["level"], abs=2)
    assert len(list(tmp_path.glob("work/video-*"))) == 2


def test_on_the_command_line(command):
    Path("mine.py").write_text(
        "import numpy as np\ndef red(s):\n    return np.ones_like(s.distance)[..., None] * [1, 0, 0]"
    )
    command("render --size 8x8 --shader mine.py:red -o a.png")
    assert np.all(np.asarray(Image.open("a.png")) == (255, 0, 0))
    assert "mine.py" not in str(Image.open("a.png").info)
    assert "blue" in command("render --shader mine.py:blue -o a.png", 2)
    assert "other.py" in command("render --shader other.py:red -o a.png", 2)


def test_no_file_or_link_can_name_one(load):
    with pytest.raises(dz.InputError, match="shader"):
        load("a.toml", "re = 0\nim = 1\nzoom = 2\n[style]\nshader = 'mine.py:red'", dz.load_style)
    with pytest.raises(dz.InputError, match="shader"):
        dz.parse_location("#re=0&im=1&zoom=2&shader=mine.py")
