"""What the releases promised: their calls still work, and the files in `released/`, which they wrote, still open.

Those in `released/textured/` are from 96a4e69, and the rest from 72e0684.
"""

import functools
import inspect
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import decoded, numbered, psnr
from PIL import Image
from truth import assert_right

import deepzoom as dz
from deepzoom.video.making import strips

RELEASED = Path(__file__).with_name("released")
VIEW = dz.View("-0.7453", "0.1127", 600, 40)
STYLE = dz.Style(palette="ember", density=2)
FILM = {"size": (16, 16), "fps": 4, "script": RELEASED / "camera.toml"}


@pytest.mark.parametrize(("name", "old"), json.loads((RELEASED / "signatures.json").read_text()).items())
def test_every_call_takes_its_old_arguments_in_their_old_places(name, old):
    now = inspect.signature(functools.reduce(getattr, name.split("."), dz)).parameters
    shown = {str(each.replace(annotation=each.empty)): each for each in now.values()}
    old = old.replace("samples=1", "samples=None") if name == "render_file" else old  # now anti-aliased by default
    by_place, _, by_name = old[1:-1].partition("*")
    positional = [text for text, each in shown.items() if each.kind is each.POSITIONAL_OR_KEYWORD]
    assert ", ".join(positional).startswith(by_place.rstrip(", "))
    assert set(by_name.split(", ")[1:]) <= shown.keys()
    assert all(each.default is not each.empty for each in now.values() if each.name not in old)


def test_a_pickled_view():
    data = (
        b"ccopy_reg\n_reconstructor\np0\n(cdeepzoom.view\nView\np1\nc__builtin__\nobject\np2\nNtp3\nRp4\n(dp5\nVre\n"
        b"p6\nV0.25\np7\nsVim\np8\nV-1e-30\np9\nsVzoom\np10\nV1e40\np11\nsVrotate\np12\nF12.5\nsVpower\np13\nI3\n"
        b"sViterations\np14\nI1000\nsVreflect\np15\nI01\nsVstretch\np16\nF2.0\nsVstretch_angle\np17\nF5.0\nsb."
    )
    assert pickle.loads(data) == dz.View(
        "0.25", "-1e-30", "1e40", 12.5, 3, 1000, reflect=True, stretch=2, stretch_angle=5
    )


def test_a_dive_with_its_stops(tmp_path):
    location = dz.load_location(RELEASED / "dive.toml")
    assert (location.minibrot["period"], location.stops) == (362, (("28474.219638", -69.995696959),))
    dz.save_location(location, tmp_path / "a.toml")
    assert dz.load_location(tmp_path / "a.toml") == location


@pytest.mark.parametrize("name", ["still.npz", "still.exr"])
def test_a_field_keeps_its_picture(name):
    field, style = dz.load_field(RELEASED / name), dz.load_style(RELEASED / name)
    assert (field.view, style) == (VIEW, STYLE)
    assert_right(field, pixels=3)
    assert abs(np.asarray(field.image(style), int) - Image.open(RELEASED / "still.png")).max() <= 1


def test_a_picture_is_made_again_from_its_metadata(command):
    command(f"render {RELEASED / 'still.png'} -o a.png")
    assert psnr(np.asarray(Image.open("a.png")), np.asarray(Image.open(RELEASED / "still.png"))) > 30


def test_a_work_folder_still_saves_every_strip_but_its_segments_have_other_colours(tmp_path, monkeypatch):
    work, view = shutil.copytree(RELEASED / "work", tmp_path / "work"), dz.load_view(RELEASED / "film.mp4")
    assert view == dz.View(0, 1, 4)
    dz.zoom_video(view, tmp_path / "fresh", **FILM)
    dz.zoom_video(view, tmp_path / "fresh.mp4", **FILM)
    monkeypatch.setattr(strips, "start_strip", None)
    dz.zoom_video(view, tmp_path / "frames", work=work, **FILM)
    assert psnr(np.array(numbered(tmp_path / "frames")), np.array(numbered(tmp_path / "fresh"))) > 33
    dz.zoom_video(view, tmp_path / "a.mp4", work=work, **FILM)
    made = np.array(decoded(tmp_path / "a.mp4"))
    assert psnr(made, np.array(decoded(tmp_path / "fresh.mp4"))) > 25 > psnr(made, decoded(RELEASED / "film.mp4"))


def test_textured_strips_still_serve(tmp_path, monkeypatch):
    work = shutil.copytree(RELEASED / "textured/work", tmp_path / "work")
    film = {"size": (8, 8), "fps": 1, "duration": 3, "style": "silk"}
    dz.zoom_video(dz.View(0, 1, 1.5), tmp_path / "fresh", **film)
    monkeypatch.setattr(strips, "start_strip", None)
    dz.zoom_video(dz.View(0, 1, 1.5), tmp_path / "frames", work=work, **film)
    assert psnr(np.array(numbered(tmp_path / "frames")), np.array(numbered(tmp_path / "fresh"))) > 45
