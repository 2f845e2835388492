"""Render a view."""

from deepzoom.engine import BlankCheck, RenderOptions, flat_scene, warn_of_undecided
from deepzoom.field.result import Field
from deepzoom.support import checks
from deepzoom.support.options import AsKeywords
from deepzoom.view import View, check_view

_FIELD_BYTES, _EXTRA_BYTES = 24, 64  # a pixel


@AsKeywords(RenderOptions)
def render(view: View, options: RenderOptions) -> Field:
    """Compute the escape time and distance of every pixel of a view. `size` is (width, height).

    `atoms` adds the atom period of each pixel; `interior`, the period and distance inside the set;
    `phase`, the angle at which each orbit escapes, which stripes and field lines need.
    The work runs on `threads` (default: every core), or on a Dask `scheduler`, given as an address
    or a client; the result is the same. Warns if the iteration limit leaves pixels undecided,
    or if there is nothing to see.

    Two options are for studying precision. `tolerance` is how far one skip may move a pixel, in
    pixels (default 1e-5); 0 turns skipping off. `bits` holds the reference orbit to that many bits
    after the point, whether or not they are enough.
    """
    view = check_view(view)
    width, height = options.size
    has_extras = options.atoms or options.interior
    checks.memory(f"a field of {width}x{height}", width * height * (_FIELD_BYTES + _EXTRA_BYTES * has_extras))
    with flat_scene(view, options) as scene:
        arrays = scene.field()
    warn_of_undecided(arrays.undecided, scene.grid.count, arrays.iterations, view.iterations is None)
    (blank_check := BlankCheck()).add(arrays)
    blank_check.warn(scene)
    return Field(**vars(arrays), stats=scene.stats)
