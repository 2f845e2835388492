"""Views that gestures lead to. A point of a picture is in half heights from its middle, with y up."""

import cmath
import math

import gmpy2

from deepzoom.engine import Transform
from deepzoom.errors import InputError
from deepzoom.search import Minibrot, centre_and_radius
from deepzoom.support import checks
from deepzoom.support.bignum import Complex, Float, log2, to_text
from deepzoom.view import View, log2_of

_PLACED_LOG2 = -32  # of a half height: what the text of a centre resolves
_ZOOM_BITS, _ANGLE_DECIMALS = 32, 7
_WIDEST_LOG2 = -3  # the least zoom that a gesture reaches
_DOMAIN_MARGIN = 1.5


def point_of(view: View, place: complex) -> Complex:
    centre, radius = centre_and_radius(view)
    with gmpy2.context(precision=centre.precision[0]):
        return centre + complex(Transform.of(view)(place)) * radius


def _zoom_text(radius: Float) -> str:
    with gmpy2.context(precision=64):
        return to_text(2 / radius, 1 - log2(radius) - _ZOOM_BITS)


def _turned(degrees: float, by: float) -> float:
    return round(math.remainder(degrees + by, 360), _ANGLE_DECIMALS) if by else degrees


def moved(view: View, scale: complex, shift: complex) -> View:
    """The view whose point p is this one's scale·p + shift."""
    if not scale:
        raise InputError("a gesture cannot shrink the view to a point")
    with gmpy2.context(precision=64):
        radius = centre_and_radius(view)[1] * min(abs(scale), max(2 ** min(log2_of(view.zoom) - _WIDEST_LOG2, 99), 1))
    turn = math.degrees(cmath.phase(scale)) * (-1 if view.reflect else 1)
    changes: dict[str, object] = {"rotate": _turned(view.rotate, turn)}
    if view.stretch != 1:
        changes["stretch_angle"] = _turned(view.stretch_angle, -turn)
    if not math.isclose(abs(scale), 1, rel_tol=1e-12):
        changes["zoom"] = _zoom_text(radius)
    if shift:  # otherwise the centre keeps every digit, so that a minibrot there can be come back to
        centre = point_of(view, shift)
        resolution = log2(radius) + _PLACED_LOG2
        changes |= {"re": to_text(centre.real, resolution), "im": to_text(centre.imag, resolution)}
    return view.replace(**changes)


def towards(view: View, minibrot: Minibrot, share: float | None, size: tuple[int, int]) -> View:
    """On a minibrot, that share of the way to it in log zoom; upright at 1. None frames its atom domain."""
    framed = minibrot.view(size).replace(reflect=view.reflect, stretch=view.stretch, stretch_angle=view.stretch_angle)
    if share == 1:
        return framed
    with gmpy2.context(precision=64):
        here = centre_and_radius(view)[1]
        there = centre_and_radius(framed)[1]
        radius = _DOMAIN_MARGIN * minibrot.atom_domain if share is None else here * (there / here) ** share
        return framed.replace(zoom=checks.zoom("zoom", _zoom_text(min(radius, max(here, 2)))), rotate=view.rotate)
