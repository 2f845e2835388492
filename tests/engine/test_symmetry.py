"""Sectors that stand for a whole picture."""

import dataclasses

import gmpy2
import numpy as np
import pytest
from truth import assert_right, near_misiurewicz

import deepzoom as dz
from deepzoom.engine import Scene, Setup, Stats, Transform, flat_grid, reference_for, ring_grid
from deepzoom.engine.running.symmetry import sector_of


@pytest.mark.parametrize("size", [(31, 21), (32, 18)])
@pytest.mark.parametrize(("nudge", "repeats"), [(0, 2), (0.01, 1)])
def test_a_picture_on_a_nucleus_is_half_computed(size, nudge, repeats):
    minibrot = dz.find_minibrot(near_misiurewicz(2, 40))
    with gmpy2.context(precision=600):
        view = minibrot.view().replace(zoom="1e58", re=minibrot.nucleus.real + nudge * gmpy2.mpfr("1e-59"))
    scene = Scene(view, flat_grid(view, size), Setup(1))
    assert sector_of(scene.plan, scene.grid, 1e-4).repeats == repeats
    assert_right(dz.render(view, size), pixels=20, limit=3000)


@pytest.mark.parametrize(("power", "reflect", "most"), [(2, False, 8), (2, True, 8), (3, False, 9)])
def test_rings_all_the_way_to_a_minibrot(power, reflect, most):
    view = dz.find_minibrot(near_misiurewicz(power, 60)).view().replace(reflect=reflect, iterations=20_000)
    reference, seen = reference_for(view, flat_grid(view, (64, 64)), Stats()), set()
    for index in range(190, int(gmpy2.log2(gmpy2.mpfr(view.zoom))) + 2, 2):
        grid = ring_grid(1.0, -index, (72, 3), Transform.of(view))
        scene = Scene(view, grid, Setup(1), reference)
        seen.add(sector_of(scene.plan, grid, 1e-4).repeats)
        folded, plain = scene.field(), scene.field(dataclasses.replace(grid, layout=""))
        clear = plain.distance > 0.01
        assert (abs(folded.escape_time[clear] - plain.escape_time[clear]) * plain.distance[clear] < 1e-3).all()
        assert (abs(np.exp(1j * folded.direction) - np.exp(1j * plain.direction))[clear] < 0.02).all()
    assert {1, power, most} <= seen
