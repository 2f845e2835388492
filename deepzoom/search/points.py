"""Exact points in a view: nuclei, bond points and Misiurewicz points."""

import contextlib
import dataclasses
import itertools
import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

import gmpy2

from deepzoom import dynamics
from deepzoom.dynamics.core import (
    Landing,
    address_of,
    angle_text,
    is_clearly_cardioid,
    land,
    parse_angle,
    periods_of,
    root_angles,
    solve_misiurewicz,
)
from deepzoom.errors import InputError, NotFoundError
from deepzoom.formats import Location
from deepzoom.search.destination import location_of
from deepzoom.search.minibrot import Minibrot, centre_and_radius, locate, view_at
from deepzoom.support import checks
from deepzoom.support.bignum import Complex, log2, to_text
from deepzoom.support.watching import watched
from deepzoom.view import View, check_view, log2_of

_FINEST_SQUARE = 2.0**-8  # of the view, in the search for a nucleus
_MOST_PASSED = 40
_SPARE_DIGITS = 100
_WITHIN_BRANCHES = 1e-6


@watched
def find_minibrot(view: View | Location, *, period: int | None = None) -> Minibrot:
    """The component of lowest period whose nucleus is in a view. Raises NotFoundError if there is none.

    Args:
        view: Its central disc, of radius 2/zoom, is searched. Its `iterations` bound the period.
        period: Take instead the nucleus of this period that Newton's method reaches from the view's centre.

    >>> dz.find_minibrot(dz.View(re="-0.16", im="1.03", zoom=100)).period
    4
    """
    view = check_view(view)
    centre, radius = centre_and_radius(view)
    if period is not None:
        return locate(centre, checks.long_period(period), view.power)
    from deepzoom.search.nuclei import nuclei_in  # loads Numba, which a short period does without

    for found in nuclei_in(centre, radius, view.power, view.iterations, _FINEST_SQUARE):
        with contextlib.suppress(NotFoundError, InputError):
            return locate(found.guess, found.period, view.power)
    bound = f" with a period up to {view.iterations:,}" if view.iterations else ""
    raise NotFoundError(f"there is no nucleus in this view{bound}; zoom out, or move to the edge of the set")


def minibrot_within(view: View) -> Minibrot:
    """As `find_minibrot`, but a true minibrot that is smaller than the view comes before any other component."""
    from deepzoom.search.nuclei import nuclei_in

    centre, radius = centre_and_radius(view)
    for found in itertools.islice(nuclei_in(centre, radius, view.power, view.iterations, _FINEST_SQUARE), _MOST_PASSED):
        with contextlib.suppress(NotFoundError, InputError), gmpy2.context(precision=64):
            if (
                is_clearly_cardioid(found.scales.size, found.scales.domain, view.power)
                and abs(found.scales.size) < radius
            ):
                return locate(found.guess, found.period, view.power)
    return find_minibrot(view)


def _centred(
    view: View, point: Complex, bits: int, before: Mapping[str, object], after: Mapping[str, object]
) -> Location:
    """The view moved to a point that is known to so many bits, with facts to print around its coordinates."""
    view = view.replace(re=to_text(point.real, -bits), im=to_text(point.imag, -bits), iterations=None)
    return Location(view, facts={**before, "re": view.re, "im": view.im, **after})


def _bond(minibrot: Minibrot, turns: Fraction, branch: int, spare_bits: float) -> Location:
    bits = math.ceil(-log2(minibrot.size) + spare_bits)
    power = minibrot.power
    point = dynamics.bond_point(
        minibrot.nucleus, minibrot.period, turns, power=power, branch=branch, precision=bits + 8
    )
    with gmpy2.context(precision=53):
        framed = view_at(point, abs(minibrot.size) / turns.denominator**2, power, minibrot.angle)
    return _centred(framed, point, bits, location_of(minibrot).facts, {"bond": str(turns)})


def _misiurewicz(view: View, preperiod: int, period: int, spare_bits: float) -> Location:
    bits = math.ceil(max(log2_of(view.zoom), 0) + spare_bits)
    point = dynamics.misiurewicz((view.re, view.im), preperiod, period, power=view.power, precision=bits + 8)
    return _centred(view, point, bits, {}, {"preperiod": preperiod, "period": period})


def _on_ray(view: View, landing: Landing, spare_bits: float) -> Location:
    """Well within the point's first branches, unless the view has a zoom of its own."""
    with gmpy2.context(precision=64):
        framed = view_at(landing.point, landing.scale * _WITHIN_BRANCHES, view.power, view.rotate)
    bits = math.ceil(max(log2_of(view.zoom), log2_of(framed.zoom), 0) + spare_bits)
    point = solve_misiurewicz(landing.point, landing.preperiod, landing.period, view.power, bits + 8, 48)
    framed = framed if view.zoom == "1" else view.replace(re="0", im="0")
    return _centred(framed, point, bits, {}, {"preperiod": landing.preperiod, "period": landing.period})


def names_of(minibrot: Minibrot) -> dict[str, list[str] | list[int]]:
    """Its external angles, and for power 2 its internal address."""
    pair = root_angles(minibrot.nucleus, minibrot.period, minibrot.power)
    names: dict[str, list[str] | list[int]] = {"angles": [angle_text(angle) for angle in pair]}
    return names | {"address": list(address_of(pair[0]))} if minibrot.power == 2 else names


@watched
def find(
    view: View | Location,
    *,
    period: int | None = None,
    bond: Fraction | str | None = None,
    branch: int | None = None,
    misiurewicz: Sequence[int] | None = None,
    digits: int | None = None,
    angle: Fraction | str | None = None,
    angles: bool = False,
) -> Location:
    """An exact point, as a `Location` that frames it, with what is known of it in `facts`.

    Args:
        view, period: As in `find_minibrot`, whose minibrot it is unless another argument says otherwise.
        bond: Go on to that component's bond point at this angle m/q.
        branch: Which of the power − 1 such points.
        misiurewicz: Find instead the point of this (preperiod, period) near the view's centre.
        digits: Decimals of a bond or Misiurewicz point past those of the zoom (default 100).
        angle: Go instead to the minibrot or Misiurewicz point where this external ray lands.
        angles: Add a component's two external angles to the facts, and for power 2 its internal address.

    >>> dz.find(dz.View(), angle="3/7", angles=True).facts["angles"]
    ['3/7', '4/7']
    """
    view = check_view(view)
    angles = checks.flag("angles", angles)
    if bond is None and (branch is not None or (digits is not None and misiurewicz is None and angle is None)):
        raise InputError("`branch` needs `bond`, and `digits` needs `bond`, `misiurewicz` or `angle`")
    if angle is not None and (period is not None or misiurewicz is not None):
        raise InputError("an angle says where to go, so leave out `period` and `misiurewicz`")
    ray = None if angle is None else parse_angle(angle)
    is_preperiodic = ray is not None and periods_of(ray, view.power)[0] > 0
    if (is_preperiodic or misiurewicz is not None) and (angles or (is_preperiodic and bond is not None)):
        raise InputError("`angles` and `bond` are for components, and this is a Misiurewicz point")
    spare_bits = checks.integer("digits", _SPARE_DIGITS if digits is None else digits, 1, 10**6) * math.log2(10)
    if misiurewicz is not None:
        if period is not None or bond is not None or not isinstance(misiurewicz, tuple | list) or len(misiurewicz) != 2:
            raise InputError("`misiurewicz` takes a preperiod and a period, such as 4,1, and no `period` or `bond`")
        preperiod, period = (checks.period(part, "misiurewicz") for part in misiurewicz)
        return _misiurewicz(view, preperiod, period, spare_bits)
    turns = None if bond is None else checks.turns(bond) % 1
    branch = checks.integer("branch", branch or 0, 0, view.power - 2)
    if ray is None:
        minibrot = find_minibrot(view, period=period)
    elif (landing := land(ray, view.power, 128)[0]).preperiod:
        return _on_ray(view, landing, spare_bits)
    else:
        minibrot = locate(landing.point, landing.period, view.power)
    found = location_of(minibrot) if turns is None else _bond(minibrot, turns, branch, spare_bits)
    return dataclasses.replace(found, facts={**found.facts, **names_of(minibrot)}) if angles else found
