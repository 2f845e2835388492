"""Say so, and why, when a picture has nothing in it."""

import decimal
import math
import warnings
from dataclasses import dataclass
from decimal import Decimal

import gmpy2
import numpy as np

from deepzoom import checks
from deepzoom.arrays import FieldArrays
from deepzoom.bignum import log2
from deepzoom.engine.scene import Scene
from deepzoom.errors import DeepZoomWarning
from deepzoom.orbit import follow
from deepzoom.view import View, log2_of

_DOT_ZOOM = Decimal("0.1")  # the set is then a sixteenth of the picture's height
_FAR, _LEAST_FAR = 0.25, 8  # from the set, as a share of the picture's longer side, and in pixels
_GLANCE = 16  # pixels between those that are looked at first
_LONGEST_QUOTED = 40  # decimals of a centre in a suggested command
_SPARE_DECIMALS = 3


def _warn(message: str) -> None:
    warnings.warn(message, DeepZoomWarning, stacklevel=6)


def warn_if_a_dot(view: View) -> bool:
    if is_dot := Decimal(view.zoom) <= _DOT_ZOOM:
        zoom = checks.zoom_for("radius", view.zoom, 2)
        _warn(f"a zoom of {view.zoom} shows the set as a dot; a radius r is zoom 2/r, so try --zoom {zoom} or --radius")
    return is_dot


def _decimals(view: View) -> int:
    return max(-int(Decimal(part).as_tuple().exponent) for part in (view.re, view.im))


def _find_command(view: View, digits: int) -> str:
    place = "VIEW"
    if digits <= _LONGEST_QUOTED:
        with decimal.localcontext(checks.EXACT):
            re, im = (checks.decimal_text(round(Decimal(part), max(digits, 0) + 4)) for part in (view.re, view.im))
        place = f"--re {re} --im {im}" + f" --power {view.power}" * (view.power != 2)
    return f"deepzoom find {place} --zoom 1e{digits} -o minibrot.toml"


def warn_of_leaving(view: View, log2_zoom: float, is_inside: bool, subject: str) -> None:
    """For a view that is deeper than the zoom at which the edge of the set was last in sight."""
    digits, depth, decimals = math.floor(log2_zoom * math.log10(2)), Decimal(view.zoom).adjusted(), _decimals(view)
    if is_inside:
        message = f"{subject} is inside the set, whose edge is lost from sight at a zoom of about 1e{digits}"
    else:
        message = f"{subject} is featureless: the centre leaves the set at a zoom of about 1e{digits}"
    if 0 < decimals < min(depth, digits + _SPARE_DECIMALS + 1):
        message += f"; its {decimals} decimals are too few digits for this zoom, which needs {depth + _SPARE_DECIMALS}"
    _warn(f"{message}. To find a minibrot nearby: {_find_command(view, digits - 1)}")


@dataclass
class Contents:
    """What the bands of a still have held so far, as far as it takes to tell whether that is nothing."""

    nearest: float = math.inf  # of the pixels outside, to the set, in pixels
    inside: int = 0  # without the undecided, which have their own warning
    has_black: bool = False

    def add(self, field: FieldArrays) -> None:
        glance = field.distance[::_GLANCE, ::_GLANCE]
        if (beside := glance[(glance > 0) & (glance <= _LEAST_FAR)]).size:  # so the picture is not empty
            self.nearest = min(self.nearest, float(beside.min()))
            return
        is_outside = field.escape_time < np.inf
        black = is_outside.size - int(np.count_nonzero(is_outside))
        self.inside, self.has_black = self.inside + black - field.undecided, self.has_black or black > 0
        if not self.has_black:
            self.nearest = min(self.nearest, float(field.distance.min()))

    def warn(self, scene: Scene) -> None:
        view, (height, width) = scene.view, scene.grid.shape
        if warn_if_a_dot(view):
            return
        if self.inside == scene.grid.count and not scene.setup.interior:
            depth, decimals = Decimal(view.zoom).adjusted(), _decimals(view)
            cause = f"the centre's {decimals} decimals may be too few digits for this zoom; " * (0 < decimals < depth)
            _warn(f"every pixel is inside the set: {cause}zoom out, or move to its edge")
        elif not self.has_black and self.nearest > max(_FAR * max(width, height), _LEAST_FAR):
            warn_of_leaving(view, self._last_sight(scene), False, "the picture")

    def _last_sight(self, scene: Scene) -> float:
        """log₂ of the zoom at which the set is at the frame's edge."""
        if self.nearest < 1e100:
            return log2_of(scene.view.zoom) - math.log2(1 + 2 * self.nearest / scene.grid.shape[0])
        with gmpy2.context(precision=64):  # the distance in pixels has overflowed
            z, by_c, _ = follow(scene.plan.reference.orbit, scene.view.power, gmpy2.mpc(0))
            return 1 - log2(z / by_c) - math.log2(max(log2(z) * math.log(2), 1))
