"""Pictures with nothing in them. Every other test shows that a good view gets no warning."""

import re

import pytest

import deepzoom as dz


def warning_of(job, *arguments, **options):
    with pytest.warns(dz.DeepZoomWarning) as caught:
        job(*arguments, **options)
    (only,) = caught
    return str(only.message)


def test_all_inside(tmp_path):
    view = dz.View(-0.1, 0.1, 1e4)
    assert "every pixel is inside" in warning_of(dz.render_file, view, tmp_path / "a.png", (32, 18))
    assert "inside the set" in warning_of(dz.zoom_video, view, tmp_path / "a.mp4", (32, 18), duration=0.2)
    dz.render(view, (32, 18), interior=True)


@pytest.mark.parametrize("zoom", ["1e30", "1e400"])
def test_the_zoom_at_which_a_centre_leaves_the_set(tmp_path, command, zoom):
    """It is 1e-12 past the tip."""
    view = dz.View("-2.000000000001" + "0" * 400, 0, zoom)
    messages = [warning_of(dz.render_file, view, tmp_path / "a.png", (32, 18))]
    if zoom == "1e30":
        messages.append(warning_of(dz.zoom_video, view, tmp_path / "a.mp4", (32, 18), duration=0.2))
    for message in messages:
        assert re.search(r"leaves the set at a zoom of about 1e1[12]\b.*too few digits", message)
        assert command(message.partition(": deepzoom ")[2] + " --json")["period"] > 10


def test_a_copy_of_an_exact_centre_is_not_taken_for_a_short_one():
    view = dz.View("-1.7548776" + "0" * 40, 0, "1e30")
    assert view.replace(rotate=5, iterations=100) == dz.View(view.re + "0" * 40, 0, "1e30", 5, 2, 100)
    assert "needs about 63" in warning_of(view.replace, zoom="1e60")


def test_a_radius_typed_as_a_zoom():
    assert "`zoom=250`" in warning_of(dz.render, dz.View(-0.75, 0.1, 0.008), (32, 18))
