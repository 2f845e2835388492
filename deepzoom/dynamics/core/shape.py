"""Whether a component of a very long period is a true minibrot, from the series of that period in doubles."""

import cmath
import math

import gmpy2
import numpy as np
from numpy.polynomial import polynomial

from deepzoom import orbit as compiled
from deepzoom.dynamics.core.nuclei import long_orbit
from deepzoom.dynamics.core.size import is_clearly_cardioid, scales_from
from deepzoom.errors import NotFoundError
from deepzoom.support import newton
from deepzoom.support.bignum import Complex
from deepzoom.support.newton import Verdict, converged_if

# Towards a cusp, c slows down as 1 − μ does, where μ is the multiplier. Towards the root of a disc it does not.
_MODULI = (0.2, 0.4, 0.6, 0.8)
_CUSP_SPEED = 0.5  # against the exact minibrot's at μ = 0. At 0.8, a cusp has a fifth of that
_MOST_STEPS, _CLOSE = 20, 1e-6


def _cycle(terms: np.ndarray, power: int, guess: np.ndarray, multiplier: complex) -> tuple[np.ndarray, complex]:
    """The fixed point ζ and the γ that have this multiplier, and dγ/dμ there."""

    def derivative(at: np.ndarray, in_z: int, in_c: int) -> complex:
        zeta, gamma = at
        exponents = power * np.arange(terms.shape[1])
        factors = np.prod([exponents - order for order in range(in_z)], axis=0)
        in_w = polynomial.polyval(gamma, polynomial.polyder(terms, in_c))
        return np.sum(in_w * factors * zeta ** (exponents - in_z))

    def jacobian(at: np.ndarray) -> list[list[complex]]:
        return [[derivative(at, 1, 0) - 1, derivative(at, 0, 1)], [derivative(at, 2, 0), derivative(at, 1, 1)]]

    def step(at: np.ndarray) -> tuple[np.ndarray, Verdict]:
        if not abs(np.linalg.det(jacobian(at))) > 0:
            return at, Verdict.FAILED
        change = np.linalg.solve(jacobian(at), [derivative(at, 0, 0) - at[0], derivative(at, 1, 0) - multiplier])
        return at - change, converged_if(abs(change).max() < _CLOSE)

    found = newton.iterate(step, guess, _MOST_STEPS)
    if not found.has_converged:
        raise NotFoundError("the shape of this component could not be told")
    return found.guess, np.linalg.solve(jacobian(found.guess), [0, 1])[1]


def _has_only_cusps(terms: np.ndarray, power: int) -> bool:
    """For the map ζ → Σ terms[j, i]·γʲ·ζ^(k·i), which is about ζ^k + γ."""
    for branch in range(power - 1):
        at = last_model = np.zeros(2, complex)
        for modulus in _MODULI:
            zeta = cmath.rect((modulus / power) ** (1 / (power - 1)), math.tau * branch / (power - 1))
            model = np.array([zeta, zeta - zeta**power])
            at, speed = _cycle(terms, power, at + model - last_model, modulus)
            last_model = model
        if abs(speed) > _CUSP_SPEED * abs(zeta) / ((power - 1) * modulus):
            return False
    return True


def is_long_cardioid(nucleus: Complex, period: int, power: int) -> bool:
    """The nucleus must be well within its component, as `solve_nucleus` leaves it."""
    orbit = long_orbit(nucleus, period, power, nucleus.precision[0], needs_series=True)
    assert isinstance(orbit, compiled.LongOrbit)
    with gmpy2.context(precision=64):
        size, _, domain = scales_from(orbit.d_dc, orbit.d_dz, orbit.nearest_return(), power)
    return is_clearly_cardioid(size, domain, power) or _has_only_cusps(orbit.renormalised(), power)
