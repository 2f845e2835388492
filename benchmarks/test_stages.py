"""Each stage of a render, timed alone."""

import math

import pytest
import views
from views import SIZE

import deepzoom as dz
from deepzoom import dynamics
from deepzoom.engine import Scene, Setup, reference_for
from deepzoom.engine.grid import flat_grid
from deepzoom.engine.plan import make_plan
from deepzoom.engine.stats import Stats
from deepzoom.orbit import Goal, walk_orbit
from deepzoom.support.workers import thread_count

pytestmark = [
    pytest.mark.filterwarnings("ignore:.*undecided"),
    pytest.mark.benchmark(min_rounds=3, max_time=0.5, warmup=True, warmup_iterations=1),
]


@pytest.fixture(scope="module")
def deep():
    return views.dive(*views.DIVES["morph-1e350"])[-1]


def test_orbit(benchmark, deep):
    benchmark(walk_orbit, Goal(deep.nucleus, 2, -deep.nucleus.precision[0], -math.inf, deep.period))


def test_newton(benchmark, deep):
    benchmark(dynamics.nucleus, (deep.landmark.re, deep.landmark.im), deep.period)


def test_table(benchmark, deep):
    grid = flat_grid(deep.landmark, SIZE)
    benchmark(make_plan, reference_for(deep.landmark, grid, Stats()), grid)


@pytest.mark.parametrize("name", list(views.DIVES)[:-1])
def test_pixels(benchmark, name):
    view = views.landmark(name)
    benchmark(Scene(view, flat_grid(view, SIZE), Setup(thread_count(None))).field)


def test_minibrot_with_its_interior(benchmark):
    benchmark(dz.render, views.dive("1e100")[-1].view(), SIZE)


@pytest.mark.parametrize("power", [2, 3, 8])
def test_powers(benchmark, power):
    benchmark(dz.render, views.dive("1e40", 1, "morph", power)[-1].landmark, SIZE)
