"""Resuming, and working on a cluster."""

import errno
import subprocess
import sys
import threading

import numpy as np
import pytest
from helpers import decoded, numbered, wait_for

import deepzoom as dz
from deepzoom.formats import npz
from deepzoom.video import segments
from deepzoom.video.making import strips

VIEW = dz.View(0, 1, "1e9")
SMALL = {"size": (96, 54), "fps": 10, "duration": 3}


@pytest.fixture
def computed(monkeypatch):
    """The indices of the strips that are iterated."""
    indices, original = [], strips.start_strip
    monkeypatch.setattr(
        strips, "start_strip", lambda source, index, *rest: indices.append(index) or original(source, index, *rest)
    )
    return indices


def test_a_killed_job_resumes_to_the_same_frames(tmp_path, command, computed):
    line = "zoom --re 0 --im 1 --zoom 1e24 --size 160x90 --fps 30 --duration 26 -o {}.mp4 --work {}"
    with subprocess.Popen([sys.executable, "-m", "deepzoom", *line.format("a", "work").split()]) as process:
        wait_for(lambda: len(list(tmp_path.glob("work/video-*/frames-*.npz"))) >= 3)
        process.kill()
    assert not (tmp_path / "a.mp4").exists()
    command(line.format("a", "work"))
    resumed = len(computed)
    command(line.format("b", "other"))
    assert 0 < resumed < (len(computed) - resumed) * 0.8
    assert len(decoded(tmp_path / "a.mp4")) == 780
    assert np.array_equal(decoded(tmp_path / "a.mp4"), decoded(tmp_path / "b.mp4"))


def test_a_new_look_iterates_nothing(tmp_path, computed, monkeypatch):
    dz.zoom_video(VIEW, tmp_path / "a.mp4", work=tmp_path / "work", **SMALL)
    computed.clear()
    monkeypatch.setattr(strips, "reference_for", None)
    dz.zoom_video(
        VIEW,
        tmp_path / "b.webm",
        (96, 54),
        fps=12,
        speed=9,
        reverse=True,
        style=dz.Style(palette="ember"),
        work=tmp_path / "work",
    )
    assert not computed


def test_damaged_and_foreign_pieces_are_computed_again(tmp_path, computed):
    dz.zoom_video(VIEW.replace(im=-1), tmp_path / "other", work=tmp_path / "elsewhere", **SMALL)
    dz.zoom_video(VIEW, tmp_path / "a", work=tmp_path / "work", **SMALL)
    flipped, cut, foreign = (next(tmp_path.glob(f"work/*/strip-{index}-*")) for index in (3, 4, 5))
    data = bytearray(flipped.read_bytes())
    data[len(data) // 2] ^= 1
    flipped.write_bytes(data)
    cut.write_bytes(cut.read_bytes()[:1000])
    foreign.write_bytes(next(tmp_path.glob("elsewhere/*/strip-5-*")).read_bytes())
    computed.clear()
    dz.zoom_video(VIEW, tmp_path / "b", work=tmp_path / "work", **SMALL)
    assert computed == [3, 4, 5]
    assert np.array_equal(numbered(tmp_path / "a"), numbered(tmp_path / "b"))


def test_a_full_disk_loses_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(segments, "SEGMENT_FRAMES", 8)
    dz.zoom_video(VIEW, tmp_path / "whole.mp4", work=tmp_path / "other", **SMALL)
    (tmp_path / "a.mp4").write_bytes(b"older")
    room, savez = iter(range(60)), np.savez

    def filling(stream, **arrays):
        if next(room, None) is None:
            stream.write(b"part")
            raise OSError(errno.ENOSPC, "No space left on device")
        savez(stream, **arrays)

    with monkeypatch.context() as patch:
        patch.setattr(npz.np, "savez", filling)
        with pytest.raises(dz.OutputError, match="No space left"):
            dz.zoom_video(VIEW, tmp_path / "a.mp4", work=tmp_path / "work", **SMALL)
    assert (tmp_path / "a.mp4").read_bytes() == b"older"
    assert not list(tmp_path.rglob(".deepzoom-*"))
    next(tmp_path.glob("work/video-*/frames-0.mov")).write_bytes(b"damaged")
    dz.zoom_video(VIEW, tmp_path / "a.mp4", work=tmp_path / "work", **SMALL)
    assert np.array_equal(decoded(tmp_path / "a.mp4"), decoded(tmp_path / "whole.mp4"))


def test_a_cluster_gives_the_same_arrays_though_a_worker_dies(cluster, tmp_path, dive):
    client, address, add_worker = cluster
    workers = [add_worker(), add_worker()]
    view = dive("1e30")[-1].view()
    local, remote = dz.render(view, (640, 360)), dz.render(view, (640, 360), scheduler=client)
    assert np.array_equal(local.escape_time, remote.escape_time)
    assert np.array_equal(local.distance, remote.distance)

    def kill_one_midway():
        wait_for(lambda: len(list(tmp_path.glob("remote/*/strip-*"))) >= 12)
        workers[0].kill()

    killer = threading.Thread(target=kill_one_midway)
    killer.start()
    dz.zoom_video(view, tmp_path / "a", work=tmp_path / "remote", scheduler=address, **SMALL)
    killer.join()
    assert len(client.nthreads()) == 1
    dz.zoom_video(view, tmp_path / "b", work=tmp_path / "local", **SMALL)
    pieces = sorted(tmp_path.glob("local/*/strip-*"))
    assert len(pieces) > 100
    for piece in pieces:
        with np.load(piece) as here, np.load(tmp_path / "remote" / piece.parent.name / piece.name) as there:
            assert all(np.array_equal(here[name], there[name]) for name in here.files)


def test_workers_make_the_same_video_though_all_are_replaced(cluster, tmp_path, computed):
    _, address, add_worker = cluster
    first, options = add_worker(), {"size": (160, 90), "fps": 30, "duration": 10, "motion_blur": 0.3}

    def replace_midway():
        wait_for(lambda: list(tmp_path.glob("work/video-*/frames-*.npz")))
        first.kill()
        add_worker()
        add_worker()

    killer = threading.Thread(target=replace_midway)
    killer.start()
    dz.zoom_video(VIEW, tmp_path / "a.mp4", work=tmp_path / "work", scheduler=address, **options)
    killer.join()
    assert not computed
    assert len(list(tmp_path.glob("work/video-*/*.mov"))) == 6
    for threads in (1, 5):
        dz.zoom_video(VIEW, tmp_path / "b.mp4", threads=threads, **options)
        assert np.array_equal(decoded(tmp_path / "a.mp4"), decoded(tmp_path / "b.mp4"))
