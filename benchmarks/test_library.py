"""What a script pays for its own points and colours, and how soon it can stop a call."""

import functools
import threading
import time

import numpy as np
import pytest
import views
from places import FEIGENBAUM

import deepzoom as dz

SIZE = WIDTH, HEIGHT = 1280, 720


@pytest.mark.parametrize("name", ["a dive", "a shore", "a dendrite"])
def test_samples_against_pixels(figure, seconds, name):
    places = {"a shore": dz.View("-0.7453", "0.1127", 600), "a dendrite": dz.View(0, 1, "1e500")}
    view = places.get(name) or views.dive("1e100")[-1].landmark.replace(rotate=0)
    grid = (np.arange(WIDTH) + 0.5 - WIDTH / 2 + 1j * (HEIGHT / 2 - 0.5 - np.arange(HEIGHT)[:, None])) * 2 / HEIGHT
    pixels = seconds(lambda: dz.render(view, SIZE))
    for order, points in (("in rows", grid), ("shuffled", np.random.default_rng(0).permutation(grid.ravel()))):
        figure(
            f"samples {order} against pixels, {name}", seconds(functools.partial(dz.sample, view, points)) / pixels, "×"
        )


def test_a_shader_against_a_look(figure, seconds, tmp_path):
    def shade(samples):
        return np.tanh(samples.distance / 4)[..., None] * (1.0, 0.8, 0.5)

    still = functools.partial(dz.render_file, dz.View(0, 1, "1e30"), tmp_path / "a.tif", (1920, 1080))
    figure("a still with a shader against a look", seconds(lambda: still(shader=shade)) / seconds(still), "×")


def test_cancelling(figure, tmp_path):
    shore, far = dz.View("-0.75", "0.01", 300), dz.View(*FEIGENBAUM, "1e24")
    calls = {
        "render": functools.partial(dz.render, far, (3840, 2160)),
        "render_file": functools.partial(dz.render_file, shore, tmp_path / "a.png", (12000, 8000)),
        "zoom_video": functools.partial(dz.zoom_video, shore, tmp_path / "a.mp4", (3840, 2160)),
        "reference": functools.partial(dz.reference, dz.View(0, 1, "1e200000")),
        "dive": functools.partial(dz.dive, "1e20000"),
        "verify": functools.partial(dz.verify, far, seconds=60),
    }
    for name, call in calls.items():
        delays = []
        for wait in (0.3, 1.5, 5):
            threading.Timer(wait, (event := threading.Event()).set).start()
            begun = time.perf_counter()
            with pytest.raises(dz.Cancelled):
                call(cancel=event)
            delays.append(time.perf_counter() - begun - wait)
        figure(f"the longest wait for {name} to stop", max(delays), " s")
