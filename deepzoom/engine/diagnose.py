"""Warn of a picture that is blank, or that has undecided pixels, and say what to do about it."""

import decimal
import math
from dataclasses import dataclass
from decimal import Decimal

import gmpy2
import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.engine.running.limit import most_unnoticed
from deepzoom.engine.scene import Scene
from deepzoom.errors import warn
from deepzoom.support import checks
from deepzoom.support.bignum import log2
from deepzoom.view import View, log2_of

_DOT_ZOOM = Decimal("0.1")  # the set is then a sixteenth of the picture's height
_FAR_SHARE, _FAR_PIXELS = 0.25, 8  # from the set: both of the picture's longer side, and at least
_QUICK_STRIDE = 16  # pixels between those that are tested first
_LONGEST_QUOTED = 40  # decimals of a centre in a suggested command
_SPARE_DECIMALS = 3


def warn_of_undecided(undecided: int, total: int, limit: int, is_automatic: bool) -> None:
    """With an automatic limit, as many as may lie on the boundary itself pass in silence."""
    if undecided <= (most_unnoticed(total) if is_automatic else 0):
        return
    higher = f"{10 * limit:.0e}".replace("e+0", "e").replace("e+", "e")
    advice = f"`iterations={higher}` allows more" if is_automatic else "raise the limit, or leave it automatic"
    if 10 * limit > checks.MAX_ITERATIONS:
        is_at_most = limit >= checks.MAX_ITERATIONS
        advice = "this view needs more than can be counted" if is_at_most else "`iterations=1e15` is the most"
    message = f"{undecided:,} of {total:,} pixels are undecided after {limit:,} iterations"
    warn(f"{message} and are drawn as inside ({undecided / total:.2%}); {advice}")


def warn_if_a_dot(view: View) -> bool:
    """Such a zoom was probably meant as a radius. Returns whether it warned."""
    if Decimal(view.zoom) > _DOT_ZOOM:
        return False
    zoom = checks.zoom_for("radius", view.zoom, 2)
    warn(f"a zoom of {view.zoom} shows the set as a dot; a radius r is zoom 2/r, so try `zoom={zoom}` or `radius`")
    return True


def _decimals(view: View) -> int:
    return max(-int(Decimal(part).as_tuple().exponent) for part in (view.re, view.im))


def _find_command(view: View, digits: int) -> str:
    """Whole, so that it can be pasted into a shell from a script's warning too."""
    place = "VIEW"
    if digits <= _LONGEST_QUOTED:
        with decimal.localcontext(checks.EXACT):
            re, im = (checks.decimal_text(round(Decimal(part), max(digits, 0) + 4)) for part in (view.re, view.im))
        place = f"--re {re} --im {im}"
        if view.power != 2:
            place += f" --power {view.power}"
    return f"deepzoom find {place} --zoom 1e{digits} -o minibrot.toml"


def warn_of_lost_edge(view: View, log2_zoom: float, is_inside: bool, subject: str) -> None:
    """For a view that is deeper than the zoom at which the edge of the set was last in the frame."""
    digits = math.floor(log2_zoom * math.log10(2))
    depth = Decimal(view.zoom).adjusted()
    decimals = _decimals(view)
    if is_inside:
        message = f"{subject} is inside the set, whose edge is lost from sight at a zoom of about 1e{digits}"
    else:
        message = f"{subject} is featureless: the centre leaves the set at a zoom of about 1e{digits}"
    if 0 < decimals < min(depth, digits + _SPARE_DECIMALS + 1):
        message += f"; its {decimals} decimals are too few digits for this zoom, which needs {depth + _SPARE_DECIMALS}"
    warn(f"{message}. To find a minibrot nearby: {_find_command(view, digits - 1)}")


@dataclass
class BlankCheck:
    """Is given a still a band at a time, and then warns if it was all inside the set, or all far from it."""

    nearest: float = math.inf  # of the pixels outside, to the set, in pixels
    inside: int = 0  # without the undecided, which have their own warning
    has_unescaped: bool = False

    def add(self, field: FieldArrays) -> None:
        some = field.distance[::_QUICK_STRIDE, ::_QUICK_STRIDE]
        near_set = some[(some > 0) & (some <= _FAR_PIXELS)]
        if near_set.size:  # so the picture is not blank
            self.nearest = min(self.nearest, float(near_set.min()))
            return
        unescaped = int(np.count_nonzero(np.isinf(field.escape_time)))
        self.inside += unescaped - field.undecided
        self.has_unescaped |= unescaped > 0
        if not self.has_unescaped:
            self.nearest = min(self.nearest, float(field.distance.min()))

    def warn(self, scene: Scene) -> None:
        view = scene.view
        if warn_if_a_dot(view):
            return
        if self.inside == scene.grid.count and not scene.setup.interior:
            decimals = _decimals(view)
            is_short = 0 < decimals < Decimal(view.zoom).adjusted()
            cause = f"the centre's {decimals} decimals may be too few digits for this zoom; " if is_short else ""
            cause = "the valley here is narrower than a pixel, or out of sight; " if scene.plan.gate else cause
            warn(f"every pixel is inside the set: {cause}zoom out, or move to its edge")
        elif not self.has_unescaped and self.nearest > max(_FAR_SHARE * max(scene.grid.shape), _FAR_PIXELS):
            warn_of_lost_edge(view, self._log2_zoom_at_edge(scene), False, "the picture")

    def _log2_zoom_at_edge(self, scene: Scene) -> float:
        """Where the set is at the frame's edge."""
        if self.nearest < 1e100:
            return log2_of(scene.view.zoom) - math.log2(1 + 2 * self.nearest / scene.grid.shape[0])
        with gmpy2.context(precision=64):  # the distance in pixels has overflowed
            z, d_dc, _ = scene.plan.reference.orbit.nearby(gmpy2.mpc(0))
            return 1 - log2(z / d_dc) - math.log2(max(log2(z) * math.log(2), 1))
