"""A film's time against its encoder's alone, what a changing style or a shader adds, and what a film needs."""

import functools
import itertools
import math
import time

import numpy as np
import pytest
import views
from memory import peak_megabytes

import deepzoom as dz
from deepzoom.support import machine, workers
from deepzoom.video.encoding import encoder
from deepzoom.video.making.sampling import compute_strip
from deepzoom.video.options import FilmOptions
from deepzoom.video.output import choose_output, encoder_settings
from deepzoom.video.planning import plan

HD, UHD = (1920, 1080), (3840, 2160)
FPS = 60


@pytest.fixture(scope="module")
def place():
    machine.keep_freed_memory()  # as the command does
    return views.dive("1e30")[-1].view()


def published(seconds, **last):
    """One doubling a second, in the thick of the dive."""
    ends = {"time": 0, "depth": 2**60}, {"time": seconds, "depth": 2 ** (60 + seconds), "ease": "linear", **last}
    return {"script": list(ends), "fps": FPS}


def timer(place, path, size, seconds, **options):
    dz.zoom_video(place, path, (64, 36), **options)  # compiles
    return seconds(functools.partial(dz.zoom_video, place, path, size, **options), 1)


@pytest.mark.parametrize("size", [HD, UHD], ids=["1080p", "4K"])
def test_a_film_against_its_encoder(figure, seconds, tmp_path, place, size):
    """The encoder is given the film's own frames, a second of them at a time, since they would not all fit."""
    length, path = 10, tmp_path / "a.mp4"
    whole = timer(place, path, size, seconds, **published(length))
    output = choose_output(path, options := FilmOptions(size, **published(length)), None)
    film = plan(place, options, None).film(None)
    settings = encoder_settings(output.codec, options, film.shots.movement)
    frames, encoding = film.frames([film.numbers], output.format), 0
    while second := list(itertools.islice(frames, FPS)):
        job = path, "mp4", output.codec, settings, size, FPS, second, workers.thread_count(None)
        encoding += seconds(functools.partial(encoder.encode, *job), 1)
    figure(f"ten seconds of {size[1]}p60", whole, " s")
    figure("  its encoder alone", encoding, " s")
    figure("  the film against its encoder", whole / encoding, "×")


def plain_shader(samples):
    return np.tanh(samples.distance / 4)[..., None] * (1.0, 0.8, 0.5)


def test_what_colours_cost(figure, seconds, tmp_path, place):
    length = 5
    usual = published(length)
    kinds = {
        "a flowing palette": usual | {"flow": 0.25},
        "a fast flow": usual | {"flow": 1},
        "a keyed density, light and palette": published(length, density=2, light=0, palette="ember"),
        "a textured look": usual | {"style": "silk"},
        "a shader": usual | {"shader": plain_shader},
    }
    fixed = timer(place, tmp_path / "a.mp4", HD, seconds, **usual)
    for name, options in kinds.items():
        figure(f"{name} against a fixed style", timer(place, tmp_path / "a.mp4", HD, seconds, **options) / fixed, "×")


def test_the_parts_of_a_segment(figure, seconds, tmp_path, place):
    """On one core, as on a worker, for two seconds of 4K60."""
    options = FilmOptions(UHD, threads=1, work=tmp_path / "work", **published(2))
    output, film = choose_output(tmp_path / "a.mp4", options, None), plan(place, options, None).film(None)
    settings = encoder_settings(output.codec, options, film.shots.movement)
    size = film.layouts[0].level_size(0)
    figure(
        f"a strip of {math.prod(size):,} samples",
        seconds(lambda: compute_strip(film.strips[0].source, (61, size)), 2),
        " s",
    )
    frames = list(film.frames([film.numbers], output.format))
    making = seconds(lambda: sum(1 for _ in film.frames([film.numbers], output.format)), 1)
    figure("making a frame from kept strips", making / len(frames) * 1e3, " ms")
    encoding = seconds(lambda: encoder.encode(output.path, "mp4", output.codec, settings, UHD, FPS, frames, 1), 1)
    figure("encoding a frame", encoding / len(frames) * 1e3, " ms")
    figure("its size", output.path.stat().st_size / len(frames) / 1e6, " MB")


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

    for size in ("1920x1080", "3840x2160"):
        figure(f"peak memory of a film of {size}", peak("1e6", size, 5), " MB")
    figure(
        "peak memory to 1e300 against 1e30, at 320×180",
        peak("1e300", "320x180", 20) / peak("1e30", "320x180", 2),
        "×",
    )
