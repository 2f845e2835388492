"""The Misiurewicz point that a view is centred on, or near."""

import contextlib
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import gmpy2
import numpy as np

from deepzoom.dynamics.core import critical_orbit, solve_misiurewicz
from deepzoom.errors import NotFoundError
from deepzoom.search.diving.preview import OFFSETS, Place, Preview
from deepzoom.search.minibrot import centre_and_radius
from deepzoom.support import cancellation
from deepzoom.support.bignum import Complex, log2
from deepzoom.view import View

_LONGEST_ORBIT = 200_000
_SPREAD = 100.0  # an orbit is followed until the view has grown so large about it
_NEIGHBOURS = 8  # in order of their real parts, among which its closest returns are sought
_TRIED, _STARTS = 12, 12  # returns of one orbit, and orbits
_MOST_PAIRS = 300  # of its points that are looked at, of which many tell of the same return
_ROUNDING = 1e-13
_BESIDE = 0.5  # pixels from the set
_SPARE_BITS = 160


@dataclass(frozen=True)
class Misiurewicz:
    point: Complex
    preperiod: int
    period: int
    multiplier: complex  # of its cycle, as a logarithm
    log2_size: float  # of the region in which the set is like the Julia set round that cycle


def _returns(place: Place, power: int) -> Iterator[tuple[int, int]]:
    """Preperiods and periods with which the centre's orbit nearly repeats, as it would exactly within the place."""
    points, slopes = [], []
    for z, dz_dc in itertools.islice(critical_orbit(place.centre, power), _LONGEST_ORBIT):
        points.append(complex(z))
        slopes.append(complex(dz_dc * place.radius))
        if abs(points[-1]) > 2 or abs(slopes[-1]) > _SPREAD:
            break
    else:
        return  # it is inside the set, and repeats an attracting cycle
    orbit, spread = np.array(points), np.array(slopes)
    order = np.argsort(orbit.real, kind="stable")
    pairs = np.sort(np.concatenate([np.stack([order[:-k], order[k:]]) for k in range(1, _NEIGHBOURS + 1)], axis=1), 0)
    early, late = pairs
    gaps = abs(orbit[late] - orbit[early])
    fits = (gaps <= abs(spread[late] - spread[early]) + _ROUNDING) & (gaps < abs(orbit[early]))
    early, late, gaps = early[fits], late[fits], np.maximum(gaps[fits], _ROUNDING)
    for at in np.lexsort((late, gaps))[:_MOST_PAIRS]:
        cancellation.check()
        end, length = int(early[at]), int(late[at] - early[at])
        # It may have been going round for some time. Where it arrived, it came from another root of the same point.
        is_apart = abs(orbit[length : length + end] - orbit[:end]) >= abs(orbit[:end]) / power
        start = int(np.flatnonzero(is_apart).max(initial=-1)) + 1
        near = np.flatnonzero(length % np.arange(1, length + 1) == 0) + 1
        period = next(each for each in near if abs(orbit[early[at] + each] - orbit[early[at]]) <= 2 * gaps[at])
        if start:
            yield start + 1, int(period)


def _described(point: Complex, preperiod: int, period: int, power: int) -> Misiurewicz:
    with gmpy2.context(precision=point.precision[0] + 64):
        cycle = list(itertools.islice(critical_orbit(point, power), preperiod - 1, preperiod + period))
        growth = sum(gmpy2.log(power * z ** (power - 1)) for z, _ in cycle[:-1])
        nearest = min(log2(z) - log2(dz_dc) for z, dz_dc in cycle if dz_dc != 0)
    return Misiurewicz(point, preperiod, period, complex(growth), nearest)


def _within(start: Place, whole: Place, power: int) -> Misiurewicz | None:
    bits = math.ceil(max(-log2(whole.radius), 0)) + _SPARE_BITS
    tried: set[tuple[int, int]] = set()
    with gmpy2.context(precision=bits):
        for preperiod, period in _returns(start, power):
            if (preperiod, period) in tried:
                continue
            if len(tried) == _TRIED:
                break
            tried.add((preperiod, period))
            cancellation.check()
            with contextlib.suppress(NotFoundError):
                point = solve_misiurewicz(start.centre, preperiod, period, power, bits, _SPARE_BITS)
                if abs(point - start.centre) <= start.radius:
                    return _described(point, preperiod, period, power)
    return None


def _starts(whole: Place, power: int) -> Iterator[Place]:
    """Ever larger parts round the centre; and then round the nearest points of the set's edge."""
    yield from (whole.within(0, shrink) for shrink in (100, 10, 3))
    preview = Preview(whole, power, None)
    edge = OFFSETS[~preview.inside & (preview.distance < _BESIDE)]
    for offset in edge[np.argsort(abs(edge))][:: len(edge) // _STARTS**2 + 1][:_STARTS]:
        yield whole.within(offset, 5)


def misiurewicz_near(view: View) -> Misiurewicz:
    """Such points are dense, so it is the one whose spiral or branches the orbit of the centre follows most closely."""
    whole = Place(*centre_and_radius(view))
    for start in _starts(whole, view.power):
        if found := _within(start, whole, view.power):
            return found
    raise NotFoundError("no Misiurewicz point was found here; centre the view on the hub of a spiral, or on a fork")
