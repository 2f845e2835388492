"""Pixels that start from their tile's seed."""

import numpy as np
import pytest
from truth import assert_right, near_misiurewicz

import deepzoom as dz
from deepzoom.engine import Scene, Setup, flat_grid

SIZE = (320, 180)


@pytest.fixture(params=range(6))
def view(request, dive):
    return [
        lambda: dz.View("-0.7453", "0.1127", 6000, 25),
        lambda: near_misiurewicz(2, 400).replace(reflect=True, stretch=1.3),
        lambda: near_misiurewicz(5, 40),
        lambda: dive("1e30")[-1].landmark,
        lambda: dive("1e30")[-1].view(),
        lambda: dive("1e30", 3)[-1].landmark,
    ][request.param]()


def test_every_pixel_is_as_if_it_had_started_from_0(view):
    grid = flat_grid(view, SIZE)
    shared, alone = Scene(view, grid, Setup(2)), Scene(view, grid, Setup(2))
    seeded, plain = shared.field(), alone.field(grid.points(np.arange(grid.count)))
    assert shared.stats.cost < (1.05 if np.isinf(seeded.escape_time).any() else 1) * alone.stats.cost
    clear = (plain.distance[0] > 0.01) & (plain.distance[0] < 1000)
    time, distance = seeded.escape_time.ravel()[clear], seeded.distance.ravel()[clear]
    assert (abs(time - plain.escape_time[0, clear]) * distance).max() < 1e-3
    assert distance == pytest.approx(plain.distance[0, clear], rel=0.02)


def test_against_direct_iteration():
    assert_right(dz.render(near_misiurewicz(2, 60), SIZE), pixels=25)


def test_bands_have_the_same_seeds(view):
    scene = Scene(view.replace(iterations=10**6), flat_grid(view, SIZE), Setup(2))
    thirds, halves = (
        [scene.field(scene.grid.rows(slice(top, top + rows))) for top in range(0, 180, rows)] for rows in (61, 90)
    )
    assert np.array_equal(*(np.vstack([band.escape_time for band in bands]) for bands in (thirds, halves)))
