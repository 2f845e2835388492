"""Scripts of version 2, and films that keep to a song."""

import tomllib
import wave

import av
import numpy as np
import pytest
from filming import camera_of, planned, rgbs
from helpers import decoded, write_clicks

import deepzoom as dz

DIVE = dz.Location(dz.View(0, 1, 2**60, 40), stops=((str(2**20), 10.0), (str(2**45), 80.0)))
SCRIPT = """
version = 2

[[keyframe]]
time = 0
palette = "glacier"

[[keyframe]]
time = "0:20"
stop = 2
hold = 3
ease = "linear"
palette = "ember"
density = 2.0
text = "Period 291"
"""


def depths(camera, *times):
    return camera.at(np.array(times, float)).depth


def test_a_script_as_a_file_and_as_data(tmp_path):
    (path := tmp_path / "a.toml").write_text(SCRIPT)
    data = tomllib.loads(SCRIPT)
    for script in (path, data, data["keyframe"]):
        direction = planned(DIVE, script=script).direction
        camera = direction.camera
        assert depths(camera, 20, 23, camera.duration) == pytest.approx([45, 45, 60])
        assert np.diff(depths(camera, 5, 10, 15), 2) == pytest.approx(0, abs=1e-9)
        assert [direction.styles.at(time) for time in (0, 20)] == [
            dz.Style(palette="glacier"),
            dz.Style(palette="ember", density=2),
        ]
        assert [(each.text, each.start, each.end) for each in direction.captions] == [("Period 291", 20, 23)]


def test_a_script_of_colours_keeps_the_usual_camera():
    usual, keyed = camera_of(DIVE), camera_of(DIVE, script=[{"time": 9, "palette": "ember"}])
    times = np.linspace(0, usual.duration, 50)
    assert keyed.duration == usual.duration
    assert np.allclose(keyed.at(times), usual.at(times))


def test_a_script_that_times_the_stops_keeps_the_opening_and_their_turns():
    usual, keyed = camera_of(DIVE), camera_of(DIVE, script=[{"time": 10, "stop": 1}, {"time": 15, "stop": 2}])
    assert np.allclose(keyed.at(np.zeros(1)), usual.at(np.zeros(1)))
    assert keyed.at(np.array([10.0, 15])).rotate == pytest.approx([10, 80])
    assert np.all(np.diff(depths(keyed, *np.linspace(0, keyed.duration, 500))) >= 0)


@pytest.mark.parametrize(
    ("ease", "least", "most"),
    [("smooth", 0.499, 0.501), ("linear", 0.499, 0.501), ("in", 0.1, 0.4), ("out", 0.6, 0.9), ("cut", 0, 0)],
)
def test_eases(ease, least, most):
    camera = camera_of(
        dz.View(0, 1, 2**20), script=[{"time": 0, "zoom": 2**10}, {"time": 4, "zoom": 2**20, "ease": ease}]
    )
    start, middle, end = depths(camera, 0, 2, 4)
    assert (start, end) == (10, 20)
    assert least <= (middle - start) / 10 <= most


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ([{"time": 1, "pallete": "ember"}], "pallete.*palette.*density"),
        ([{"time": 1, "stop": 9}], "no stop 9.*1 to 3"),
        ([{"time": 2}, {"time": 1}], "keyframe 2.*later"),
        ([{"beat": 4}], "needs a tempo"),
        ([{"time": 1, "ease": "bouncy"}], "smooth, linear"),
        ([{"time": 1, "density": -1}], "density"),
        ([{"time": 1, "stop": 1, "hold": 5}, {"time": 3, "stop": 2}], "holds last until 6"),
        ([{"time": 1, "stop": 1, "depth": 5}], "not both"),
        ([{"time": 1, "place": "missing.kfr"}], "missing.kfr"),
        ([{"time": 1, "shader": "mine.py:shade"}], "unknown key 'shader'"),
        ([{"palette": "ember"}], "needs a time"),
        ({"version": 3, "keyframe": [{"time": 1}]}, "upgrade"),
        ({"version": 1, "keyframe": [{"time": 0}, {"time": 1, "text": "a"}]}, "version = 2"),
    ],
)
def test_a_wrong_script_is_refused_at_once(script, cause):
    with pytest.raises(dz.InputError, match=cause):
        dz.frames(DIVE, script=script)


@pytest.mark.parametrize("options", [{}, {"duration": 31.3}, {"reverse": True}])
def test_arrivals_fall_on_beats(options):
    camera = camera_of(DIVE, bpm=100, **options)
    times = np.linspace(0, camera.duration, 100_001)
    arrivals = times[np.searchsorted(depths(camera, *times), [20, 45, 60 - 1e-9])]
    beats = (camera.duration - arrivals if options.get("reverse") else arrivals) / 0.6
    assert beats == pytest.approx(beats.round(), abs=0.02)


def test_a_keyframe_on_a_beat():
    assert depths(camera_of(DIVE, bpm=120, script=[{"beat": 32, "stop": 2}]), 16) == pytest.approx(45)


@pytest.mark.parametrize(("bpm", "first"), [(120, 0.0), (93.5, 0.31), (140, 0.1)])
def test_beats_are_found_in_clicks(tmp_path, bpm, first):
    clicks = write_clicks(tmp_path / "a.wav", bpm, 20, first)
    beats = planned(DIVE, audio=tmp_path / "a.wav", bpm="auto", duration="audio").beats
    assert beats.time_of(np.arange(len(clicks))) == pytest.approx(clicks, abs=1 / 60)


def test_the_beat_is_the_drums_and_not_that_of_the_cymbals_between(tmp_path):
    times, rng = np.arange(48_000 * 15) / 48_000, np.random.default_rng(0)
    since, since_off = (times - 0.2) % 0.5, (times - 0.45) % 0.5
    sound = 0.6 * np.sin(400 * since) * np.exp(-9 * since) + 0.1 * rng.normal(size=len(times)) * np.exp(-50 * since_off)
    with wave.open(str(tmp_path / "a.wav"), "wb") as file:
        file.setparams((1, 2, 48_000, 0, "NONE", ""))
        file.writeframes((sound * 25_000).astype("<i2").tobytes())
    beats = planned(DIVE, audio=tmp_path / "a.wav", bpm="auto").beats
    assert beats.time_of(np.arange(25)) == pytest.approx(0.2 + 0.5 * np.arange(25), abs=1 / 60)


def test_silence_has_no_beats(tmp_path):
    write_clicks(tmp_path / "a.wav", 120, 5, first=9)
    with pytest.raises(dz.InputError, match="no beat"):
        planned(DIVE, audio=tmp_path / "a.wav", bpm="auto")


@pytest.mark.parametrize(("name", "part"), [("a.mp4", None), ("a.mp4", "1-2.5"), ("a.mov", None), ("a.webm", None)])
def test_a_film_lasts_as_long_as_its_song_and_keeps_time_with_it(tmp_path, name, part):
    clicks, start = write_clicks(tmp_path / "a.wav", 60, 3, first=0.25), 1 if part else 0
    dz.zoom_video(dz.View(0, 1, 4), tmp_path / name, (32, 18), audio=tmp_path / "a.wav", duration="audio", part=part)
    assert len(decoded(tmp_path / name)) == (45 if part else 90)
    with av.open(str(tmp_path / name)) as film:
        shown = next(film.decode(video=0)).time
    with av.open(str(tmp_path / name)) as film:
        loud = (frame.time + np.flatnonzero(frame.to_ndarray()[0] > 0.2) / 48_000 for frame in film.decode(audio=0))
        heard = next(times[0] for times in loud if len(times))
    assert heard - shown == pytest.approx(clicks[start] - start, abs=0.005)


def test_an_mp4_is_as_youtube_advises(tmp_path):
    write_clicks(tmp_path / "a.wav", 60, 3)
    dz.zoom_video(dz.View(0, 1, 40), path := tmp_path / "a.mp4", (64, 36), audio=tmp_path / "a.wav", duration="audio")
    data = path.read_bytes()
    assert b"elst" not in data
    assert data.index(b"moov") < data.index(b"mdat")
    with av.open(str(path)) as film:
        assert (film.streams.audio[0].rate, film.streams.video[0].profile) == (48_000, "High")
        kinds = "".join(av.video.frame.PictureType(frame.pict_type).name for frame in film.decode(video=0))
    assert max(map(len, kinds.split("I"))) < 15
    assert "BB" in kinds
    assert "BBB" not in kinds


def test_a_part_has_the_frames_of_the_whole(tmp_path):
    options = {"fps": 30, "duration": 4, "flow": 0.2, "title": "A", "counter": True, "size": (64, 36)}
    whole = rgbs(dz.View(0, 1, 8), **options)
    assert np.array_equal(rgbs(dz.View(0, 1, 8), part="0:01.5-0:03.5", **options), whole[45:105])
    dz.zoom_video(dz.View(0, 1, 8), tmp_path / "a.png", part=2.1, **options)
    assert np.array_equal(decoded(tmp_path / "a.png")[0], whole[63])
    for part, cause in {"5-6": "lasts 4 s", "3-2": "end after", "1-2-3": "two such as"}.items():
        with pytest.raises(dz.InputError, match=cause):
            dz.frames(dz.View(0, 1, 8), part=part, **options)


@pytest.mark.parametrize(("ease", "quarter"), [("linear", 20), ("in", 5), ("out", 35), ("cut", 0)])
def test_a_turn_has_its_ease(ease, quarter):
    camera = camera_of(dz.View(0, 1, 9), script=[{"time": 0, "stop": 1}, {"time": 4, "rotate": 80, "ease": ease}])
    assert camera.at(np.array([1.0, 4.0])).rotate == pytest.approx([quarter, 80], abs=0.1)


@pytest.mark.parametrize("reverse", [False, True])
def test_an_automatic_hold_is_still_and_its_caption_starts_with_it(reverse):
    script = [{"place": dz.View(0, 1, 99), "rotate": 90, "text": "one"}, {"place": dz.View(-2, 0, 99), "rotate": 0}]
    direction = planned(dz.View(), script=script, hold=1.5, reverse=reverse).direction
    (caption,) = direction.captions
    times = caption.end - np.array([0, 1.5]) if reverse else caption.start + np.array([0, 1.5])
    poses = direction.camera.at(times)
    assert (poses.depth, poses.rotate) == (pytest.approx(np.log2([99, 99])), pytest.approx([90, 90]))


def test_a_last_caption_can_be_read():
    assert camera_of(dz.View(0, 1, 9), script=[{"time": 30, "text": "Bye"}]).duration == 33


def test_a_script_that_goes_on_into_nothing_is_warned_of():
    with pytest.warns(dz.DeepZoomWarning, match="end of the film is featureless"):
        rgbs(dz.View("-0.7453", "0.1127", 1000), (32, 18), fps=1, script=[{"time": 3, "depth": 1e9}])
