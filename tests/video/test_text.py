"""Titles, captions and the counter."""

import numpy as np
import pytest
from filming import rgbs

import deepzoom as dz
from deepzoom.video.making.lettering import zoom_text

VIEW = dz.View(0, 1, 4)


def plain(level):
    return lambda samples: np.full((*samples.distance.shape, 3), level)


def ink(size, level=0.0, **options):
    return rgbs(VIEW, size, shader=plain(level), duration=10, fps=2, **{"part": 0} | options)[0].mean(axis=-1)


@pytest.mark.parametrize("size", [(320, 180), (180, 320), (640, 120), (1280, 720)])
@pytest.mark.parametrize("title", ["Hi", "A rather long title, which must be broken into lines: ĄßЖλ"])
def test_a_title_is_centred_and_whole(size, title):
    rows, columns = np.nonzero(ink(size, title=title) > 128)
    assert 0.05 < columns.min() / size[0] == pytest.approx(1 - columns.max() / size[0], abs=0.02)
    assert 0.2 < rows.min() / size[1] == pytest.approx(1 - rows.max() / size[1], abs=0.06)


@pytest.mark.parametrize("level", [0.0, 0.5, 1.0])
def test_text_stands_out_from_any_picture(level):
    frame = ink((640, 360), level, title="Deep")
    assert frame.max() > 250
    assert frame.min() < 100


def test_text_comes_and_goes_on_time():
    script = [{"time": 6, "text": "<b>{x}</b> $(y)"}]
    assert [ink((160, 90), title="A", script=script, part=time).max() > 0 for time in (1, 5, 7, 9.5)] == [1, 0, 1, 0]


@pytest.mark.parametrize(
    ("digits", "text"),
    [(0, ("1.0×", "")), (2.5, ("316×", "")), (5.9999, ("1.0 × 10", "6")), (1e3 + 0.5, ("3.2 × 10", "1000"))],
)
def test_the_counter(digits, text):
    assert zoom_text(digits * np.log2(10)) == text


def test_what_a_font_lacks_is_refused_at_once(tmp_path):
    with pytest.raises(dz.InputError, match=r"no '曼'.*font="):
        dz.frames(VIEW, title="曼")
    (tmp_path / "a.ttf").write_text("not a font")
    with pytest.raises(dz.InputError, match="not a TrueType"):
        dz.frames(VIEW, title="A", font=tmp_path / "a.ttf")
