"""What strips save, and what a film needs."""

import itertools
import time

import gmpy2
import numpy as np
import views
from memory import peak_megabytes

import deepzoom as dz
from deepzoom.engine.scene import Options
from deepzoom.video import encoder
from deepzoom.video.camera import Camera
from deepzoom.video.codecs import CODECS
from deepzoom.video.film import Film, Shot
from deepzoom.view import log2_of
from deepzoom.workers import thread_count

HD = (1920, 1080)


def film_of(view, first, last):
    """60 frames a second, at one doubling a second."""
    times = np.linspace(0, last - first, 50)
    camera = Camera(times, np.column_stack([first + times, 0 * times + view.rotate, 0 * times]))
    return Film(Shot(view, camera, dz.Style(), HD, 60, 1, 0), Options(thread_count(None)), None)


def test_strips_against_single_frames(figure, seconds):
    """The whole film from strips, against every 150th frame rendered and coloured alone, with one sample a pixel."""
    view = views.dive("1e30")[-1].view()
    depth = log2_of(view.zoom)
    next(film_of(dz.View(), 0, 1).frames([range(1)]))
    start = time.perf_counter()
    film = film_of(view, 0, depth)
    count = sum(1 for _ in film.frames([range(film.shot.frame_count)]))
    from_strips = (time.perf_counter() - start) / count
    zooms = [gmpy2.exp2(each) for each in np.arange(1.25, depth, 2.5)]
    alone = np.mean([seconds(lambda zoom=zoom: dz.render(view.replace(zoom=zoom), HD).image(), 1) for zoom in zooms])
    figure("a 1080p frame from strips, strips included", from_strips * 1e3, " ms")
    figure("speed of strips against single frames", alone / from_strips, "×")


def test_a_frame_against_its_encoding(figure, seconds, tmp_path):
    film = film_of(views.dive("1e30")[-1].view(), 60, 63)
    frames = film.frames([range(121)])
    next(frames)  # fills the window of strips
    start, kept = time.perf_counter(), list(itertools.islice(frames, 120))
    making = time.perf_counter() - start
    encoding = seconds(lambda: encoder.encode(tmp_path / "a.mp4", "mp4", CODECS["h264"], {}, HD, 60, kept), 1)
    figure("time to make a frame against x264's default to encode it", making / encoding, "×")


def test_memory(figure, tmp_path):
    def peak(zoom, size, duration):
        return peak_megabytes(
            "zoom", "--im", 1, "--zoom", zoom, "--size", size, "--duration", duration, "-o", tmp_path / "a.mp4"
        )

    figure("peak memory of a 1080p film", peak("1e10", "1920x1080", 5), " MB")
    figure(
        "peak memory to 1e300 against 1e30, at 320×180",
        peak("1e300", "320x180", 100) / peak("1e30", "320x180", 10),
        "×",
    )
