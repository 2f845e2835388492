"""How long a flight takes over each part of its way. A depth here is a distance along that."""

from collections.abc import Sequence

import numpy as np

PACES = ("directed", "even")
DEFAULT_SPEED = 2.0  # doublings a second
_LINGER_OCTAVES = 1.1

# A directed flight. Between two landmarks the picture replays what came before, or turns in the same spiral.
_HURRIED, _WATCHFUL = 6.0, 1.6  # doublings a second: there, and in sight of a landmark or an end
SIGHT_OCTAVES = 5.0
_PAUSE_SECONDS = 2.2  # added at each landmark


def _spent(depths: np.ndarray, depth: float, octaves: float) -> np.ndarray:
    """A smooth step from 0 to 1 round that depth."""
    step = np.tanh((depths - depth) / octaves)
    return (step - step[0]) / (step[-1] - step[0])


def lingering(depths: np.ndarray, stops: Sequence[float], seconds: float) -> np.ndarray:
    """The time that is added by each depth, if so much is added round each stop."""
    return sum((seconds * _spent(depths, stop, _LINGER_OCTAVES) for stop in stops), np.zeros(len(depths)))


def directed(depths: np.ndarray, stops: Sequence[float], sights: Sequence[float]) -> np.ndarray:
    """The time at each of these evenly spaced depths, for a flight that slows for sights and pauses at stops."""
    unwatched = np.ones(len(depths))
    for depth in (*stops, *sights):
        unwatched *= 1 - np.exp(-(((depths - depth) / SIGHT_OCTAVES) ** 2))
    slowness = 1 / _WATCHFUL + (1 / _HURRIED - 1 / _WATCHFUL) * unwatched
    passing = np.append(0, np.cumsum((slowness[1:] + slowness[:-1]) / 2 * np.diff(depths)))
    return passing + lingering(depths, stops, _PAUSE_SECONDS)
