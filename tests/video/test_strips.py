"""Strips in which some samples are filled in or repeated, against strips in which each is iterated from 0."""

import math

import numpy as np
import pytest
from filming import rgbs
from truth import near_misiurewicz

import deepzoom as dz
from deepzoom.engine import Scene, Setup, Stats, flat_grid, reference_for
from deepzoom.kernels.picture import DISTANCE_SHIFT, FRACTION_BITS
from deepzoom.support.pages import Pages
from deepzoom.video.making import layout
from deepzoom.video.making.flats import Flat, Format
from deepzoom.video.making.sampling import TOLERANCE, Source, compute_strip, in_own_samples, strip_grid


@pytest.mark.parametrize(
    ("view", "index"),
    [
        (dz.View("-0.7453", "0.1127", 1e4), 5),
        (dz.View("-0.1011", "0.9563", 1e4, 30, reflect=True, stretch=1.5), 9),
        (near_misiurewicz(3, 30), 70),
        (None, 170),  # on the way to a minibrot, where it repeats
    ],
)
def test_a_strip_is_right_to_a_small_part_of_a_sample(view, index):
    view, size = view or dz.find_minibrot(near_misiurewicz(2, 30)).view(), (1002, 110)
    reference, grid = reference_for(view, flat_grid(view, (64, 64)), Stats()), strip_grid(view, index, size)
    strip = compute_strip(Source(view, reference, Setup(1, tolerance=TOLERANCE)), (index, size)).samples
    plain = Scene(view, grid, Setup(2), reference).field(grid.points(np.arange(grid.count)))
    plain = in_own_samples(plain, np.repeat(grid.row_scales, size[0]))
    time, distance = strip.packed.time.ravel() + strip.origin, plain.distance[0]
    assert np.mean(np.isinf(time) != np.isinf(plain.escape_time[0])) < 1e-3
    clear = np.isfinite(time) & (distance > 0.1) & (distance < 100)
    shift = abs(time[clear] - plain.escape_time[0, clear]) * distance[clear] * math.log(view.power)
    assert np.quantile(shift, 0.99) < 0.05
    kept = (strip.packed.distance.ravel().astype(np.uint32) << DISTANCE_SHIFT).view(np.float32)
    assert np.quantile(abs(kept[clear] / distance[clear] - 1), 0.95) < 0.1
    turn = np.exp(1j * (strip.packed.direction.ravel() * math.tau / 2**16 - plain.direction[0]))
    assert np.quantile(abs(turn[clear] - 1), 0.95) < 0.1


@pytest.mark.parametrize(
    ("rgb", "planes"),
    [
        ((255, 255, 255), (235, 128, 128)),
        ((0, 0, 0), (16, 128, 128)),
        ((255, 0, 0), (63, 102, 240)),
        ((0, 255, 0), (173, 42, 26)),
    ],
)
def test_the_colour_bars_of_bt709(rgb, planes):
    flat = Flat((2, 2), Format(has_chroma=True))
    flat.put_light(0, np.tile(np.array(rgb) / 255, (2, 2, 1)))
    assert [plane[0, 0] / 2**FRACTION_BITS for plane in flat.arrays] == pytest.approx(planes, abs=0.5)


@pytest.mark.parametrize("options", [{}, {"reverse": True, "flow": 0.2, "motion_blur": 0.5}])
def test_a_large_film_never_looks_at_the_memory_that_it_gave_back(monkeypatch, options):
    def spoil(pages, start, stop):
        spoilt.append(len(pages.array[start : max(start, stop)]))
        pages.array[start : max(start, stop)] = -1

    def frames():
        return rgbs([dz.View(0, 1, 8), dz.View("-0.75", "0.1", 6)], (320, 180), fps=10, duration=8, **options)

    spoilt = []
    monkeypatch.setattr(layout, "_LEAST_LARGE", 0)
    monkeypatch.setattr(Pages, "release", spoil)
    sparing = frames()
    monkeypatch.setattr(Pages, "release", lambda *_: None)
    assert sum(spoilt)
    assert np.array_equal(sparing, frames())


def test_pages_outside_a_release_keep_their_values():
    pages = Pages(2**21, np.int64)
    pages.array[:] = 7
    pages.release(1000, 2**20 + 5)
    assert np.all(np.delete(pages.array, np.s_[1000 : 2**20 + 5]) == 7)
