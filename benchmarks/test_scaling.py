"""How cost grows, as ratios measured in one run."""

import os
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
import views
from memory import peak_megabytes
from views import SIZE

import deepzoom as dz
from deepzoom.kernels.simd import WIDTH, broadcast, kernel, muladd, total

pytestmark = pytest.mark.filterwarnings("ignore::deepzoom.DeepZoomWarning")


def peak_bytes(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@pytest.mark.parametrize("name", ["spiral-1e15", "julia-1e30"])
def test_threads(figure, seconds, name):
    view = views.landmark(name)
    one, two = (seconds(lambda n=n: dz.render(view, (1920, 1080), threads=n), 5) for n in (1, 2))
    figure(f"speed of two threads against one, {name}", one / two, "×")


def test_limit(figure, seconds):
    view = views.dive("1e50", 2, "morph")[-1].view()
    for zoom in (1, 4):
        framed = view.replace(zoom=zoom * float(view.zoom))
        low, high = (seconds(lambda n=n, v=framed: dz.render(v.replace(iterations=n), SIZE)) for n in (10**7, 10**10))
        figure(f"time with a limit of 1e10 against 1e7, minibrot at {zoom}× its frame", high / low, "×")


def test_power(figure, seconds):
    framed = [views.dive("1e40", 1, "morph", power)[-1].view() for power in (2, 3)]
    square, cube = (seconds(lambda view=view: dz.render(view, SIZE)) for view in framed)
    figure("time of power 3 against power 2, framed minibrot", cube / square, "×")


def test_ten_times_the_pixels(figure, seconds):
    view = views.landmark("julia-1e30")
    small, large = (lambda size=size: dz.render(view, size) for size in (SIZE, (4048, 2277)))
    figure("ten times the pixels: time", seconds(large) / seconds(small), "×")
    figure("ten times the pixels: memory", peak_bytes(large) / peak_bytes(small), "×")


def test_ten_times_the_period(figure, seconds):
    """Just past the cusp the orbit is π/√ε steps long, and every step goes into the table."""
    short, long = (lambda e=e: dz.render(dz.View("0.25" + "0" * (e - 3) + "1", 0, "1e100"), (16, 9)) for e in (10, 12))
    figure("ten times the orbit: time", seconds(long) / seconds(short), "×")
    figure("ten times the orbit: memory", peak_bytes(long) / peak_bytes(short), "×")
    figure("orbit and table", peak_bytes(long) / long().stats.orbit_length, " bytes an iteration")


@kernel
def multiply_adds(rounds, seed):
    a, b, c, d, e, f = (
        broadcast(seed),
        broadcast(seed + 1),
        broadcast(seed + 2),
        broadcast(seed + 3),
        broadcast(seed + 4),
        broadcast(seed + 5),
    )
    for _ in range(rounds):
        a, b, c = muladd(a, 0.5, seed), muladd(b, 0.5, seed), muladd(c, 0.5, seed)
        d, e, f = muladd(d, 0.5, seed), muladd(e, 0.5, seed), muladd(f, 0.5, seed)
    return total(a + b + c + d + e + f)


def test_against_the_peak_rate(figure, seconds):
    """A plain step needs 10 multiplications: 3 for z, 4 for its derivative, 3 for the tests."""
    rounds, view = 30_000_000, dz.View("0.2501", "1.6e-6", "1e9", iterations=10**6)
    assert np.isfinite(multiply_adds(1, 1.0))
    peak = 6 * WIDTH * rounds / seconds(lambda: multiply_adds(rounds, 1.0))
    rate = dz.render(view, (640, 360), threads=1).stats.steps / seconds(lambda: dz.render(view, (640, 360), threads=1))
    figure("peak of one core", peak / 1e9, " G multiply-adds a second")
    figure("plain steps on one core", rate / 1e9, " G a second")
    figure("share of the peak", 1000 * rate / peak, "%")


def test_start_up(figure, seconds, tmp_path):
    def run(*arguments):
        environment = os.environ | {"DEEPZOOM_CACHE_DIR": str(tmp_path)}
        subprocess.run([sys.executable, "-m", "deepzoom", *arguments], env=environment, check=True, capture_output=True)

    render = ["render", "--im", "1", "--zoom", "1e50", "--size", "320x180", "-o", str(tmp_path / "a.png")]
    figure("first render, with compilation", seconds(lambda: run(*render), 1), " s")
    figure("small render, whole process", seconds(lambda: run(*render)), " s")
    figure("--help", seconds(lambda: run("--help")), " s")


def test_dives(figure, seconds):
    for depth, count in (("1e100", 5), ("1e1000", 1)):
        times = [seconds(lambda depth=depth, seed=seed: dz.dive(depth, seed=seed), 1) for seed in range(count)]
        figure(f"a dive to {depth}, slowest of {count}", max(times), " s")


def test_poster(figure, tmp_path):
    place = ["--re", "-0.7453", "--im", "0.1127", "--zoom", "600"]
    figure(
        "peak memory of a 20000×20000 PNG",
        peak_megabytes("render", *place, "--size", "20000x20000", "-o", tmp_path / "a.png"),
        " MB",
    )
