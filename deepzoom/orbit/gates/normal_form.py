"""Fit a gate's coordinate h, its inverse and its index b, by least squares on a circle round the fixed point.

The series of h diverges, but a polynomial holds to about e^(−2π|W|). So the circle is drawn in until the fit is good.
"""

import cmath
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from deepzoom.kernels.pixels import FIRST_TERM
from deepzoom.orbit.gates.gate import NormalForm
from deepzoom.support import cancellation, newton
from deepzoom.support.newton import Verdict, converged_if

_FIRST_W, _W_GROWTH, _LAST_W = 6.0, 1.5, 3000.0  # on the circle
_TERMS_A_PETAL, _MORE_TERMS, _MOST_TERMS = 14, 4, 200
_LARGEST_RADIUS = 0.8  # of that within which the map is known
_LEADING_SIZE = 1e-4  # about, of the term that is measured: small enough for the next not to count
_ALLOWED_MISS = 2e-14  # of t, for each unit of |W|·q
_MOST_STEPS = 12
_ALPHAS, _ALPHA_TIMES_W = 10, 0.3  # samples round |α| = α₀; and α₀ times the |W| of entry
LARGEST_ALPHA = 0.008  # a passage of under 800 turns gains little, and the series in α would need more terms
_EXIT_SQUARE = math.hypot(1, 0.5)  # the largest |t| of an exit, over the least
_CAUTION = 1.08


class NoFitError(Exception):
    """There is no such gate."""


def _moebius(x: np.ndarray, kappa: complex) -> np.ndarray:
    return x / (1 + kappa * x)


class LocalMap:
    """F(x, τ) = Σ terms[i, j]·xⁱ·τʲ, for |x| up to 1."""

    def __init__(self, terms: np.ndarray, petals: int, root: complex) -> None:
        self.terms = terms
        self.petals = petals
        self.root = root  # ω
        # F is nearer to a rotation in x/(1 + κx), and much nearer if ω is near 1.
        self.kappa = 0j if petals == 1 else terms[2, 0] / (root * root - root)

    def _derivative(self, at: np.ndarray, in_x: int, in_tau: int) -> complex:
        return polynomial.polyval2d(
            at[0], at[1], polynomial.polyder(polynomial.polyder(self.terms, in_x), in_tau, axis=1)
        )

    def fixed_point(self, alpha: complex, guess: np.ndarray) -> np.ndarray:
        """The x and τ at which it has this α."""
        multiplier = self.root * cmath.exp(-alpha / self.petals**2)
        d = self._derivative

        def step(at: np.ndarray) -> tuple[np.ndarray, Verdict]:
            jacobian = [[d(at, 1, 0) - 1, d(at, 0, 1)], [d(at, 2, 0), d(at, 1, 1)]]
            change = np.linalg.solve(jacobian, [d(at, 0, 0) - at[0], d(at, 1, 0) - multiplier])
            return at - change, converged_if(abs(change).max() < 1e-12)

        found = newton.iterate(step, guess, _MOST_STEPS)
        if not found.has_converged or abs(found.guess[0]) > 1 - _LARGEST_RADIUS:
            raise NoFitError
        return found.guess

    def about(self, fixed: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """F for that τ, in the coordinate x/(1 + κx), with x measured from the fixed point."""
        shifted = polynomial.Polynomial(polynomial.polyval(fixed[1], self.terms.T))(
            polynomial.Polynomial([fixed[0], 1])
        )
        shifted.coef[0] = 0
        return lambda xi: _moebius(shifted(_moebius(xi, -self.kappa)), self.kappa)


class _Fit(NamedTuple):
    terms: np.ndarray  # of y/ξ, with ξ = 1 on the circle
    b: complex
    miss: float


def _circle(count: int) -> np.ndarray:
    return np.exp(1j * math.tau * np.arange(count) / count)


def _log1p(z: np.ndarray) -> np.ndarray:
    """NumPy's own loses the digits of a small complex z."""
    return 2 * np.arctanh(z / (2 + z))


def _refined(fit: _Fit, images: np.ndarray, petals: int, w_scale: float, alpha: complex) -> _Fit:
    """By Gauss and Newton, so that F, which takes the circle to `images`, adds 1/q to t."""
    degrees = np.arange(1, len(fit.terms) + 1)
    powers = _circle(len(images))[:, None] ** degrees, images[:, None] ** degrees
    free = degrees != petals + 1  # that term would only shift t

    def step(fit: _Fit) -> tuple[_Fit, Verdict]:
        cancellation.check()
        y, next_y = (each @ fit.terms for each in powers)
        W, next_W = w_scale / y**petals, w_scale / next_y**petals
        share = (next_W - W) / (1 + alpha * W)
        round_cycle = _log1p(alpha * share) / alpha if alpha else share
        d_index = _log1p((next_W - W) / W) - alpha * round_cycle
        misses = round_cycle + fit.b * d_index - 1 / petals
        if not np.isfinite(misses).all():
            return fit, Verdict.FAILED
        before, after = (-petals * (w + fit.b) / (1 + alpha * w) / at for w, at in ((W, y), (next_W, next_y)))
        jacobian = np.column_stack([(after[:, None] * powers[1] - before[:, None] * powers[0])[:, free], d_index])
        scales = np.linalg.norm(jacobian, axis=0)
        change = np.linalg.lstsq(jacobian / scales, misses, rcond=None)[0] / scales
        terms = fit.terms.copy()
        terms[free] -= change[:-1]
        miss = float(abs(misses - jacobian @ change).max())
        return _Fit(terms, fit.b - change[-1], miss), converged_if(abs(change[:-1]).max() < 1e-8)

    found = newton.iterate(step, fit, _MOST_STEPS)
    return found.guess if found.has_converged else fit._replace(miss=math.inf)


def _inverse(terms: np.ndarray, radius: float, count: int) -> tuple[np.ndarray, float]:
    """The terms of ξ/y in y, from the circle |y| = radius; and the size of those that are left out."""
    y = radius * _circle(2 * count)
    h = polynomial.Polynomial([0, *terms])
    slope = h.deriv()
    xi = np.zeros_like(y)
    for share in (0.25, 0.5, 0.7, 0.85, 1, 1, 1, 1, 1, 1):  # Newton's method, outwards
        xi -= (h(xi) - share * y) / slope(xi)
    scaled = np.fft.fft(xi / y, norm="forward")
    return scaled[:count] / radius ** np.arange(count), float(abs(scaled[count:]).max())


def _fit_at_the_root(local: LocalMap, F: Callable[[np.ndarray], np.ndarray]) -> tuple[_Fit, float, float]:
    """For α = 0: the fit, the radius of its circle, and W₀."""
    petals = local.petals
    count = min(_TERMS_A_PETAL * petals + _MORE_TERMS, _MOST_TERMS)
    circle = _circle(3 * count)

    def turn(radius: float) -> list[np.ndarray]:
        points = [radius * circle]
        for _ in range(petals):
            points.append(F(points[-1]))
        return points

    # F^q is x + leading·x^(q + 1) + …, so W is about −1/(q·leading·x^q).
    largest = _LARGEST_RADIUS / (1 + abs(local.kappa) * _LARGEST_RADIUS)
    radius = largest * _LEADING_SIZE ** (1 / max(petals, 3))
    leading = np.mean(turn(radius)[-1] / (radius * circle) ** (petals + 1))
    w_scale = max(_FIRST_W, 1 / abs(petals * leading * largest**petals))
    while w_scale < _LAST_W * petals:
        radius = abs(petals * leading * w_scale) ** (-1 / petals)
        # The mean over a turn is a coordinate in which F is a rotation, to the first order that matters.
        points = turn(radius)
        mean = np.mean([points[step] / local.root**step for step in range(petals)], axis=0) / radius
        guess = np.fft.fft(mean, norm="forward")[1 : count + 1] * (-leading / abs(leading)) ** (1 / petals)
        guess[petals:] = 0
        fit = _refined(_Fit(guess, 0j, math.inf), points[1] / radius, petals, w_scale, 0)
        if fit.miss < _ALLOWED_MISS * w_scale * petals:
            return fit, radius, w_scale
        w_scale *= _W_GROWTH
    raise NoFitError


def _series(samples: np.ndarray) -> np.ndarray:
    return np.fft.fft(samples, axis=0, norm="forward")


class Fitted(NamedTuple):
    form: NormalForm
    radius: float  # the gate's unit, in the x of the local map
    tau: np.ndarray  # as a series in a, less its constant and over its first power of a


def fit_normal_form(local: LocalMap) -> Fitted:
    with np.errstate(all="ignore"):
        try:
            return _fit(local)
        except np.linalg.LinAlgError:
            raise NoFitError from None


def _fit(local: LocalMap) -> Fitted:
    petals = local.petals
    root = local.fixed_point(0, np.zeros(2, complex))
    fit, radius, w_scale = _fit_at_the_root(local, local.about(root))
    count = len(fit.terms)
    circle = _circle(3 * count)

    # Orbits leave where W is larger than anywhere on the circle, and enter where it is larger than at any exit.
    least_y = float(abs(polynomial.polyval(circle, fit.terms)).min())
    least_w = w_scale / least_y**petals
    drift = abs(fit.b) * (math.log(least_w) + 2) + 1  # between t and W
    exit_time = _CAUTION * (least_w + drift)
    entry_w = _CAUTION**2 * (_EXIT_SQUARE * exit_time + drift)
    largest_alpha = min(_ALPHA_TIMES_W / entry_w, LARGEST_ALPHA)

    rows = []
    misses = [fit.miss]
    for alpha in largest_alpha * _circle(_ALPHAS):
        fixed = local.fixed_point(alpha, root)
        fit = _refined(fit, local.about(fixed)(radius * circle) / radius, petals, w_scale, alpha)
        inverse, left_out = _inverse(fit.terms, least_y, count + count // 2)
        rows.append([fixed[1], fixed[0] / radius, fit.b, *fit.terms, *inverse])
        misses += [fit.miss, left_out]
    tau, tables = np.split(_series(np.array(rows)), [1], axis=1)
    entry, inverse = np.split(tables, [FIRST_TERM + count], axis=1)
    error = entry_w * petals * max(*misses, 2.0**-50)
    if not error < 1e-6:
        raise NoFitError

    entry_y = (w_scale / entry_w) ** (1 / petals) * circle
    kappa = complex(local.kappa * radius)
    rim = entry[0, 0] + _moebius(entry_y * polynomial.polyval(entry_y, inverse[0]), -kappa)
    middle = complex(rim.real.min() + rim.real.max(), rim.imag.min() + rim.imag.max()) / 2
    entry_radius = abs(rim - middle).min()
    order = 2 if petals == 1 else 1  # at a cusp, c stops moving with α
    tau = tau[order:, 0]
    a = _circle(len(tau) + 2)
    v = a * (polynomial.polyval(a, tau) / tau[0]) ** (1 / order)
    s = np.linalg.solve(np.vander(v, increasing=True), 1 / a - 1 / v)
    exit_table = np.column_stack([entry[:, :FIRST_TERM], inverse])
    form = NormalForm(
        entry.copy(), exit_table, s, kappa, middle, float(entry_radius), largest_alpha, w_scale, exit_time, error
    )
    return Fitted(form, radius, tau)
