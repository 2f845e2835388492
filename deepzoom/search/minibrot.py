"""A component that has been located."""

import dataclasses
import math
import warnings
from dataclasses import dataclass, field

import gmpy2

from deepzoom.dynamics import is_cardioid
from deepzoom.dynamics.core import (
    LONG_PERIOD,
    is_clearly_cardioid,
    is_long_cardioid,
    scales,
    scales_from,
    solve_nucleus,
)
from deepzoom.errors import DeepZoomWarning
from deepzoom.support import checks
from deepzoom.support.bignum import Complex, Float, log2, to_text
from deepzoom.view import View, log2_of, widened

_DIGITS_LOG2 = -80  # of a view's radius: what the text of its centre resolves


def view_at(centre: Complex, radius: Float, power: int, rotate: float = 0.0) -> View:
    """The view whose half height is `radius`, with as many digits as it needs."""
    resolution = log2(radius) + _DIGITS_LOG2
    with gmpy2.context(precision=64):
        zoom = to_text(2 / radius, 1 - log2(radius) - 30)
    return View(to_text(centre.real, resolution), to_text(centre.imag, resolution), zoom, rotate, power)


def centre_and_radius(view: View) -> tuple[Complex, Float]:
    with gmpy2.context(precision=64):
        radius = 2 / gmpy2.mpfr(view.zoom)
    with gmpy2.context(precision=max(math.ceil(-log2(radius)), 0) + 256):
        return gmpy2.mpc(gmpy2.mpfr(view.re), gmpy2.mpfr(view.im)), radius


def moved_view(view: View, depth: float, rotate: float, shift: complex, exponent: int) -> View:
    """With a zoom of 2^depth, and its centre moved by shift·2^exponent."""
    centre, _ = centre_and_radius(view)
    with gmpy2.context(precision=64):
        radius = gmpy2.exp2(1 - depth)
    with gmpy2.context(precision=centre.precision[0]):
        moved = view_at(centre + gmpy2.mpc(shift) * gmpy2.exp2(exponent), radius, view.power)
    changes = {} if depth == log2_of(view.zoom) else {"zoom": moved.zoom}
    with warnings.catch_warnings(action="ignore", category=DeepZoomWarning):  # its digits were weighed before
        return view.replace(rotate=rotate, **changes, **({"re": moved.re, "im": moved.im} if shift else {}))


@dataclass(frozen=True, kw_only=True)
class Minibrot:
    """A hyperbolic component: a small copy of the set or, if not `is_cardioid`, a disc on one.

    Attributes:
        nucleus: gmpy2.mpc, with enough digits to place it well within the component.
        period, power: Of its cycle, and of the map.
        size: The Hunt–Ott estimate, gmpy2.mpc: `nucleus + size·C` maps the whole set onto this one.
        atom_domain: The radius within which this period dominates.
        landmark: For a stop of a dive: the view worth lingering at on the way to this minibrot.
        seen_from: The view that it was found from, whose mirror and stretch its own views keep.

    >>> airplane = dz.find_minibrot(dz.View(re="-1.75", zoom=100))
    >>> print(f"{airplane.nucleus.real:.6f}", airplane.is_cardioid)
    -1.754878 True
    """

    nucleus: Complex = field(repr=False)
    period: int
    size: Complex
    atom_domain: Float
    power: int = 2
    landmark: View | None = field(default=None, repr=False)
    seen_from: View | None = field(default=None, repr=False, compare=False)

    @property
    def angle(self) -> float:
        """The rotation that shows it upright, in degrees: the smallest, where symmetry gives several."""
        with gmpy2.context(precision=64):
            return math.remainder(math.degrees(gmpy2.phase(self.size)), 360 / (self.power - 1)) + 0.0

    @property
    def is_cardioid(self) -> bool:
        """Whether it is a true minibrot, rather than a disc."""
        if is_clearly_cardioid(self.size, self.atom_domain, self.power):
            return True
        if self.period > LONG_PERIOD:
            return is_long_cardioid(self.nucleus, self.period, self.power)
        return is_cardioid(self.nucleus, self.period, power=self.power)

    def view(self, size: tuple[int, int] = (1280, 720)) -> View:
        """The view that shows it upright and whole in a picture of this `size`, as `View()` shows the whole set.

        >>> dz.find_minibrot(dz.View(re="-1.75", zoom=100)).view().re[:9]
        '-1.754877'
        """
        with gmpy2.context(precision=64):
            return widened(self._framing(2 * abs(self.size)), checks.size(size))

    def _framing(self, radius: Float, rotate: float | None = None) -> View:
        """A view on its nucleus, by default turned as `view()` is."""
        rotate = round(self.angle if rotate is None else rotate, 9)
        view = view_at(self.nucleus, radius, self.power, rotate)
        start = self.seen_from
        if start is None:
            return view
        return view.replace(reflect=start.reflect, stretch=start.stretch, stretch_angle=start.stretch_angle)


def as_stop(minibrot: Minibrot, start: View, radius: Float, rotate: float | None = None) -> Minibrot:
    """With a landmark of this half height, in a dive from `start`."""
    minibrot = dataclasses.replace(minibrot, seen_from=start)
    return dataclasses.replace(minibrot, landmark=minibrot._framing(radius, rotate))


def locate(guess: Complex, period: int, power: int) -> Minibrot:
    """Refine a guess at a nucleus, and measure its component."""
    nucleus, back = solve_nucleus(guess, period, power, 128, 128)
    with gmpy2.context(precision=nucleus.precision[0] + 32):
        if back.d_dz is None:
            measured = scales(nucleus, period, power)
        else:
            measured = scales_from(back.d_dc, back.d_dz, back.nearest, power)
    with gmpy2.context(precision=53):
        return Minibrot(nucleus=nucleus, period=period, size=+measured.size, atom_domain=+measured.domain, power=power)
