"""What the commands do, from Python."""

import numpy as np
import pytest
from helpers import numbered
from PIL import Image

import deepzoom as dz


def test_a_loaded_field_in_its_stored_style(tmp_path):
    view, style = dz.View(-0.75, 0.1, 40), dz.Style(palette="gold", density=3)
    for name in ("a.npz", "a.png"):
        dz.render_file(view, tmp_path / name, (48, 27), style=style, samples=1)
    field = dz.load_field(tmp_path / "a.npz")
    assert np.array_equal(field.image(dz.load_style(tmp_path / "a.npz")), Image.open(tmp_path / "a.png"))
    assert np.array_equal(field.image(), field.image(dz.Style()))


def test_a_saved_dive_is_filmed_with_its_stops(tmp_path, dive):
    path = dive("1e12", 2, 0, "mix")
    dz.save_location(path, tmp_path / "a.toml")
    loaded = dz.load_location(tmp_path / "a.toml")
    assert [zoom for zoom, _ in loaded.stops] == [stop.landmark.zoom for stop in path]
    for name, target in (("a", path), ("b", loaded)):
        dz.zoom_video(target, tmp_path / name, (32, 18), fps=2, duration=5, linger=1)
    assert np.array_equal(numbered(tmp_path / "a"), numbered(tmp_path / "b"))


def test_an_unknown_option_is_a_type_error():
    with pytest.raises(TypeError, match="sample"):
        dz.render(dz.View(), sample=3)
