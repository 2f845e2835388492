"""Textures and looks."""

import itertools
import math

import numpy as np
import pytest
from helpers import psnr
from PIL import Image

import deepzoom as dz
from deepzoom.cli import options
from deepzoom.color import BUILT_IN, LOOKS, linear_picture, looks_for_seed
from deepzoom.color.space import to_oklab

GREY = dz.Style(palette=["#707070"], lines=0, relief=0)
SPIRAL = dz.View("-0.77568377", "0.13646737", "3e4")


def light(view, size, **layers):
    return linear_picture(dz.render(view, size, phase=True), GREY.replace(**layers))[..., 1]


@pytest.mark.parametrize("power", [2, 3, 5])
@pytest.mark.parametrize("layer", ["stripes", "waves", "field_lines"])
def test_there_is_no_seam_between_bands(layer, power):
    """A hair outside a band's edge |zₙ| is just over 625. Inside it takes a step more, so T is k times as much."""
    rng, count = np.random.default_rng(0), 20_000
    edge, phase = rng.integers(5, 10**7, count) - math.log(math.log(625), power), rng.random(count)
    field = dz.Field(
        view=dz.View(power=power),
        escape_time=np.stack([edge - 1e-6, edge + 1e-6]),
        distance=np.tile(10 ** rng.uniform(0, 3, count), (2, 1)),
        direction=np.zeros((2, count), np.float32),
        phase=np.stack([phase, power * phase % 1]).astype(np.float32),
        iterations=10**7,
        undecided=0,
    )
    outside, inside = linear_picture(field, GREY.replace(**{layer: 1}))[..., 1]
    assert abs(outside - inside).mean() < 0.02 * outside.std()
    assert np.quantile(abs(outside - inside), 0.995) < 0.03 * outside.mean()


def test_stripes_are_the_sum_of_sines():
    field = dz.render(dz.View(0, 1, "1e9"), (1600, 900), phase=True)
    shown = np.log(linear_picture(field, GREY.replace(stripes=0.2))[..., 1] / linear_picture(field, GREY)[..., 1])
    far = field.distance > 200
    outward, angle = -(field.escape_time[far] + math.log2(math.log(625))) % 1, math.tau * field.phase[far]
    weights = [outward, 1, 1, 1, 1 - outward]
    true = sum(weight * np.sin(2**j * angle) for j, weight in enumerate(weights))
    assert np.corrcoef(true, shown[far])[0, 1] > 0.995


@pytest.mark.parametrize("layer", ["stripes", "waves", "field_lines", "slopes"])
def test_nothing_aliases(layer):
    """An aliased pattern changes altogether when the picture moves by a pixel's half; a smooth one lies in between."""
    here, half, whole = (light(dz.View(step / 90, 1, 2), (320, 180), **{layer: 1}) for step in (0, 0.5, 1))
    outside = dz.render(dz.View(0, 1, 2), (320, 180)).distance > 2
    assert (half - (here + whole) / 2)[outside].std() < 0.35 * here[outside].std()


def test_a_tint_keeps_hue_where_the_palette_goes_grey(tmp_path):
    def chroma(style):
        dz.render_file(view, tmp_path / "a.png", (160, 90), style=style, samples=16)
        lab = to_oklab((np.asarray(Image.open(tmp_path / "a.png")) / 255) ** 2.2)[dense]
        return np.median(np.hypot(lab[:, 1], lab[:, 2]) / lab[:, 0])

    view = dz.View("-0.7445", "0.1215", 500)
    distance = dz.render(view, (160, 90)).distance
    dense = (distance > 0) & (distance < 0.01)
    assert chroma(dz.Style(tint=1)) > 1.5 * chroma(dz.Style())


def test_looks_differ_at_a_glance():
    field = dz.render(SPIRAL, (192, 108), phase=True, atoms=True, interior=True)
    glances = [np.asarray(field.image(dz.Style.preset(name)).reduce(4)) for name in list(LOOKS)[6:]]
    assert len(glances) >= 12
    assert max(psnr(a, b) for a, b in itertools.combinations(glances, 2)) < 18


def test_near_seeds_differ_in_both_look_and_palette():
    for choices in zip(*(looks_for_seed(seed)[0] for seed in range(100, 106)), strict=True):
        assert len(set(choices)) == 6


def test_the_help_names_every_look_and_palette():
    assert (options._LOOKS.split(", "), options._PALETTES.split(", ")) == (list(LOOKS), list(BUILT_IN))


def test_new_layers_are_stored_only_when_they_are_on(tmp_path):
    for style in (dz.Style(), dz.Style.preset("frost")):
        dz.render_file(SPIRAL, tmp_path / "a.png", (16, 9), style=style)
        assert dz.load_style(tmp_path / "a.png") == style
        assert ("stripes" in dz.load_location(tmp_path / "a.png").style_settings) == bool(style.stripes)
