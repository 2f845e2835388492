"""Why an orbit that has not escaped may stop. `expansion` is |dzₙ₊₁/dz₁|²."""

from deepzoom.kernels.numbers import ATTRACTED_LOG2
from deepzoom.kernels.pixels.params import LoopParams
from deepzoom.kernels.simd import Lanes, Mask, inline, muladd, norm

_ATTRACTED = 2.0 ** (2 * ATTRACTED_LOG2)
_NEUTRAL_EXPANSION = 2.0**4  # orbits round a neutral cycle stay under this; chaotic ones soon pass it for good


@inline
def is_attracted(params: LoopParams, expansion: Lanes, n: Lanes) -> Mask:
    """The square of the periods keeps out orbits that only contract while they pass a parabolic point."""
    periods = n * params.per_period
    return expansion * norm(muladd(periods, periods, 1.0)) < _ATTRACTED


@inline
def may_be_inside(params: LoopParams, expansion: Lanes, n: Lanes) -> Mask:
    return (n >= params.search_step) & (expansion < _NEUTRAL_EXPANSION)


@inline
def must_stop(params: LoopParams, expansion: Lanes, n: Lanes) -> Mask:
    return (n >= params.last_step) | is_attracted(params, expansion, n) | may_be_inside(params, expansion, n)
