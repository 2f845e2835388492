"""Colour, anti-aliasing, bands and annotation."""

import numpy as np
import pytest
import tifffile
from PIL import Image

import deepzoom as dz
from deepzoom.color.space import to_linear
from deepzoom.engine.grid import flat_grid
from deepzoom.stills import antialias, bands as stills
from deepzoom.stills.annotate import find_marks

VIEW = dz.View("-0.7453", "0.1127", "600")


def pixels(path):
    return np.asarray(Image.open(path), float)


def test_a_field_shows_itself_in_a_notebook():
    assert dz.render(VIEW, (4, 4))._repr_png_().startswith(b"\x89PNG")


def test_samples_approach_the_mean_in_linear_light(tmp_path):
    style = dz.Style(cycle=60, palette="paper", relief=0, lines=1)
    dz.render_file(VIEW, tmp_path / "fine.tif", (96 * 8, 54 * 8), style=style.replace(line_width=8))
    fine = tifffile.imread(tmp_path / "fine.tif")
    assert fine.dtype == np.uint16
    true = to_linear(fine / 65535).reshape(54, 8, 96, 8, 3).mean(axis=(1, 3))
    errors = []
    for samples in (1, 4, 32):
        dz.render_file(VIEW, tmp_path / "a.tif", (96, 54), style=style, samples=samples)
        errors.append(np.sqrt(((to_linear(tifffile.imread(tmp_path / "a.tif") / 65535) - true) ** 2).mean()))
    assert errors[0] > 1.7 * errors[1] > 4 * errors[2]  # random points would give 2 and 5.7


def test_bands_make_the_same_picture_and_resume(tmp_path, monkeypatch):
    view = VIEW.replace(iterations=10**7)
    whole = np.asarray(dz.render(view, (160, 90)).image(), float)
    monkeypatch.setattr(stills, "BAND_PIXELS", 160 * 7)
    dz.render_file(view, tmp_path / "a.png", (160, 90), samples=1, work=tmp_path / "work")
    assert abs(pixels(tmp_path / "a.png") - whole).max() <= 2

    pieces = sorted(tmp_path.glob("work/*/rows-*"))
    pieces[0].write_bytes(pieces[1].read_bytes())
    pieces[2].write_bytes(pieces[2].read_bytes()[:-900])
    computed, linear = [], stills.Bands.linear
    monkeypatch.setattr(stills.Bands, "linear", lambda self, top: computed.append(top) or linear(self, top))
    dz.render_file(view, tmp_path / "b.png", (160, 90), samples=1, work=tmp_path / "work")
    assert len(computed) == 2
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()


def test_marks_sit_on_the_known_nuclei():
    view = dz.View(-0.5, 0, 1.5, rotate=90)
    marks = find_marks(view, flat_grid(view, (600, 600)))
    assert [mark.period for mark in marks[:5]] == [1, 2, 3, 3, 3]
    assert marks[1].place == pytest.approx(300 + (300 - 0.5 * 225) * 1j)
    assert marks[1].domain == pytest.approx(225)


def test_a_picture_is_anti_aliased_unless_it_is_slow_or_told_not_to_be(tmp_path, monkeypatch):
    def picture(**options):
        dz.render_file(dz.View(0, 1, 50), tmp_path / "a.png", (64, 36), **options)
        return pixels(tmp_path / "a.png").tobytes()

    assert picture() == picture(samples=4) != picture(samples=1)
    monkeypatch.setattr(antialias, "_MOST_COST", 0)
    monkeypatch.setattr(antialias, "_MOST_COST_IN_ALL", 0)
    assert picture() == picture(samples=1)
