"""Whatever a film or a file may lead to, as a location."""

from collections.abc import Sequence
from typing import TypeGuard

import gmpy2

from deepzoom.errors import InputError
from deepzoom.formats import Location, write_location
from deepzoom.search.minibrot import Minibrot, centre_and_radius, view_at
from deepzoom.support.bignum import log2, to_text
from deepzoom.support.files import PathLike
from deepzoom.support.keywords import with_checked_keywords
from deepzoom.view import View, zoomed

_SIZE_BITS, _CENTRE_DECIMALS = 30, 4
_LONGEST_STOP = 1.6  # against its breadth

Destination = View | Location | Minibrot | Sequence[Minibrot]  # the last is a dive


def is_dive(target: object) -> TypeGuard[Sequence[Minibrot]]:
    return isinstance(target, Sequence) and bool(target) and all(isinstance(stop, Minibrot) for stop in target)


def _seen_from(last: Minibrot, landmark: View) -> complex:
    centre, radius = centre_and_radius(landmark)
    with gmpy2.context(precision=53):
        offset = complex((centre - last.nucleus) / radius)
    return complex(round(offset.real, _CENTRE_DECIMALS), round(offset.imag, _CENTRE_DECIMALS))


def landmarks_of(location: Location) -> list[View]:
    """The views of a dive's stops. Where their own centres were not kept, they have that of its end."""
    centre, _ = centre_and_radius(location.view)
    view = location.view
    views = [view.replace(zoom=zoom, rotate=rotate) for zoom, rotate in location.stops]
    for index, offset in enumerate(location.centres[: len(views)]):
        radius = centre_and_radius(views[index])[1]
        with gmpy2.context(precision=centre.precision[0]):
            moved = view_at(centre + offset * radius, radius, view.power)
        views[index] = views[index].replace(re=moved.re, im=moved.im)
    return views


def stop_framing(size: tuple[int, int]) -> tuple[float, float]:
    """The factor of zoom, and the turn in degrees, that suit a stop to a picture of this size.

    A stop's shape lies across a 16:9 frame and fills its height. In an upright picture it is turned to lie down it.
    """
    width, height = size
    across, along = (height, width) if width >= height else (width, height)
    return min(across, along / _LONGEST_STOP) / height, 0.0 if width >= height else 90.0


def fitted_stop(landmark: View, size: tuple[int, int]) -> View:
    factor, turn = stop_framing(size)
    return landmark if (factor, turn) == (1, 0) else zoomed(landmark, factor).replace(rotate=landmark.rotate + turn)


def location_of(target: Destination) -> Location:
    """The `Location` of a `target`: a view, a minibrot, or the last minibrot of a dive with the stops on the way.

    >>> dz.location_of(dz.find_minibrot(dz.View(re="-1.75", zoom=100))).facts["period"]
    3
    """
    if isinstance(target, Location):
        return target
    if isinstance(target, View):
        return Location(target)
    path = [target] if isinstance(target, Minibrot) else target
    if not is_dive(path):
        raise InputError(f"target must be a View, a Location, a Minibrot or a dive, not {type(target).__name__}")
    last = path[-1]
    view = path[-1].view()
    with gmpy2.context(precision=53):
        size = to_text(abs(last.size), log2(last.size) - _SIZE_BITS)
    measures = {"period": last.period, "size": size, "angle": view.rotate}
    landmarks = [stop.landmark for stop in path if stop.landmark]
    return Location(
        view,
        stops=tuple((landmark.zoom, landmark.rotate) for landmark in landmarks),
        centres=tuple(_seen_from(last, landmark) for landmark in landmarks),
        minibrot=measures,
        facts={"re": view.re, "im": view.im, **measures, "shape": "cardioid" if last.is_cardioid else "disc"},
    )


@with_checked_keywords
def save_location(target: Destination, path: PathLike) -> None:
    """As `save_view`, with all else that the format can hold: our `.toml` keeps a dive's stops.

    Args:
        target: A view, a location, a minibrot or a dive.
        path: The file.

    >>> dz.save_location(dz.dive("1e6"), "dive.toml")
    """
    write_location(location_of(target), path)
