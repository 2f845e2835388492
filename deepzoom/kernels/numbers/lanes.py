"""Functions of lanes. A floatexp in lanes is a value and a scale, which stand for value·2^scale."""

import math

from deepzoom.kernels.numbers.floatexps import top_bit
from deepzoom.kernels.simd import (
    ComplexLanes,
    Lanes,
    Vector,
    exponent,
    half_exponent,
    inline,
    maximum,
    minimum,
    muladd,
    norm,
    power_of_two,
    where,
)

LN2 = math.log(2)


@inline
def rescaled(z: Vector, scale: Lanes) -> tuple[Vector, Lanes, Lanes]:
    """z·2^scale with |z| near 1, and the factor that did it."""
    shift = half_exponent(norm(z))
    factor = power_of_two(-shift)
    return z * factor, scale + shift, factor


@inline
def raised_lanes(z: Vector, n: int) -> Vector:
    """zⁿ for n ≥ 1."""
    result = z
    bit = top_bit(n) >> 1
    while bit:
        result = result * result
        if n & bit:
            result = result * z
        bit >>= 1
    return result


@inline
def raised_floatexp(z: Vector, scale: Lanes, n: int) -> tuple[Vector, Lanes]:
    """(z·2^scale)ⁿ, for |z| near 1."""
    if n <= 64:
        return raised_lanes(z, n), scale * n
    result = z
    result_scale = scale
    bit = top_bit(n) >> 1
    while bit:
        result = result * result
        result_scale = result_scale + result_scale
        if n & bit:
            result = result * z
            result_scale = result_scale + scale
        result, result_scale, _ = rescaled(result, result_scale)
        bit >>= 1
    return result, result_scale


@inline
def log(x: Lanes) -> Lanes:
    """ln x to 1e-12, from the series of atanh."""
    octave = exponent(x * math.sqrt(2))
    near_one = x * power_of_two(-octave)
    s = (near_one - 1.0) / (near_one + 1.0)
    square = s * s
    series = muladd(square, 2 / 13, 2 / 11)
    for odd in range(9, 0, -2):
        series = muladd(series, square, 2 / odd)
    return muladd(octave, LN2, series * s)


@inline
def arg(z: ComplexLanes) -> Lanes:
    """arg z to 2e-5, or 0 where there is none."""
    x, y = maximum(z.real, -z.real), maximum(z.imag, -z.imag)
    ratio = minimum(x, y) / maximum(x, y)
    square = ratio * ratio
    series = muladd(muladd(square, 0.0208351, -0.0851330), square, 0.1801410)  # Abramowitz and Stegun 4.4.47
    angle = maximum(ratio * muladd(muladd(series, square, -0.3302995), square, 0.9998660), 0.0)
    angle = where(y > x, math.pi / 2 - angle, angle)
    angle = where(z.real < 0.0, math.pi - angle, angle)
    return where(z.imag < 0.0, -angle, angle)
