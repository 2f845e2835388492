"""A place in the plane and how to look at it."""

import copy
import dataclasses
import decimal
import math
import os
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, SupportsFloat

from deepzoom.errors import InputError, warn
from deepzoom.support import checks
from deepzoom.support.keywords import check_keywords, with_checked_keywords

Real = str | SupportsFloat  # decimal text, int, float, Decimal or gmpy2.mpfr

_MARGIN = 1.1  # round a minibrot


@dataclass(frozen=True, init=False)
class View:
    """A centre, a zoom and a rotation on the set of `z → z^power + c`. `View()` shows the whole set.

    Args:
        re, im: The centre. Im points up. Like the zoom, they are kept as decimal text with every digit.
        zoom: At zoom 1 the view is 4 units high.
        rotate: Turns the frame anticlockwise, in degrees.
        power: From 2.
        iterations: The limit. None lets the renderer choose it.
        reflect: Before the frame is turned, mirror it top to bottom.
        stretch, stretch_angle: And then make it so many times longer along that angle, and as many shorter across it.

    >>> dz.View("-0.75", "0.1", "10^30").zoom
    '1e30'
    """

    re: str
    im: str
    zoom: str
    rotate: float
    power: int
    iterations: int | None
    reflect: bool
    stretch: float
    stretch_angle: float

    @with_checked_keywords
    def __init__(
        self,
        re: Real = "0",
        im: Real = "0",
        zoom: Real = "1",
        rotate: Real = 0.0,
        power: Real = 2,
        iterations: Real | None = None,
        *,
        reflect: bool = False,
        stretch: Real = 1.0,
        stretch_angle: Real = 0.0,
    ) -> None:
        if iterations is not None:
            iterations = checks.integer("iterations", iterations, 1, checks.MAX_ITERATIONS)
        self.__dict__.update(
            re=checks.coordinate("re", re),
            im=checks.coordinate("im", im),
            zoom=checks.zoom("zoom", zoom),
            rotate=checks.between("rotate", rotate, -1e8, 1e8),
            power=checks.power(power),
            iterations=iterations,
            reflect=checks.flag("reflect", reflect),
            stretch=checks.between("stretch", stretch, 1e-6, 1e6),
            stretch_angle=checks.between("stretch_angle", stretch_angle, -1e8, 1e8),
        )
        for name, given in (("re", re), ("im", im)):
            _warn_if_coarse(name, given, self.zoom)

    def replace(self, **changes: Any) -> "View":
        """A copy with the fields in `changes` changed.

        >>> dz.View().replace(power=3).power
        3
        """
        check_keywords("View.replace", changes, vars(self))
        if changes.keys() & {"re", "im", "zoom"}:
            return dataclasses.replace(self, **changes)
        return _with_zoom(dataclasses.replace(self, zoom="1", **changes), self.zoom)

    @with_checked_keywords
    def framed(
        self, *, radius: Real | None = None, width: Real | None = None, size: tuple[int, int] = (1280, 720)
    ) -> "View":
        """A copy whose zoom is set by a length in the plane.

        Args:
            radius: Half its height.
            width: Or its width, in a picture of this `size`.

        >>> dz.View().framed(radius="1e-20").zoom
        '2e20'
        """
        if (radius is None) == (width is None):
            raise InputError("give a radius or a width, and not both")
        if width is None:
            return self.replace(zoom=checks.zoom_for("radius", radius, 2))
        return self.replace(zoom=checks.zoom_for("width", width, 4 * Fraction(*checks.size(size))))

    @classmethod
    def whole_set(cls, size: tuple[int, int] = (1280, 720), power: Real = 2) -> "View":
        """All the set of this `power`, in a picture of this `size`. Unless that is upright, it is `View()`.

        >>> dz.View.whole_set((1080, 1920)).re
        '-0.75'
        """
        view = cls(power=power)
        width, height = checks.size(size)
        if width >= height:
            return view
        return view.replace(re="-0.75" if view.power == 2 else "0").framed(width=3, size=size)


def _warn_if_coarse(name: str, given: Real, zoom: str) -> None:
    """A few digits are taken as exact, like −2 or 0.25. Many, but too few for the zoom, look cut short."""
    _, digits, exponent = checks.number(name, given).as_tuple()
    decimals = -int(exponent)
    depth = Decimal(zoom).adjusted()
    if isinstance(given, float) and len(digits) >= 15 and decimals < depth + 3:
        cause = f"{name} is a float, which is too coarse for a zoom of 1e{depth}; give it as a string"
    elif len(digits) >= 7 and decimals < depth - 2:
        cause = f"{name} has {decimals} decimals, but a zoom of 1e{depth} needs about {depth + 3}"
    else:
        return
    warn(cause)


def zoomed(view: View, factor: float) -> View:
    """The same centre, so many times closer."""
    with decimal.localcontext(checks.EXACT, prec=12):
        return _with_zoom(view, checks.zoom("zoom", Decimal(view.zoom) * Decimal(factor)))


def widened(view: View, size: tuple[int, int]) -> View:
    """A minibrot's own view, from as much further off as a narrow picture needs to show it whole."""
    reach = _MARGIN * 2 ** (1 / (view.power - 1))  # from its nucleus, in its sizes; the view's half height is 2
    factor = 2 * size[0] / size[1] / reach
    return zoomed(view, factor) if factor < 1 else view


def _with_zoom(view: View, zoom: str) -> View:
    """Without weighing its digits again: that was done when it was made, with final zeros that it no longer has."""
    changed = copy.copy(view)
    changed.__dict__["zoom"] = zoom
    return changed


class HasView(Protocol):
    """A location, which is of a later layer."""

    @property
    def view(self) -> View: ...

    def fitted(self, size: tuple[int, int]) -> "HasView": ...


def check_view(view: View | HasView, size: tuple[int, int] | None = None) -> View:
    """From a view, or from a location as it would be shown at that size."""
    if not isinstance(view, View) and hasattr(view, "fitted"):
        return (view.fitted(size) if size else view).view
    if not isinstance(view, View):
        advice = "; use its view()" if callable(getattr(view, "view", None)) else ""
        advice = "; read a file with load_location" if isinstance(view, str | os.PathLike) else advice
        raise InputError(f"a View is needed, not {type(view).__name__}{advice}")
    return view


def log2_of(text: str) -> float:
    """log₂ of a positive decimal number of any size."""
    value = Decimal(text)
    exponent = value.adjusted()
    return math.log2(float(value.scaleb(-exponent, checks.EXACT))) + exponent * math.log2(10)
