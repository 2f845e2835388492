"""The views that are timed. The project finds them itself, so they need no data files."""

import functools

import deepzoom as dz
from deepzoom import dynamics

SIZE = (1280, 720)

# name: depth, seed, style, power. The view is the dive's last landmark.
DIVES = {
    "spiral-1e15": ("1e30", 0, "spiral", 2),
    "julia-1e30": ("1e40", 2, "julia", 2),
    "morph-1e85": ("1e100", 1, "mix", 2),
    "spiral-1e200": ("1e400", 1, "spiral", 2),
    "morph-1e350": ("1e400", 2, "morph", 2),
    "morph-1e850": ("1e1000", 1, "morph", 2),
}

# name: a guess at a nucleus, its period, and the angle in turns of a point on its component's edge
SHORES = {
    "shore of period 1": (0, 1, 0.2137),
    "shore of period 3": (-0.12 + 0.74j, 3, 0.3719),
    "shore of the airplane": (-1.75, 3, 0.5813),
    "shore of period 4": (0.28 + 0.53j, 4, 0.1327),
}


def shore(name):
    guess, period, angle = SHORES[name]
    edge = complex(dynamics.bond_point(dynamics.nucleus(guess, period), period, angle))
    return dz.View(repr(edge.real), repr(edge.imag), 2e4 * period**2)


@functools.cache
def dive(depth, seed=1, style="mix", power=2):
    return dz.dive(depth, dz.View(power=power), seed=seed, style=style)


def landmark(name):
    """Unrotated and with a fixed limit, so that any renderer can be given the same job."""
    last = dive(*DIVES[name])[-1]
    return last.landmark.replace(rotate=0, iterations=20 * last.period + 10_000)
