"""The Taylor polynomial of fⁿ about z = 0 and the reference's C. Capitals are the reference's.

With w = z^k, and c measured from C, n steps of the map are

    Zₙ + λₙ·ρ·g(w/ρ, c/σ),        λₙ = dZₙ/dZ₁,        g(u, t) = u + b·t + …

The scales ρ and σ are powers of two that shrink as the orbit expands, which keeps the coefficients of g near 1.

- A step is nearly linear until it is given a change as large as Zₙ itself. That is its *fold*: at |w| = |Zₙ/λₙ|, or at
  |c| = |Zₙ/(dZₙ/dC)|. The least fold so far is about g's radius of convergence.
- A step changes g by its *bend*, ρ over its fold. So all but the closest returns of a long orbit leave g as it is.
- Near a parabolic point no step bends g much, but millions of bends add up. So their sum gives a fold in c too.

g has the total degree ORDER. In a cascade that is too little, since each level's skip must hold close to its radius.
A *fine* series has three times the degree in u, and a factor t counts as three of u.
"""

from typing import Annotated

import numpy as np

from deepzoom.kernels.numbers import StoredFloatExp, scaled, squared_modulus, two_to
from deepzoom.kernels.simd import WIDTH, ComplexLanes, Record, broadcast, from_parts, inline, load, muladd, store

ORDER, FINE_ORDER = 8, 24
TERMS = ORDER + 1  # rows of g
NEGLIGIBLE_LOG2 = -50.0  # a relative change that rounding would hide
_SMALLEST_TERM_LOG2 = -300  # a smaller one becomes 0, so that no product is denormal

_Terms = Annotated[np.ndarray, (complex, (TERMS, ORDER + 1))]  # row j, column i is the term in tʲuⁱ
_FineTerms = Annotated[np.ndarray, (complex, (TERMS, FINE_ORDER + 1))]


def _planes(order: int) -> tuple[type, tuple[int, ...]]:
    """For vectors: real parts, then imaginary. Zeros stand before each row, and an extra row holds a result."""
    return float, (2, TERMS + 1, 2 * order + WIDTH)


class CloseReturn(Record):
    """The point at which the orbit has come closest to 0."""

    n: int
    log2_size: float
    Z: StoredFloatExp
    d_dc: StoredFloatExp


class Series(Record):
    """fⁿ, for one n."""

    n: int
    Z: StoredFloatExp
    d_dc: StoredFloatExp  # dZₙ/dC
    d_dz: StoredFloatExp  # λₙ
    log2_rho: int
    log2_sigma: int
    log2_fold: float  # the least of any step so far, in w
    log2_c_fold: float  # and in c
    bends: complex  # Σ (dZₙ/dC)/Zₙ, in units of 1/σ
    log2_summed_fold: float  # the |c| at which that sum counts in full
    log2_least_gain: float  # of |λ| so far
    closest: CloseReturn  # before step n
    g: _Terms

    # Where it is cut.
    log2_radius: float  # of convergence, in w
    log2_c_radius: float
    log2_next_fold: float  # that of the step from Zₙ


class FineSeries(Series):
    g: _FineTerms


class Scratch(Record):
    total: _Terms
    local: _Terms
    planes: Annotated[np.ndarray, _planes(ORDER)]


class FineScratch(Scratch):
    total: _FineTerms
    local: _FineTerms
    planes: Annotated[np.ndarray, _planes(FINE_ORDER)]


@inline
def order_of(g: np.ndarray) -> int:
    return g.shape[1] - 1


@inline
def row_length(g: np.ndarray, j: int) -> int:
    """How many terms it has in tʲ."""
    return order_of(g) + 1 - j * (order_of(g) // ORDER)


@inline
def rows_needed(log2_t: float) -> int:
    """How many powers of t, from t⁰, show above rounding."""
    return ORDER if log2_t * ORDER > NEGLIGIBLE_LOG2 else int(NEGLIGIBLE_LOG2 / log2_t) + 1


@inline
def _lay_out(planes: np.ndarray, g: np.ndarray, last_row: int) -> None:
    for j in range(last_row + 1):
        for i in range(row_length(g, j)):
            row, column = np.uint64(j), np.uint64(order_of(g) + i)
            planes[0, row, column] = g[j, i].real
            planes[1, row, column] = g[j, i].imag


@inline
def _row_of_product(g: np.ndarray, planes: np.ndarray, j: int, first: int, is_square: bool) -> ComplexLanes:
    """Row j from column `first`, of g times the series that is laid out. In a square most rows come twice."""
    _, rows, columns = planes.shape
    total = broadcast(0j)
    for row in range(j // 2 + 1 if is_square else j + 1):
        part = broadcast(0j)
        start = (j - row) * columns + order_of(g) + first
        for column in range(min(row_length(g, j), first + WIDTH)):
            shifted = from_parts(load(planes, start - column), load(planes, rows * columns + start - column))
            part = muladd(shifted, g[np.uint64(row), np.uint64(column)], part)
        total = muladd(2.0 if is_square and 2 * row < j else 1.0, part, total)
    return total


@inline
def apply_bend(series: Series, scratch: Scratch, power: int, bend: complex, log2_bend: float, last_row: int) -> None:
    """g ← ((1 + bend·g)^k − 1)/(k·bend), by Horner's rule on the binomial series."""
    g = series.g[:]
    total = scratch.total[:]
    planes = scratch.planes[:]
    _, rows, columns = planes.shape
    highest = min(power, order_of(g))
    if log2_bend < -1:
        highest = min(highest, int(NEGLIGIBLE_LOG2 * (order_of(g) // ORDER) / log2_bend) + 2)
    for degree in range(highest, 1, -1):
        _lay_out(planes, g if degree == highest else total, last_row)
        factor = scaled(bend, (power - degree + 1) / degree)
        target = g if degree == 2 else total
        for j in range(last_row, -1, -1):  # downwards, since a row needs those before it as they were
            first = int(j == 0)  # there is no constant term, so even that row of an ordinary series fits one vector
            for column in range(first, row_length(g, j), WIDTH):
                change = _row_of_product(g, planes, j, column, degree == highest) * factor
                store(planes, TERMS * columns + column, change.real)
                store(planes, (rows + TERMS) * columns + column, change.imag)
            for i in range(first, row_length(g, j)):
                target[j, i] = g[j, i] + complex(planes[0, TERMS, np.uint64(i)], planes[1, TERMS, np.uint64(i)])


@inline
def shrink_scales(series: Series, log2_rho: int, log2_sigma: int) -> None:
    g = series.g[:]
    for j in range(TERMS):
        for i in range(row_length(g, j)):
            shift = (i - 1) * (log2_rho - series.log2_rho) + j * (log2_sigma - series.log2_sigma)
            term = scaled(g[j, i], two_to(shift)) if shift > _SMALLEST_TERM_LOG2 else 0j
            g[j, i] = term if squared_modulus(term) > 4.0**_SMALLEST_TERM_LOG2 else 0j
    series.bends = scaled(series.bends, two_to(log2_sigma - series.log2_sigma))
    series.log2_rho, series.log2_sigma = log2_rho, log2_sigma
