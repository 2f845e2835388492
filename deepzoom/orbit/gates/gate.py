"""A gate.

F = fᵖ has a fixed point whose multiplier is near a q-th root of unity, ω·e^(−α/q²), and a cycle of period q beside it.
Near them there is a coordinate y = h(z), in which W = W₀/y^q moves, for each turn of p·q steps, as the flow

    dW/dt = (1 + αW)/(1 + b/W),        so        t = (1/α − b)·log(1 + αW) + b·log(−W).

That t is the Fatou coordinate. The fixed point is W = ∞, and the cycle is W = −1/α. An orbit comes in with Re W > 0,
goes round the cycle in about Θ = 2πi/α turns, and leaves with Re W < 0.

All depends on c through a = α/α₀, for |a| up to 1. That in turn is 1/(1/v + s(v)), where v is linear in c; or, at a
cusp, where q = 1, the square root of what is.
"""

from dataclasses import dataclass

import numpy as np

from deepzoom.support.bignum import Complex


@dataclass(frozen=True)
class NormalForm:
    """Each row of its tables is for a power of a. x is z less the gate's centre, over its unit."""

    entry: np.ndarray  # the fixed point's x; b; then the terms of y/ξ in ξ
    exit: np.ndarray  # the same two; then the terms of ξ/y in y
    s: np.ndarray  # by power of v
    kappa: complex  # ξ is x/(1 + κx), once the fixed point's has been taken from x
    entry_centre: complex  # within this circle of x, |W| is more than at any exit
    entry_radius: float
    largest_alpha: float  # α₀
    w_scale: float  # W₀
    exit_time: float  # the |t| at which an orbit leaves
    error: float  # of t


@dataclass(frozen=True)
class Gate:
    period: int  # p
    petals: int  # q
    centre: Complex  # the fixed point for the reference's C; of the points of its cycle, the nearest to 0
    unit: Complex  # of x, in z. It is real
    form: NormalForm
    v: complex  # of the reference
    c_gain: Complex  # dv/dc; at a cusp, d(v²)/dc
    theta: Complex  # Θ of the reference, in full; or 0 if it is on the parabolic point itself

    @property
    def turn(self) -> int:
        return self.period * self.petals
