"""A few samples of every octave of a zoom. Its colours are paced by them, and its cost is judged."""

import math
from dataclasses import dataclass

import numpy as np

from deepzoom.engine import Scene, Setup, warn_if_a_dot, warn_of_lost_edge
from deepzoom.formats import COST_IN_FIRST_SURVEYS, WorkFolder
from deepzoom.support import progress, workers
from deepzoom.video.making.layout import Layout
from deepzoom.video.making.sampling import Source, in_own_samples, strip_grid
from deepzoom.video.making.strips import Strips
from deepzoom.view import View, log2_of

_SIZE, _KEPT_EVERY = (192, 16), 5
_EDGE_IN_SIGHT = 0.5  # of a ring's radius


@dataclass(frozen=True)
class Survey:
    """A row for each strip from 0."""

    times: np.ndarray
    distances: np.ndarray  # in radii
    cost: np.ndarray  # for one sample, in plain steps


def _octave(source: Source, index: int) -> tuple[np.ndarray, np.ndarray, float]:
    grid = strip_grid(source.view, index, _SIZE)
    with progress.only_notes():
        scene = Scene(source.view, grid, Setup(1), source.reference)
        field = in_own_samples(scene.field(), grid.row_scales[:, None])
    distances = field.distance.ravel()[::_KEPT_EVERY] * (math.tau / _SIZE[0])
    return field.escape_time.ravel()[::_KEPT_EVERY].copy(), distances, scene.stats.cost / grid.count


def survey_of(depth: float, layout: Layout, strips: Strips, folder: WorkFolder | None, pool: workers.Pool) -> Survey:
    count = max(math.floor(layout.corner(depth)) + 4, 0)
    if folder and (kept := folder.get(f"survey-{count}", "times", "distances")):
        return Survey(kept["times"], kept["distances"], kept.get("cost", np.full(count, COST_IN_FIRST_SURVEYS)))
    octaves = []
    with progress.stage("Survey", count) as advance:
        for result in [pool.submit(_octave, strips.source, index) for index in range(count)]:
            octaves.append(result())
            advance(len(octaves))
    survey = Survey(*(np.array([octave[part] for octave in octaves]) for part in range(3)))
    if folder:
        folder.put(f"survey-{count}", **vars(survey))
    return survey


def warn_if_empty(survey: Survey, view: View, layout: Layout, depth: float, shows_interior: bool) -> None:
    """The set is connected, so once a ring round the centre misses its edge, all smaller rings do."""
    if (depth <= log2_of(view.zoom) + 1 and warn_if_a_dot(view)) or not len(survey.times):
        return
    is_outside = np.isfinite(survey.times)
    has_edge = (is_outside & (survey.distances < _EDGE_IN_SIGHT)).any(axis=1)
    last = int(np.flatnonzero(has_edge).max(initial=-1))
    is_inside = not is_outside[-1].any()
    if last + 1 < min(layout.corner(depth), len(has_edge) - 1) and not (is_inside and shows_interior):
        warn_of_lost_edge(view, last - layout.corner(0) + 1, is_inside, "the end of the film")
