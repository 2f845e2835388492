"""The values at any points, not only at pixels."""

import contextlib
import dataclasses
import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from deepzoom.arrays import PointValues
from deepzoom.engine import (
    TOLERANCE,
    Grid,
    Reference,
    Scene,
    Setup,
    Stats,
    Transform,
    check_reference,
    flat_grid,
    pixel_size,
    reference_for,
    warn_of_undecided,
)
from deepzoom.errors import InputError
from deepzoom.formats import Location
from deepzoom.support import checks, workers
from deepzoom.support.watching import watched
from deepzoom.view import View, check_view

_FEWEST_PIXELS = 512  # across a group of points: it is at least as exact as a picture of that size
_FINEST = 2.0**-24  # of a group's distance from the centre: a double resolves pixels no finer as exactly
_INNER, _CROWDED, _NEAREST = 1 / 32, 8, 0.01  # of a group's radius; of its mean density there; of a pixel
_FEWEST_TILED = 40_000
_LOOKED_AT = 2000  # neighbours, for their usual spacing
_LEAST_TOLERANCE = 1e-11
_LARGEST, _SMALLEST = 1e100, 1e-280
_BYTES = 80  # for a point
_ARRAYS = {"escape_time": np.float64, "distance": np.float64, "direction": np.float32, "phase": np.float32}


@dataclass(frozen=True)
class _Group:
    """Points of one scale."""

    indices: np.ndarray | slice
    grid: Grid
    unit: float  # of its pixel, in those of the offsets
    tolerance: float


def _group(view: View, indices: np.ndarray | slice, offsets: np.ndarray, radius: float) -> _Group:
    extent = max(np.ptp(offsets.real), np.ptp(offsets.imag))
    pixel = max(extent / max(math.sqrt(len(offsets)), _FEWEST_PIXELS), _FINEST * radius)
    some = np.arange(0, len(offsets) - 1, len(offsets) // _LOOKED_AT + 1)
    gaps = abs(offsets[some + 1] - offsets[some])
    spacing = float(np.median(gaps[gaps > 0])) if gaps.any() else pixel
    # Offsets are in half heights, which are the pixels of a picture 2 high.
    mantissa, exponent = pixel_size(view, 2)
    own, shift = math.frexp(mantissa * pixel)
    scale = own / pixel
    grid = Grid(
        offsets * scale, np.ones(1), np.zeros(1, complex), exponent + shift, own, radius * scale, Transform(), False
    )
    return _Group(indices, grid, pixel, max(TOLERANCE * min(spacing / pixel, 1), _LEAST_TOLERANCE))


def _groups(view: View, offsets: np.ndarray, sizes: np.ndarray) -> Iterator[_Group]:
    """Those that crowd round the centre, as in a projection, are apart from the rest, and have finer pixels."""
    indices: np.ndarray | slice = slice(None)
    while len(offsets):
        radius = float(sizes.max()) or 1.0
        is_inner = (sizes < _INNER * radius) & (sizes > 0)
        inner = sizes[is_inner]
        nearest = _NEAREST * radius / max(math.sqrt(len(sizes)), _FEWEST_PIXELS)
        if len(inner) <= _CROWDED * _INNER**2 * len(sizes) and inner.min(initial=radius) > nearest:
            yield _group(view, indices, offsets, radius)
            return
        indices = np.arange(len(offsets)) if isinstance(indices, slice) else indices
        yield _group(view, indices[~is_inner], offsets[~is_inner], radius)
        indices, offsets, sizes = indices[is_inner], offsets[is_inner], inner


def _checked(offsets: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """With their absolute values."""
    array = np.asarray(offsets)
    if array.dtype.kind not in "iufc":
        raise InputError(f"offsets must be an array of complex numbers, not of {array.dtype}")
    checks.memory(f"a sample of {array.size:,} points", _BYTES * array.size)
    sizes = abs(array := array.astype(complex, copy=False))
    if not sizes.max(initial=0) <= _LARGEST:
        raise InputError(
            f"offsets must be finite and at most {_LARGEST:g}, and {np.sum(~(sizes <= _LARGEST)):,} are not"
        )
    if sizes.min(initial=1) < _SMALLEST and np.any((sizes > 0) & (sizes < _SMALLEST)):
        raise InputError(f"offsets must be 0 or at least {_SMALLEST:g}; for smaller ones, raise the view's zoom")
    return array, sizes


def _references(view: View, groups: list[_Group], given: Reference | None) -> Iterator[Reference]:
    """One that is given must suit the view. Points that are finer than it can serve get one of their own."""
    grids = sorted((group.grid for group in groups), key=lambda grid: grid.log2_spacing)
    own = functools.cache(lambda: reference_for(view, grids[0], Stats()))
    if given:
        check_reference("reference", given).fitted_to(view, flat_grid(view, (2, 2)))
    for group in groups:
        fitted = None
        with contextlib.suppress(InputError):
            fitted = given and given.fitted_to(view, group.grid)
        yield fitted or own()


@watched
def sample(
    view: View | Location, offsets: "ArrayLike", *, reference: Reference | None = None, threads: int | None = None
) -> PointValues:
    """The `PointValues` at c = centre + offsets·2/zoom, about as quickly as so many pixels.

    They are as exact as the pixels of a picture that has the same spacing, and a lone point as one that is 2⁻²⁴
    of its offset wide, or of 1 at the centre. Directions are those of the plane.

    Args:
        view: Its centre, zoom, power and iteration limit count. Its rotation, mirror and stretch do not.
        offsets: Complex, in an array of any shape. The view reaches from −1j to 1j.
        reference: What `reference` returned for a view nearby, to save computing an orbit.
        threads: How many to use; by default, every core.

    >>> import numpy as np
    >>> circle = np.exp(2j * np.pi * np.arange(1000) / 1000)
    >>> values = dz.sample(dz.View(re=0, im=1, zoom="1e50"), circle)
    >>> values.escape_time.shape, bool(np.isfinite(values.escape_time).all())
    ((1000,), True)
    >>> round(float(values.escape_time.min()), 1)
    133.5
    """
    view = check_view(view).replace(rotate=0, reflect=False, stretch=1)
    points, sizes = _checked(offsets)
    setup = Setup(workers.thread_count(threads), phase=True)
    values = {name: np.empty(points.size, kind) for name, kind in _ARRAYS.items()}
    groups = list(_groups(view, points.ravel(), sizes.ravel()))
    undecided = limit = 0
    for group, orbit in zip(groups, _references(view, groups, reference), strict=True):
        scene = Scene(view, group.grid, dataclasses.replace(setup, tolerance=group.tolerance), orbit)
        field = scene.field(tiles=scene.tiles(group.grid) if group.grid.count >= _FEWEST_TILED else None)
        field.distance[:] *= group.unit
        for name in _ARRAYS:
            if len(groups) == 1:  # which saves a copy
                values[name] = getattr(field, name)
            else:
                values[name][group.indices] = getattr(field, name)[0]
        undecided, limit = undecided + field.undecided, max(limit, field.iterations)
    warn_of_undecided(undecided, points.size, limit, view.iterations is None)
    return PointValues(**{name: array.reshape(points.shape) for name, array in values.items()})
