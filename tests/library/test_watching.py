"""`progress=` and `cancel=`."""

import inspect
import os
import sys
import threading

import numpy as np
import pytest
from helpers import decoded, finish, start

import deepzoom as dz

VIEW = dz.View("-0.7453", "0.1127", 600)
CALLS = {
    "render": lambda folder, **watch: dz.render(VIEW, (640, 360), **watch),
    "render_file": lambda folder, **watch: dz.render_file(VIEW, folder / "a.png", (320, 180), **watch),
    "sample": lambda folder, **watch: dz.sample(VIEW, np.linspace(-1, 1, 200_000), **watch),
    "zoom_video": lambda folder, **watch: dz.zoom_video(VIEW, folder / "a.mp4", (64, 36), **watch),
    "frames": lambda folder, **watch: list(dz.frames(VIEW, (64, 36), **watch)),
    "write_keyframes": lambda folder, **watch: dz.write_keyframes(dz.View(0, 1, 4), folder, size=(64, 8), **watch),
    "dive": lambda folder, **watch: dz.dive("1e12", **watch),
    "verify": lambda folder, **watch: dz.verify(VIEW, (64, 36), seconds=1, **watch),
    "area": lambda folder, **watch: dz.area(uncertainty=1e-2, **watch),
    "bench": lambda folder, **watch: dz.bench(["estimates", "depth"], deepest=10, **watch),
}


def test_every_long_call_has_both():
    for name in (*CALLS, "reference", "find", "find_minibrot", "contact_sheet"):
        assert {"progress", "cancel"} <= inspect.signature(getattr(dz, name)).parameters.keys()


@pytest.mark.parametrize("name", CALLS)
def test_a_stage_is_told_of_from_its_start_to_its_end(name, tmp_path, capsys):
    heard = []
    CALLS[name](tmp_path, progress=lambda *news: heard.append(news))
    assert all(isinstance(stage, str) and 0 <= done <= total for stage, done, total in heard)
    assert heard[0][1] == 0
    assert heard[-1][1] == heard[-1][2]
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("name", CALLS)
def test_a_cancelled_call_raises_and_leaves_no_file(name, tmp_path):
    event = threading.Event()
    with pytest.raises(dz.Cancelled, match=name):
        CALLS[name](tmp_path, cancel=event, progress=lambda *_: event.set())
    assert not list(tmp_path.iterdir())


def test_a_cancelled_film_keeps_its_work(tmp_path):
    event, film = threading.Event(), {"size": (160, 90), "duration": 30}

    def stop_half_way(stage, done, total):
        if stage == "Frames" and done > total / 2:
            event.set()

    with pytest.raises(dz.Cancelled):
        dz.zoom_video(VIEW, tmp_path / "a.mp4", work=tmp_path / "work", cancel=event, progress=stop_half_way, **film)
    assert [path.name for path in tmp_path.iterdir()] == ["work"]
    assert list(tmp_path.glob("work/video-*/frames-0.mov"))
    dz.zoom_video(VIEW, tmp_path / "a.mp4", work=tmp_path / "work", **film)
    dz.zoom_video(VIEW, tmp_path / "b.mp4", **film)
    assert np.array_equal(decoded(tmp_path / "a.mp4"), decoded(tmp_path / "b.mp4"))


def test_an_error_in_the_callback_is_the_callers():
    with pytest.raises(ZeroDivisionError):
        dz.render(VIEW, (64, 36), progress=lambda stage, done, total: total // 0)


@pytest.mark.skipif(os.name != "posix", reason="it needs a pseudo-terminal")
def test_the_bar_in_a_terminal_and_in_a_log():
    code = "import deepzoom as dz; dz.render(dz.View(0, 1, 9), (64, 36), progress=True)"
    assert "] 100%" in finish(start([sys.executable, "-c", code]))[1]
    in_terminal = f"import pty, sys; pty.spawn([sys.executable, '-c', {code!r}])"
    assert "━" in finish(start([sys.executable, "-c", in_terminal], TERM="xterm", PYTHONUTF8="1"))[0]
