"""Functions of complex lanes, to full precision."""

import math

import numpy as np

from deepzoom.kernels.numbers.lanes import LN2, arg, log
from deepzoom.kernels.simd import (
    ComplexLanes,
    Lanes,
    broadcast,
    from_parts,
    inline,
    maximum,
    muladd,
    norm,
    power_of_two,
    sqrt,
    where,
)

_ROUNDER = 1.5 * 2.0**52  # adding this rounds to a whole number
_HALVINGS, _EXP_TERMS = 3, 15  # enough for |z| up to 4
_SMALL_NORM = 1e-7  # under this, z is a better first guess at log(1 + z) than the rough functions give


@inline
def rounded(x: Lanes) -> Lanes:
    return (x + _ROUNDER) - _ROUNDER


@inline
def reciprocal(z: ComplexLanes) -> ComplexLanes:
    return from_parts(z.real, -z.imag) * (1.0 / norm(z))


@inline
def polynomial(
    terms: np.ndarray, first: int, stride: int, count: int, x: ComplexLanes
) -> tuple[ComplexLanes, ComplexLanes]:
    """Σ terms[first + i·stride]·xⁱ over `count` terms, and its derivative."""
    value, slope = broadcast(terms[np.uint64(first + (count - 1) * stride)]), broadcast(0j)
    if count > 1:
        value, slope = muladd(value, x, terms[np.uint64(first + (count - 2) * stride)]), value
        for i in range(count - 3, -1, -1):
            value, slope = muladd(value, x, terms[np.uint64(first + i * stride)]), muladd(slope, x, value)
    return value, slope


@inline
def complex_sqrt(z: ComplexLanes) -> ComplexLanes:
    """One of the two."""
    larger = sqrt((sqrt(norm(z)) + maximum(z.real, -z.real)) * 0.5)
    smaller = z.imag * 0.5 / larger
    return where(z.real > 0.0, from_parts(larger, smaller), from_parts(smaller, larger))


@inline
def complex_expm1(z: ComplexLanes) -> ComplexLanes:
    """e^z − 1, for |z| up to 4."""
    z = z * 2.0**-_HALVINGS
    series = broadcast(1 + 0j)
    for term in range(_EXP_TERMS, 1, -1):
        series = muladd(series, z * (1 / term), 1 + 0j)
    result = series * z
    for _ in range(_HALVINGS):
        result = result * (result + 2.0)
    return result


@inline
def complex_exp(z: ComplexLanes) -> ComplexLanes:
    doublings = rounded(z.real * (1 / LN2))
    turns = rounded(z.imag * (1 / math.tau))
    rest = from_parts(muladd(doublings, -LN2, z.real), muladd(turns, -math.tau, z.imag))
    return (complex_expm1(rest) + 1.0) * power_of_two(doublings)


@inline
def _rough_log(z: ComplexLanes) -> ComplexLanes:
    return from_parts(0.5 * log(norm(z)), arg(z))


@inline
def _small_log1p(z: ComplexLanes) -> ComplexLanes:
    return z * muladd(z, muladd(z, 1 / 3 + 0j, -0.5 + 0j), 1 + 0j)


@inline
def complex_log(z: ComplexLanes) -> ComplexLanes:
    """The principal value."""
    guess = _rough_log(z)
    return guess + _small_log1p(muladd(z, complex_exp(guess * -1.0), -1 + 0j))


@inline
def complex_log1p(z: ComplexLanes) -> ComplexLanes:
    """log(1 + z), with all the digits of a small z."""
    guess = where(norm(z) < _SMALL_NORM, z, _rough_log(z + 1.0))
    doublings = rounded(guess.real * (1 / LN2))  # 0 for a small z
    factor = power_of_two(-doublings)
    less = complex_expm1(from_parts(doublings * LN2, 0.0) - guess)
    z = muladd(factor, z, from_parts(factor - 1.0, 0.0))
    return guess + _small_log1p(muladd(z, less, z + less))
