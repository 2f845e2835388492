"""Render a view."""

import dataclasses
import functools
from typing import Any

from deepzoom.arrays import FieldArrays
from deepzoom.engine import BlankCheck, RenderOptions, flat_scene, warn_of_undecided
from deepzoom.field.result import Field, with_source
from deepzoom.formats import Location
from deepzoom.support import checks
from deepzoom.support.options import AsKeywords
from deepzoom.support.watching import watched
from deepzoom.view import View, check_view

_FIELD_BYTES, _EXTRA_BYTES = 24, 64  # a pixel


def _with_extras(view: View, options: RenderOptions, **extras: Any) -> FieldArrays:
    with flat_scene(view, dataclasses.replace(options, **extras)) as scene:
        return scene.field()


@watched
@AsKeywords(RenderOptions)
def render(view: View | Location, options: RenderOptions) -> Field:
    """Compute the escape time and distance of every pixel of a view, as a `Field`.

    Warns if the iteration limit leaves pixels undecided, or if there is nothing to see.

    Args:
        view: Where to look: a view or a location.
        size: (width, height) in pixels.
        threads: How many to use; by default, every core.
        scheduler: A Dask scheduler's address or client, to run on. The result is the same.
        reference: What `reference` returned for a view nearby, to save computing an orbit.
        atoms: Add the atom period of each pixel.
        interior: Add the period and distance inside the set.
        phase: Add the angle at which each orbit escapes, which stripes and field lines need.
        tolerance: For study: how far one skip may move a pixel, in pixels (default 1e-5). 0 turns skips off.
        bits: For study: hold the reference orbit to so many bits after the point, whether or not they are enough.

    >>> dz.render(dz.View(re=0, im=1, zoom="1e100"), (64, 36)).escape_time.shape
    (36, 64)
    """
    view = check_view(view, options.size)
    width, height = options.size
    has_extras = options.atoms or options.interior
    checks.memory(f"a field of {width}x{height}", width * height * (_FIELD_BYTES + _EXTRA_BYTES * has_extras))
    with flat_scene(view, options) as scene:
        arrays = scene.field()
    warn_of_undecided(arrays.undecided, scene.grid.count, arrays.iterations, view.iterations is None)
    (blank_check := BlankCheck()).add(arrays)
    blank_check.warn(scene)
    local = dataclasses.replace(options, scheduler=None, reference=None)  # a field outlives those
    return with_source(Field(**vars(arrays), stats=scene.stats), functools.partial(_with_extras, view, local))
