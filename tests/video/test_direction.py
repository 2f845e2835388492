"""The opening, the pace, and textures in motion."""

import math

import numpy as np
import pytest
from filming import camera_of, direct_frame, film_of, frames_of
from helpers import numbered, psnr
from truth import near_misiurewicz

import deepzoom as dz
from deepzoom import cli
from deepzoom.engine import Scene, Setup, Stats, flat_grid, reference_for
from deepzoom.search import landmarks_of
from deepzoom.video.making import strips
from deepzoom.video.making.sampling import TOLERANCE, Source, compute_strip, in_own_samples, strip_grid
from deepzoom.view import log2_of

STOPS = dz.Location(dz.View(0, 1, "1e40"), stops=(("1e10", 30.0), ("1e25", -40.0)))


@pytest.mark.parametrize("size", [(160, 90), (90, 160)])
@pytest.mark.parametrize(
    "view", [dz.View("-1.9", 0, 99, 70), dz.View(0, 1, 99, reflect=True), near_misiurewicz(3, 2).replace(rotate=20)]
)
def test_a_film_opens_on_the_whole_set_centred_and_filling_the_frame(tmp_path, view, size):
    style = dz.Style(palette=["white"], lines=1, relief=0)
    dz.zoom_video(view, tmp_path / "frames", size, fps=1, duration=2, style=style)
    rows, columns = np.nonzero(numbered(tmp_path / "frames")[0].max(axis=2) < 190)
    spans = [(part.min(), side - 1 - part.max(), side) for part, side in zip((columns, rows), size, strict=True)]
    assert all(abs(before - after) < 0.04 * side and before > 1 for before, after, side in spans)
    assert max(1 - (before + after) / side for before, after, side in spans) > (0.85 if view.power == 2 else 0.45)


def speeds(**options):
    camera = camera_of(STOPS, **options)
    poses = camera.at(np.arange(0, camera.duration, 0.05))
    return poses, np.gradient(poses.depth, 0.05)


@pytest.mark.parametrize("options", [{}, {"duration": 30}, {"size": (720, 1280)}])
def test_it_hurries_between_stops_and_slows_at_each_with_the_shape_across_the_frame(options):
    (poses, speed), is_upright = speeds(**options), "size" in options
    for zoom, rotate in STOPS.stops:
        at = np.searchsorted(poses.depth, log2_of(zoom) + is_upright * math.log2(9 / 16))
        assert speed[at] < speed.max() / 6
        assert math.remainder(poses.rotate[at] - rotate - 90 * is_upright, 180) == pytest.approx(0, abs=1)
    assert abs(np.diff(speed)).max() < 0.08 * speed.max()  # gently


@pytest.mark.parametrize("options", [{"speed": 2}, {"pace": "even"}, {"pace": "even", "duration": 70}])
def test_even_speed_stays(options):
    cruise = speeds(**options)[1][80:-80]
    assert cruise == pytest.approx(cruise[0], rel=1e-3)


@pytest.mark.parametrize("reflect", [False, True])
def test_at_a_stop_the_frame_is_its_landmark(tmp_path, dive, reflect):
    dz.save_location(dive("1e40", 2, 0, "cross"), tmp_path / "a.toml")
    location = dz.load_location(tmp_path / "a.toml").with_view(reflect=reflect)
    film = film_of(location, (240, 136), fps=240, style=dz.Style(density=0.2))
    for landmark in landmarks_of(location)[:2]:
        at = int(np.searchsorted(film.shots.depths, log2_of(landmark.zoom)))
        frame, true = frames_of(film, range(at, at + 1))[0], direct_frame(film, at, 1, landmark)
        assert psnr(*(each.reshape(17, 8, 30, 8, 3).mean(axis=(1, 3)) for each in (frame, true))) > 25


@pytest.mark.parametrize("view", [dz.View(0, 1, "1e9"), near_misiurewicz(3, 9).replace(reflect=True, rotate=30)])
def test_a_strips_phase_is_right_where_it_is_filled_in(view):
    size, index = (2004, 222), 20
    reference, grid = reference_for(view, flat_grid(view, (64, 64)), Stats()), strip_grid(view, index, size)
    setup = Setup(1, tolerance=TOLERANCE, phase=True)
    texture = compute_strip(Source(view, reference, setup), (index, size)).samples.packed.texture
    plain = in_own_samples(Scene(view, grid, setup, reference).field(), grid.row_scales[:, None])
    errors = abs(((texture & 0xFFFF) / 2**16 - plain.phase + 0.5) % 1 - 0.5)
    assert np.quantile(errors[plain.distance > 8], 0.98) < 0.01
    assert np.quantile(errors[plain.distance > 50], 0.995) < 0.001


@pytest.mark.parametrize("look", ["silk", "agate", "etching"])
def test_textured_frames_match_stills_so_nothing_crawls(look):
    view = dz.View(0, 1, "1e9", 20)
    film, numbers = film_of(view, (480, 270), fps=10, speed=2, style=look), range(100, 105)
    for number, frame in zip(numbers, frames_of(film, numbers), strict=True):
        true, distance = direct_frame(film, number, 1), dz.render(film.view_of(number), (480, 270)).distance
        assert psnr(frame[distance > 4], true[distance > 4]) > (24 if look == "etching" else 33)


def test_textured_strips_serve_a_plain_style_too(tmp_path, monkeypatch):
    film = {"size": (64, 36), "fps": 2, "duration": 2, "work": tmp_path / "work"}
    dz.zoom_video(dz.View(0, 1, 50), tmp_path / "a", style=dz.Style.preset("silk"), **film)
    monkeypatch.setattr(strips, "reference_for", None)
    for name in ("agate", "default"):
        dz.zoom_video(dz.View(0, 1, 50), tmp_path / name, style=dz.Style.preset(name), **film)
        assert len(numbered(tmp_path / name)) == 4


def test_a_film_that_finds_its_place_says_how_to_repeat_its_look(tmp_path, capsys):
    line = ["zoom", "--depth", "1e4", "--seed", "3", "--size", "32x18", "--fps", "1", "--duration", "2", "-o"]
    assert cli.run([*line, str(tmp_path / "a.mp4")]) == 0
    flags = next(text for text in capsys.readouterr().err.splitlines() if "--look" in text).rstrip(".").split()[-4:]
    assert (
        cli.run([*line, str(tmp_path / "b.mp4"), *flags])
        == cli.run([*line, str(tmp_path / "c.mp4"), "--lines", "1"])
        == 0
    )
    assert dz.load_style(tmp_path / "a.mp4") == dz.load_style(tmp_path / "b.mp4") != dz.Style()
    assert dz.load_style(tmp_path / "c.mp4") == dz.Style(lines=1)
