"""What strips save, and what a film needs."""

import itertools
import math
import time

import gmpy2
import numpy as np
import views
from memory import peak_megabytes

import deepzoom as dz
from deepzoom.color.painter import Painter
from deepzoom.video import encoder
from deepzoom.video.camera import Camera
from deepzoom.video.codecs import CODECS
from deepzoom.video.film import Film, Shot
from deepzoom.video.frames import Projector
from deepzoom.video.options import FilmOptions
from deepzoom.video.strips import compute_strip
from deepzoom.view import log2_of
from deepzoom.workers import thread_count

HD = (1920, 1080)


def film_of(view, first, last):
    """60 frames a second, at one doubling a second."""
    times = np.linspace(0, last - first, 50)
    camera = Camera(times, np.column_stack([first + times, 0 * times + view.rotate, 0 * times]))
    return Film(Shot(view, camera, FilmOptions(HD, fps=60)))


def test_strips_against_single_frames(figure, seconds):
    """Every sixth second of a film to 1e30: its strip, its painting and its 60 frames, against a frame made alone."""
    view = views.dive("1e30")[-1].view()
    film = film_of(view, 0, log2_of(view.zoom))
    layout, depths = film.layout, np.arange(2.5, log2_of(view.zoom), 6)
    projector = Projector(layout, view, Painter(dz.Style(), film.scale, 2), thread_count(None))
    costs = {}
    for depth in [depths[0], *depths]:  # the first is repeated, so as to compile
        index, start = math.floor(layout.corner(depth) + 0.5), time.perf_counter()
        strip = compute_strip(film.strips.source, (index, layout.level_size(0))).samples
        for level in range(layout.level_count):
            projector._paint(level, 0, strip, 0)
        once = time.perf_counter() - start
        # A frame costs the same whatever its strips show, so one stands in for all twelve.
        each = seconds(lambda strip=strip: projector.frame(np.array([[5.3, 20, 0]]), {0: strip}))
        single = seconds(lambda depth=depth: dz.render(view.replace(zoom=gmpy2.exp2(depth)), HD).image(), 1)
        costs[depth] = once / 60 + each, single
    from_strips, alone = np.mean(list(costs.values()), axis=0)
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
        peak("1e300", "320x180", 20) / peak("1e30", "320x180", 2),
        "×",
    )
