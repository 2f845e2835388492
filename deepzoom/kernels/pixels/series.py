"""Build the skips: Taylor polynomials of fⁿ about z = 0 and the reference's C. Capitals are the reference's.

With w = z^k, and c measured from C, n steps of the map are

    Zₙ + λₙ·ρ·g(w/ρ, c/σ),        λₙ = dZₙ/dZ₁,        g(u, t) = u + b·t + …

The scales ρ and σ are powers of two that shrink as the orbit expands, which keeps the coefficients of g near 1.

- A step is nearly linear until it is given a change as large as Zₙ itself. That is its *fold*: at |w| = |Zₙ/λₙ|, or at
  |c| = |Zₙ/(dZₙ/dC)|. The least fold so far is about g's radius of convergence.
- A step changes g by its *bend*, ρ over its fold. So all but the closest returns of a long orbit leave g as it is.
- A skip is cut just before a step whose fold is under ρ or σ, which then shrink to a few bits under that fold.
- Near a parabolic point no step bends g much, but millions of bends add up. So their sum gives a fold in c too.
"""

import math
from typing import Annotated

import numpy as np

from deepzoom.kernels.numbers import (
    FloatExp,
    StoredFloatExp,
    floatexp,
    load_floatexp,
    log2_abs,
    normalised,
    power_derivative,
    scaled,
    squared_modulus,
    store_floatexp,
    to_complex,
    two_to,
)
from deepzoom.kernels.simd import (
    WIDTH,
    ComplexLanes,
    Record,
    broadcast,
    from_parts,
    inline,
    kernel,
    load,
    muladd,
    store,
)

ORDER = 8  # the total degree of g
TERMS = ORDER + 1
_SPACING_BITS = 3  # the least step in radius from one skip to the next
_NEGLIGIBLE_LOG2 = -50.0  # a relative change that rounding would hide
_MARGIN_LOG2 = 2.0  # how far past the first fold of the orbit an exact polynomial is trusted
_SUMMED_SLACK_LOG2 = 4.5  # the sum must fold so much sooner to count, or skips would not end at close returns
_SMALLEST_TERM_LOG2 = -300  # a smaller one becomes 0, so that no product is denormal

# Fewer steps than this are quicker taken one by one, if doubles can resolve them.
_WORTHWHILE_STEPS = 32
_DOUBLES_SUFFICE_LOG2 = -12.0

# For vectors, a series is laid out as a plane of real parts and one of imaginary, with zeros round each row.
_PADDED = TERMS + WIDTH
_PLANE = TERMS * _PADDED
_CHANGE = 2 * _PLANE  # after them, room for one row of a result


class CloseReturn(Record):
    """The point at which the orbit has come closest to 0."""

    n: int
    log2_size: float
    Z: StoredFloatExp
    d_dc: StoredFloatExp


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
    closest: CloseReturn  # among the steps that it passes over


class SeriesState(Record):
    """Where the pass over the orbit has got to."""

    power: int
    unit_exponent: int  # grid units are 2^unit_exponent
    log2_reach: float  # the largest |c|
    n: int
    d_dc: StoredFloatExp  # dZₙ/dC
    d_dz: StoredFloatExp  # λₙ
    log2_rho: int
    log2_sigma: int
    log2_fold: float  # the least of any step so far, in w
    log2_c_fold: float  # and in c
    bends: complex  # Σ (dZₙ/dC)/Zₙ, in units of 1/σ
    log2_summed_fold: float  # the |c| at which that sum counts in full
    closest: CloseReturn
    skips: int  # how many have been cut
    rows: int  # and their rows of coefficients
    terms: Annotated[np.ndarray, (complex, (2, TERMS, TERMS))]  # g, and a spare series
    planes: Annotated[np.ndarray, (float, (_CHANGE + 2 * WIDTH,))]


@inline
def _rows_needed(log2_t: float) -> int:
    """How many powers of t, from t⁰, show above rounding."""
    return ORDER if log2_t * ORDER > _NEGLIGIBLE_LOG2 else int(_NEGLIGIBLE_LOG2 / log2_t) + 1


@inline
def _lay_out(planes: np.ndarray, series: np.ndarray, last_row: int) -> None:
    for j in range(last_row + 1):
        for i in range(TERMS - j):
            at = np.uint64(j * _PADDED + ORDER + i)
            planes[at], planes[at + np.uint64(_PLANE)] = series[j, i].real, series[j, i].imag


@inline
def _row_of_product(a: np.ndarray, planes: np.ndarray, j: int, first: int, is_square: bool) -> ComplexLanes:
    """Row j from column `first`, of `a` times the series that is laid out. In a square most rows come twice."""
    total = broadcast(0j)
    for row in range(j // 2 + 1 if is_square else j + 1):
        part = broadcast(0j)
        start = (j - row) * _PADDED + ORDER + first
        for column in range(TERMS - j):
            shifted = from_parts(load(planes, start - column), load(planes, _PLANE + start - column))
            part = muladd(shifted, a[np.uint64(row), np.uint64(column)], part)
        total = muladd(2.0 if is_square and 2 * row < j else 1.0, part, total)
    return total


@inline
def _bend(state: SeriesState, bend: complex, log2_bend: float, last_row: int) -> None:
    """g ← ((1 + bend·g)^k − 1)/(k·bend), by Horner's rule on the binomial series."""
    g, total = state.terms[0], state.terms[1]
    planes = state.planes[:]
    highest = min(state.power, ORDER)
    if log2_bend < -1:
        highest = min(highest, int(_NEGLIGIBLE_LOG2 / log2_bend) + 2)
    for degree in range(highest, 1, -1):
        _lay_out(planes, g if degree == highest else total, last_row)
        factor = scaled(bend, (state.power - degree + 1) / degree)
        target = g if degree == 2 else total
        for j in range(last_row, -1, -1):  # downwards, since a row needs those before it as they were
            first = int(j == 0)  # there is no constant term, so even that row fits a vector
            change = _row_of_product(g, planes, j, first, degree == highest) * factor
            store(planes, _CHANGE, change.real)
            store(planes, _CHANGE + WIDTH, change.imag)
            for i in range(first, TERMS - j):
                at = np.uint64(_CHANGE + i - first)
                target[j, i] = g[j, i] + complex(planes[at], planes[at + np.uint64(WIDTH)])


@inline
def _shrink_radii(state: SeriesState, log2_rho: int, log2_sigma: int) -> None:
    g = state.terms[0]
    for j in range(TERMS):
        for i in range(TERMS - j):
            shift = (i - 1) * (log2_rho - state.log2_rho) + j * (log2_sigma - state.log2_sigma)
            term = scaled(g[j, i], two_to(shift)) if shift > _SMALLEST_TERM_LOG2 else 0j
            g[j, i] = term if squared_modulus(term) > 4.0**_SMALLEST_TERM_LOG2 else 0j
    state.bends = scaled(state.bends, two_to(log2_sigma - state.log2_sigma))
    state.log2_rho, state.log2_sigma = log2_rho, log2_sigma


@inline
def _log2_convergence(last: complex, before_last: complex, linear: complex) -> float:
    """Of a series' radius of convergence, by the root test on its last two terms."""
    size = squared_modulus(linear)
    return -0.5 * max(
        math.log2(squared_modulus(last) / size + 1e-300) / (ORDER - 1),
        math.log2(squared_modulus(before_last) / size + 1e-300) / (ORDER - 2),
    )


@inline
def _cut_skip(
    state: SeriesState, Z: FloatExp, d_dc: FloatExp, d_dz: FloatExp, skips: np.ndarray, coefficients: np.ndarray
) -> None:
    """Store the series as a skip that ends at Z, if that is worth having."""
    g = state.terms[0]
    log2_radius = state.log2_rho + _log2_convergence(g[0, ORDER], g[0, ORDER - 1], 1 + 0j)
    log2_radius = min(log2_radius, state.log2_fold + _MARGIN_LOG2)
    if state.n < _WORTHWHILE_STEPS and log2_radius > _DOUBLES_SUFFICE_LOG2:
        return
    g[1, 0] = to_complex(d_dc / d_dz, state.log2_sigma - state.log2_rho)
    log2_c_radius = state.log2_sigma + _log2_convergence(g[ORDER, 0], g[ORDER - 1, 0], g[1, 0])
    log2_c_radius = min(log2_c_radius, min(state.log2_c_fold, state.log2_summed_fold) + _MARGIN_LOG2)
    log2_t = state.log2_reach - min(log2_c_radius, state.log2_sigma)
    gain = normalised(d_dz.mantissa, d_dz.exponent)
    base_exponent = int(max(log2_abs(Z), log2_abs(d_dc) + state.unit_exponent))

    skip: Skip = skips[state.skips]
    skip.steps = state.n
    skip.log2_radius = log2_radius
    skip.log2_c_radius = log2_c_radius
    skip.u_exponent = -state.log2_rho
    skip.t_scale = two_to(state.unit_exponent - state.log2_sigma)
    skip.gain_exponent = gain.exponent
    skip.base_exponent = base_exponent
    skip.first_row = state.rows
    skip.rows = _rows_needed(log2_t)
    # One factor t is as small as so many factors u, when those are at their least.
    skip.shortening = max(log2_t * ORDER / (_NEGLIGIBLE_LOG2 - 3), 1.0)
    skip.closest = state.closest

    c_gain = to_complex(gain, state.log2_rho - state.log2_sigma + state.unit_exponent - base_exponent)
    for j in range(skip.rows + 1):
        row = coefficients[state.rows + j]
        row[0] = g[j, 0] * c_gain if j else to_complex(Z, -base_exponent)
        for i in range(1, TERMS):
            row[i] = g[j, i] * gain.mantissa
    state.skips += 1
    state.rows += skip.rows + 1


@inline
def _note_return(closest: CloseReturn, n: int, Z: FloatExp, d_dc: FloatExp) -> None:
    closest.n = n
    closest.log2_size = log2_abs(Z)
    store_floatexp(closest.Z, Z)
    store_floatexp(closest.d_dc, d_dc)


@kernel
def extend_series(
    one_state: np.ndarray, orbit: np.ndarray, until: int, skips: np.ndarray, coefficients: np.ndarray
) -> None:
    """Carry the series on towards index `until`. Returns early when the output is nearly full."""
    state: SeriesState = one_state[0]
    d_dc, d_dz = load_floatexp(state.d_dc), load_floatexp(state.d_dz)
    log2_power_factor = math.log2(state.power - 1)  # a higher power is linear over a smaller share of Z
    while state.n < until and state.skips < len(skips) and state.rows + TERMS <= len(coefficients):
        Z = load_floatexp(orbit[state.n])
        log2_size = log2_abs(Z) - log2_power_factor
        log2_fold = log2_size - log2_abs(d_dz)
        log2_c_fold = log2_size - log2_abs(d_dc)
        log2_c_bound = min(log2_c_fold, state.log2_summed_fold + _SUMMED_SLACK_LOG2)

        # A reference that was made for a deeper view goes on past the last fold that this picture fits in.
        is_last = state.n == len(orbit) - 1 or log2_c_bound + log2_power_factor < state.log2_reach
        if is_last or log2_fold < state.log2_rho or log2_c_bound < state.log2_sigma:
            _cut_skip(state, Z, d_dc, d_dz, skips, coefficients)
            if is_last:
                state.n = len(orbit)
                break
            log2_rho = min(math.floor(log2_fold) - _SPACING_BITS, state.log2_rho)
            log2_sigma = min(math.floor(log2_c_bound) - _SPACING_BITS, state.log2_sigma)
            _shrink_radii(state, log2_rho, log2_sigma)
        if log2_size + log2_power_factor < state.closest.log2_size:
            _note_return(state.closest, state.n, Z, d_dc)

        log2_bend = max(state.log2_rho - log2_fold, state.log2_sigma - log2_c_fold)
        if log2_bend > _NEGLIGIBLE_LOG2:
            state.log2_fold = min(state.log2_fold, log2_fold)
            state.log2_c_fold = min(state.log2_c_fold, log2_c_fold)
            state.terms[0, 1, 0] = to_complex(d_dc / d_dz, state.log2_sigma - state.log2_rho)
            state.bends += to_complex(d_dc / Z, state.log2_sigma)
            state.log2_summed_fold = state.log2_sigma - log2_abs(floatexp(state.bends, 0)) - log2_power_factor
            rows = _rows_needed(state.log2_reach - min(state.log2_sigma, state.log2_summed_fold + _MARGIN_LOG2))
            _bend(state, to_complex(d_dz / Z, state.log2_rho), log2_bend, rows if rows > 1 else 0)

        slope = power_derivative(Z, state.power)
        d_dc = d_dc * slope + floatexp(1, 0)
        d_dz = d_dz * slope
        state.n += 1
    store_floatexp(state.d_dc, d_dc)
    store_floatexp(state.d_dz, d_dz)
