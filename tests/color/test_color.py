"""Colour spaces, palettes and styles."""

import dataclasses

import numpy as np
import pytest

import deepzoom as dz
from deepzoom.color import palettes
from deepzoom.color.space import to_oklab

VIEW = dz.View("-0.7453", "0.1127", "600")


def test_oklab_of_the_primaries():
    """Ottosson's values, as quoted in CSS Color 4."""
    expected = [[0.62796, 0.22486, 0.12585], [0.86644, -0.23389, 0.1795], [0.45201, -0.03246, -0.31153]]
    assert to_oklab(np.eye(3)) == pytest.approx(np.array(expected), abs=1e-4)


def test_black_and_white_blend_to_perceptual_grey():
    assert palettes.loop(["#000000", "#ffffff"], 4)[1] == pytest.approx([0.125] * 3, abs=1e-3)


@pytest.mark.parametrize(
    "palette",
    [
        "ember",
        "viridis",
        "twilight",
        "red,#00f",
        [(255, 0, 0), (0.0, 0.5, 1.0)],
        lambda t: np.stack([t, t * 0, 1 - t], 1),
    ],
)
def test_palettes_of_every_kind(palette):
    field = dz.render(VIEW, (48, 27))
    picture = np.asarray(field.image(dz.Style(palette=palette)), float)
    assert picture.std() > 15
    assert abs(picture - np.asarray(field.image())).mean() > 10


@pytest.mark.parametrize(
    "settings",
    [{"palette": "nope"}, {"palette": []}, {"palette": lambda t: t}, {"lines": 2}, {"line_color": "x"}, {"cycle": 0}],
)
def test_bad_styles(settings):
    with pytest.raises(dz.InputError, match=next(iter(settings))):
        dz.Style(**settings)


def test_a_fixed_cycle_follows_escape_time():
    field = dz.render(dz.View(), (3, 1))
    field = dataclasses.replace(field, escape_time=np.array([[1000.0, 1050.0, 1100.0]]), distance=np.full((1, 3), 1e9))
    picture = np.asarray(field.image(dz.Style(palette=["red", "blue"], cycle=100, lines=0, relief=0)), int)
    assert abs(picture[0] - [[255, 0, 0], [0, 0, 255], [255, 0, 0]]).max() <= 2


def test_no_banding_at_a_billion_iterations():
    field = dz.render(VIEW, (96, 54))
    later = dataclasses.replace(field, escape_time=field.escape_time + 1e9)
    assert abs(np.asarray(later.image(), int) - np.asarray(field.image(), int)).max() <= 2


def test_layers_need_their_arrays(tmp_path):
    dz.render(VIEW, (4, 4)).save(tmp_path / "a.npz")
    with pytest.raises(dz.InputError, match="atom domains"):
        dz.load_field(tmp_path / "a.npz").image(dz.Style(atoms=1))
    field = dz.render(dz.View(), (40, 40), interior=True)
    assert np.asarray(field.image())[20, 18].max() == 0
    assert np.asarray(field.image(dz.Style.preset("interior")))[20, 18].max() > 30


def test_triples_run_to_1_unless_one_is_larger():
    assert dz.Style(palette=[(1, 0, 0), (0, 0.5, 1)]).palette == ("#ff0000", "#0080ff")
    assert dz.Style(palette=[(1, 0, 0), (0, 128, 255)]).palette == ("#010000", "#0080ff")
    for function in (lambda phase: np.stack([255 * phase] * 3, 1), lambda phase: [float(phase)] * 3):
        with pytest.raises(dz.InputError, match="from 0 to 1"):
            dz.Style(palette=function)


def test_a_crowded_picture_is_not_darkened_all_over():
    field = dz.render(dz.find_minibrot(dz.View(0, 1, "1e300")).view(), (64, 36))
    assert np.median(field.distance) < 0.01
    lined, bare = (np.asarray(field.image(dz.Style(lines=lines))).mean() for lines in (0.54, 0))
    assert 0.75 * bare < lined < bare
