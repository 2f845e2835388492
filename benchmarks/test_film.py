"""What strips save, and what a film needs."""

import functools
import itertools
import math
import time

import numpy as np
import pytest
import views
from deepzoom.video.frames import Resampler
from memory import peak_megabytes

import deepzoom as dz
from deepzoom.color.painter import Painter
from deepzoom.support.workers import Pool
from deepzoom.video.directing.camera import Camera
from deepzoom.video.encoding import encoder
from deepzoom.video.encoding.codecs import CODECS, DEFAULT_QUALITY, EFFORTS
from deepzoom.video.film import Film, FilmSpec
from deepzoom.video.making.sampling import compute_strip
from deepzoom.video.options import FilmOptions

HD = (1920, 1080)


def film_of(view, first, last):
    """60 frames a second, at one doubling a second."""
    times = np.linspace(0, last - first, 50)
    camera = Camera(times, np.column_stack([first + times, 0 * times + view.rotate, 0 * times]))
    return Film(FilmSpec(view, camera, FilmOptions(HD, fps=60)))


def test_the_parts_of_a_film(figure, seconds, tmp_path):
    """On one core, for two seconds of 1080p at 60 frames a second in the thick of a dive."""
    film, count = film_of(views.dive("1e30")[-1].view(), 60, 62), 120
    which = 61, film.layout.level_size(0)
    strip = seconds(lambda: compute_strip(film.strips.source, which), 2)
    figure("a sample of a strip", strip / math.prod(which[1]) * 1e9, " ns")

    pool, samples = Pool(1), compute_strip(film.strips.source, which).samples
    resampler, poses = (
        Resampler(film.layout, film.spec.view, Painter(dz.Style(), film.scale, 2), pool),
        np.array([[61.3, 20, 0]]),
    )
    offsets, levels = itertools.count(), {(level, 0): which for level in range(film.layout.level_count)}
    painting = seconds(lambda: resampler.show(levels, {which: samples}, next(offsets)))
    figure("painting a sample at every level", painting / math.prod(which[1]) * 1e9, " ns")
    figure("resampling a pixel", seconds(lambda: resampler.frame(poses, True)) / math.prod(HD) * 1e9, " ns")

    frames, codec = list(film.frames([range(count)], True)), CODECS["h264"]
    for effort in EFFORTS:
        settings, path = codec.options(DEFAULT_QUALITY, effort, HD[1]), tmp_path / "a.mp4"
        taken = seconds(lambda s=settings, p=path: encoder.encode(p, "mp4", codec, s, HD, 60, frames, 1), 1)
        figure(f"encoding a pixel, effort {effort}", taken / count / math.prod(HD) * 1e9, " ns")
        figure(f"its size, effort {effort}", 8 * path.stat().st_size / count / math.prod(HD), " bits")


def test_two_workers_against_one(figure, seconds, tmp_path):
    distributed = pytest.importorskip("distributed")
    view, times = views.dive("1e15")[-1].view(), []
    local = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    for count in (1, 2):
        with distributed.LocalCluster(n_workers=count, **local) as cluster, distributed.Client(cluster) as client:
            dz.zoom_video(view, tmp_path / "a.mp4", (64, 36), duration=4, scheduler=client)  # loads the kernels
            before = time.process_time()  # the scheduler is in this process too
            job = functools.partial(dz.zoom_video, view, tmp_path / "a.mp4", (640, 360), duration=15, scheduler=client)
            times.append(seconds(job, 1))
            client_share = (time.process_time() - before) / (count * times[-1])
    figure("speed of two workers against one", times[0] / times[1], "×")
    figure("time of the client and the scheduler against the workers'", 100 * client_share, "%")


def test_memory(figure, tmp_path):
    def peak(zoom, size, duration):
        return peak_megabytes(
            "zoom", "--im", 1, "--zoom", zoom, "--size", size, "--duration", duration, "-o", tmp_path / "a.mp4"
        )

    figure("peak memory of a 1080p film", peak("1e10", "1920x1080", 5), " MB")
    figure(
        "peak memory to 1e300 against 1e30, at 320×180",
        peak("1e300", "320x180", 20) / peak("1e30", "320x180", 2),
        "×",
    )
