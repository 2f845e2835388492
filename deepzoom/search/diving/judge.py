"""Judge: how good a place looks, and which of several to take."""

from collections.abc import Sequence

import numpy as np

from deepzoom.search.diving.preview import Preview, Stop

_DETAIL, _NOISE = 0.3, 0.002  # pixels from the set, under which a pixel counts as each
_ENOUGH_DETAIL, _ENOUGH_SPACE = 0.25, 0.55  # shares of a preview, past which more is no better
_NEAR_TIE = 0.15
_LANDMARK_PERIODS = 60  # the iteration limit of a landmark's preview


def score(preview: Preview) -> float:
    """From 0 to about 1: high for much fine detail with clear space between; low for void, noise or interior."""
    outside = ~preview.inside
    detail = (outside & (preview.distance < _DETAIL)).mean()
    noise = (outside & (preview.distance < _NOISE)).mean()
    clear = (outside & (preview.distance > _DETAIL)).mean()
    balance = min(detail / _ENOUGH_DETAIL, 1) * min(clear / _ENOUGH_SPACE, 1)
    return float(balance * (1 - noise) ** 2 * outside.mean() ** 2)


def landmark_score(stop: Stop) -> float:
    limit = _LANDMARK_PERIODS * stop.minibrot.period
    return score(Preview(stop.landmark, stop.minibrot.power, limit))


def best_stop(scored: Sequence[tuple[float, Stop]], rng: np.random.Generator) -> Stop | None:
    """Chance settles near ties, so that seeds differ."""
    return max(scored, key=lambda each: each[0] + _NEAR_TIE * rng.random())[1] if scored else None
