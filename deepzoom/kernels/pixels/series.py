"""Build the skips: Taylor polynomials of fⁿ about z = 0 and the reference's C.

With w = z^k, and c measured from C, n steps of the map are

    Zₙ + λₙ·ρ·g(w/ρ, c/σ),        λₙ = dZₙ/dZ₁,        g(u, t) = u + b·t + …

The radii ρ and σ are powers of two that shrink as the orbit expands, which keeps the coefficients
of g near 1. A step bends g only by about |λₙ|·ρ/|Zₙ|, so all but the deepest dips of a long orbit
leave g as it is. A skip is cut wherever that bend sets a record: just where g stops being useful.
Near a parabolic point no step bends g much, but millions of bends add up, so their sum is watched too.
"""

import math
from typing import Annotated

import numpy as np

from deepzoom.kernels.numbers import (
    StoredWide,
    Wide,
    keep,
    magnitude,
    narrow,
    normalised,
    recall,
    scaled,
    slope,
    squared_modulus,
    two_to,
    wide,
)
from deepzoom.kernels.simd import WIDTH, ComplexLanes, Record, inline, join, kernel, load, muladd, spread, store

ORDER = 8  # the total degree of g
TERMS = ORDER + 1
_SPACING_BITS = 3  # the least step in radius from one skip to the next
_UNFELT_LOG2 = -50.0  # a relative change that rounding would hide
_MARGIN_LOG2 = 2.0  # how far past the first fold of the orbit an exact polynomial is trusted
_SUMMED_SLACK_LOG2 = 4.5  # so that skips still end on the sharpest bends, which many together often pass

# Fewer steps than this are quicker taken one by one, if doubles can resolve them.
_WORTHWHILE_STEPS = 32
_RESOLVED_LOG2 = -12.0

# For vectors, a series is laid out as a plane of real parts and one of imaginary, with zeros round each row.
_PADDED = TERMS + WIDTH
_PLANE = TERMS * _PADDED
_CHANGE = 2 * _PLANE  # after them, room for one row of a result


class Return(Record):
    """The orbit's nearest return to 0 so far."""

    n: int
    log2_size: float
    Z: StoredWide
    by_c: StoredWide


class Skip(Record):
    """One polynomial, less its coefficients."""

    steps: float
    log2_radius: float  # where the series in w stops converging
    log2_c_radius: float  # the same in c
    u_exponent: float  # u = w·2^u_exponent
    t_scale: float  # t = c·t_scale, for c in grid units
    gain_exponent: float  # of the terms with w
    base_exponent: float  # of those without
    first_row: int  # in the coefficients, where row j, column i is the term in tʲuⁱ
    rows: int  # the terms with w use this many; those without, one more
    shortening: float  # how many fewer terms in u each row needs than the last
    nearest: Return  # among the steps that it passes over


class Build(Record):
    """Where the pass over the orbit has got to."""

    power: int
    unit_exponent: int  # grid units are 2^unit_exponent
    log2_reach: float  # the largest |c|
    n: int
    by_c: StoredWide  # dZₙ/dC
    by_z: StoredWide  # λₙ
    rho: int  # log₂ ρ
    sigma: int  # log₂ σ
    fold: float  # log₂ of the least |w| that has moved the orbit by its own size
    c_fold: float
    bends: complex  # Σ (dZₙ/dC)/Zₙ, in units of 1/σ
    summed_fold: float  # log₂ of the |c| at which that sum is felt in full
    nearest: Return
    skips: int
    rows: int
    terms: Annotated[np.ndarray, (complex, (2, TERMS, TERMS))]  # g, and a spare series
    planes: Annotated[np.ndarray, (float, (_CHANGE + 2 * WIDTH,))]


@inline
def _rows_felt(log2_t: float) -> int:
    """How many powers of t, from t⁰, show above rounding."""
    return ORDER if log2_t * ORDER > _UNFELT_LOG2 else int(_UNFELT_LOG2 / log2_t) + 1


@inline
def _lay_out(planes: np.ndarray, series: np.ndarray, last_row: int) -> None:
    for j in range(last_row + 1):
        for i in range(TERMS - j):
            at = np.uint64(j * _PADDED + ORDER + i)
            planes[at], planes[at + np.uint64(_PLANE)] = series[j, i].real, series[j, i].imag


@inline
def _row_of_product(a: np.ndarray, planes: np.ndarray, j: int, first: int, is_square: bool) -> ComplexLanes:
    """Row j from column `first`, of `a` times the series that is laid out. In a square most rows come twice."""
    total = spread(0j)
    for row in range(j // 2 + 1 if is_square else j + 1):
        part, start = spread(0j), (j - row) * _PADDED + ORDER + first
        for column in range(TERMS - j):
            shifted = join(load(planes, start - column), load(planes, _PLANE + start - column))
            part = muladd(shifted, a[np.uint64(row), np.uint64(column)], part)
        total = muladd(2.0 if is_square and 2 * row < j else 1.0, part, total)
    return total


@inline
def _bend(build: Build, bend: complex, strength: float, last_row: int) -> None:
    """g ← ((1 + bend·g)^k − 1)/(k·bend), by Horner's rule on the binomial series."""
    g, total, planes, power = build.terms[0], build.terms[1], build.planes[:], build.power
    highest = min(power, ORDER)
    if strength < -1:
        highest = min(highest, int(_UNFELT_LOG2 / strength) + 2)
    for degree in range(highest, 1, -1):
        _lay_out(planes, g if degree == highest else total, last_row)
        factor, target = scaled(bend, (power - degree + 1) / degree), g if degree == 2 else total
        for j in range(last_row, -1, -1):  # downwards, since a row needs those before it as they were
            first = int(j == 0)  # there is no constant term, so even that row fits a vector
            change = _row_of_product(g, planes, j, first, degree == highest) * factor
            store(planes, _CHANGE, change.real)
            store(planes, _CHANGE + WIDTH, change.imag)
            for i in range(first, TERMS - j):
                at = np.uint64(_CHANGE + i - first)
                target[j, i] = g[j, i] + complex(planes[at], planes[at + np.uint64(WIDTH)])


@inline
def _shrink(build: Build, rho: int, sigma: int) -> None:
    g = build.terms[0]
    for j in range(TERMS):
        for i in range(TERMS - j):
            shift = (i - 1) * (rho - build.rho) + j * (sigma - build.sigma)
            term = scaled(g[j, i], two_to(shift)) if shift > -300 else 0j
            g[j, i] = term if squared_modulus(term) > 2.0**-600 else 0j  # no denormals
    build.bends = scaled(build.bends, two_to(sigma - build.sigma))
    build.rho, build.sigma = rho, sigma


@inline
def _convergence(top: complex, below: complex, linear: complex) -> float:
    """log₂ of a series' radius of convergence, by the root test on its last two terms."""
    size, tiny = squared_modulus(linear), 1e-300
    return -0.5 * max(
        math.log2(squared_modulus(top) / size + tiny) / (ORDER - 1),
        math.log2(squared_modulus(below) / size + tiny) / (ORDER - 2),
    )


@inline
def _cut(build: Build, Z: Wide, by_c: Wide, by_z: Wide, skips: np.ndarray, coefficients: np.ndarray) -> None:
    """Store the series as a skip that ends at Z."""
    g = build.terms[0]
    radius = min(build.rho + _convergence(g[0, ORDER], g[0, ORDER - 1], 1 + 0j), build.fold + _MARGIN_LOG2)
    if build.n < _WORTHWHILE_STEPS and radius > _RESOLVED_LOG2:
        return
    g[1, 0] = narrow(by_c / by_z, build.sigma - build.rho)
    c_radius = build.sigma + _convergence(g[ORDER, 0], g[ORDER - 1, 0], g[1, 0])
    c_radius = min(c_radius, min(build.c_fold, build.summed_fold) + _MARGIN_LOG2)

    gain = normalised(by_z.mantissa, by_z.exponent)
    base_exponent = int(max(magnitude(Z), magnitude(by_c) + build.unit_exponent))
    skip: Skip = skips[build.skips]
    skip.steps, skip.log2_radius, skip.log2_c_radius = build.n, radius, c_radius
    skip.u_exponent, skip.t_scale = -build.rho, two_to(build.unit_exponent - build.sigma)
    skip.nearest = build.nearest
    skip.gain_exponent, skip.base_exponent = gain.exponent, base_exponent
    log2_t = build.log2_reach - min(c_radius, build.sigma)
    skip.first_row, skip.rows = build.rows, _rows_felt(log2_t)
    skip.shortening = max(
        log2_t * ORDER / (_UNFELT_LOG2 - 3), 1.0
    )  # a factor t is as small as so many of u, at its least

    c_gain = narrow(gain, build.rho - build.sigma + build.unit_exponent - base_exponent)
    for j in range(skip.rows + 1):
        row = coefficients[build.rows + j]
        row[0] = g[j, 0] * c_gain if j else narrow(Z, -base_exponent)
        for i in range(1, TERMS):
            row[i] = g[j, i] * gain.mantissa
    build.skips += 1
    build.rows += skip.rows + 1


@inline
def _note_return(nearest: Return, n: int, Z: Wide, by_c: Wide) -> None:
    nearest.n, nearest.log2_size = n, magnitude(Z)
    keep(nearest.Z, Z)
    keep(nearest.by_c, by_c)


@kernel
def extend_series(
    builds: np.ndarray, orbit: np.ndarray, until: int, skips: np.ndarray, coefficients: np.ndarray
) -> None:
    """Carry the series on towards index `until`. Returns early when the output is nearly full."""
    build: Build = builds[0]
    by_c, by_z, power = recall(build.by_c), recall(build.by_z), build.power
    log2_folding = math.log2(power - 1)  # a higher power folds the plane sooner
    while build.n < until and build.skips < len(skips) and build.rows + TERMS <= len(coefficients):
        Z = recall(orbit[build.n])
        size = magnitude(Z) - log2_folding
        fold, c_fold = size - magnitude(by_z), size - magnitude(by_c)
        c_bound = min(c_fold, build.summed_fold + _SUMMED_SLACK_LOG2)
        # A reference made for a deeper view goes on after this one has folded over.
        is_last = build.n == len(orbit) - 1 or c_bound + log2_folding < build.log2_reach
        if is_last or fold < build.rho or c_bound < build.sigma:
            _cut(build, Z, by_c, by_z, skips, coefficients)
            if is_last:
                build.n = len(orbit)
                break
            rho, sigma = math.floor(fold) - _SPACING_BITS, math.floor(c_bound) - _SPACING_BITS
            _shrink(build, min(rho, build.rho), min(sigma, build.sigma))
        if size + log2_folding < build.nearest.log2_size:
            _note_return(build.nearest, build.n, Z, by_c)
        strength = max(build.rho - fold, build.sigma - c_fold)
        if strength > _UNFELT_LOG2:
            build.fold, build.c_fold = min(build.fold, fold), min(build.c_fold, c_fold)
            build.terms[0, 1, 0] = narrow(by_c / by_z, build.sigma - build.rho)
            build.bends += narrow(by_c / Z, build.sigma)
            build.summed_fold = build.sigma - magnitude(wide(build.bends, 0)) - log2_folding
            rows = _rows_felt(build.log2_reach - min(build.sigma, build.summed_fold + _MARGIN_LOG2))
            _bend(build, narrow(by_z / Z, build.rho), strength, rows if rows > 1 else 0)
        stretch = slope(Z, power)
        by_c, by_z = by_c * stretch + wide(1, 0), by_z * stretch
        build.n += 1
    keep(build.by_c, by_c)
    keep(build.by_z, by_z)
