"""Roughly what the parts of an orbit take, in nanoseconds on an AVX2 core.

They are modelled and never timed, so that an orbit does not depend on the machine or its load.
"""

import numpy as np

SECOND = 1e9
PAUSE_COST = 10_000  # of the stepper
_SERIES_STEP = 100  # between one that bends the series and one that does not


def step_cost(bits: float, power: int) -> float:
    if power == 2:
        return 40 + 0.35 * bits
    products = power.bit_length() + 2 * power.bit_count() - 3
    return 60 + products * (0.3 * bits + 2.5e-4 * bits**2)


def walk_cost(bits: float, power: int) -> float:
    """Of a step, with the series."""
    return step_cost(bits, power) + _SERIES_STEP


def product_cost(bits: float) -> float:
    """One term of a polynomial, in gmpy2."""
    return 400 + 0.02 * bits**1.5


def jump_cost(bits: float, terms: np.ndarray | float) -> np.ndarray | float:
    return 35_000 + (terms + 1) * product_cost(bits)


def restart_cost(bits: float) -> float:
    """Of leaving the stepper for jumps, and coming back."""
    return 40_000 + 25 * bits


def probe_cost(bits: float) -> float:
    """Beside that of its operations."""
    return 150_000 + 50 * bits
