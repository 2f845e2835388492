"""Render a view."""

from typing import Any

from deepzoom import checks, workers
from deepzoom.engine.cluster import connected
from deepzoom.engine.grid import flat_grid
from deepzoom.engine.limit import warn_of_undecided
from deepzoom.engine.plan import TOLERANCE
from deepzoom.engine.scene import Options, Scene, reference_for
from deepzoom.engine.stats import Stats
from deepzoom.errors import InputError
from deepzoom.field import Field
from deepzoom.view import View, check_view

_FIELD_BYTES, _EXTRA_BYTES = 20, 64  # a pixel


def check_precision(tolerance: float | None, bits: int | None, needs_skips: bool) -> tuple[float, int | None]:
    tolerance = TOLERANCE if tolerance is None else checks.between("tolerance", tolerance, 0, 1000)
    if not tolerance and needs_skips:
        raise InputError("atoms and interior need skips: give a tolerance above 0")
    return tolerance, None if bits is None else checks.integer("bits", bits, 8, 2**24)


def render(
    view: View,
    size: tuple[int, int] = (1280, 720),
    *,
    atoms: bool = False,
    interior: bool = False,
    threads: int | None = None,
    scheduler: Any = None,
    tolerance: float | None = None,
    bits: int | None = None,
) -> Field:
    """Compute the escape time and distance of every pixel of a view. `size` is (width, height).

    `atoms` adds the atom period of each pixel; `interior`, the period and distance inside the set.
    The work runs on `threads` (default: every core), or on a Dask `scheduler`, given as an address
    or a client; the result is the same. Warns if the iteration limit leaves pixels undecided.

    Two options are for studying precision. `tolerance` is how far one skip may move a pixel, in
    pixels (default 1e-5); 0 turns skipping off. `bits` holds the reference orbit to that many bits
    after the point, whether or not they are enough.
    """
    view, (width, height), threads = check_view(view), checks.size(size), workers.thread_count(threads)
    atoms, interior = checks.flag("atoms", atoms), checks.flag("interior", interior)
    checks.memory(f"a field of {width}x{height}", width * height * (_FIELD_BYTES + _EXTRA_BYTES * (atoms or interior)))
    tolerance, bits = check_precision(tolerance, bits, atoms or interior)
    with connected(scheduler) as cluster:
        grid, stats = flat_grid(view, (width, height)), Stats()
        options = Options(threads, atoms, interior, tolerance, cluster)
        field = Scene(view, grid, options, reference_for(view, grid, stats, bits), stats).field()
    warn_of_undecided(field.undecided, grid.count, field.iterations, view.iterations is None)
    return field
