"""Sculpt: choose where to turn off within a pattern, for the shape that the turn will make.

Turning off at the point a of a pattern S brings ᵏ√(S − a). So the circle of radius ρ in the new picture is the circle
of radius ρᵏ round a in the old one, k times over, and hundreds of turns are previewed from one render.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import gmpy2
import numpy as np

from deepzoom.search.diving.plan import Cut
from deepzoom.search.diving.preview import Place, Preview, Stop, blurred, offsets
from deepzoom.support.bignum import Complex, Float

_SIDE, _ROOM = 144, 1.2  # of a pattern's preview: its pixels, and its radius in those of the landmark
_OFFSETS = offsets(_SIDE)
_DISC = 0.85  # which holds the pattern, and none of the rings that are drawing in round it
_BODY = 0.17  # a pattern is the slowest part of its disc, and this much of it
_BESIDE = 0.5  # pixels from the set, for a turn
_MOST_CANDIDATES = 500
_RADII, _ANGLES = np.linspace(0.2, 0.95, 16), 72  # of a warped preview
_CHANCE = 0.04
_WIDE, _MARGIN = 16 / 9, 1.3  # of the frame that shows it
_STRAY = 0.995  # the share of the body that its outline holds


class Pattern:
    """A landmark's shape. Places are in radii of its preview."""

    def __init__(self, stop: Stop, limit: int) -> None:
        self.power = stop.minibrot.power
        self.preview = Preview(stop.landmark.within(0, 1 / _ROOM), self.power, limit, side=_SIDE)
        ranks = self.preview.time.ravel().argsort().argsort().reshape(_SIDE, _SIDE)
        self.height = blurred(ranks / ranks.size, 2)  # of each pixel: the share that is quicker, without the speckle
        disc = abs(_OFFSETS) < _DISC
        self.body = disc & (self.height >= np.quantile(self.height[disc], 1 - _BODY))
        self.points = _OFFSETS[self.body]
        self.radius = float(np.quantile(abs(self.points), _STRAY))

    def reach(self, turns: np.ndarray) -> np.ndarray:
        """From each to the far end of the pattern."""
        return np.quantile(abs(self.points[:: len(self.points) // 400 + 1] - turns[:, None]), _STRAY, axis=1)

    def framing(self) -> tuple[Float, float]:
        """The half height and the rotation of a wide frame with the shape's long axis across it."""
        axis = float(np.angle(np.sum(self.points**2))) / 2
        lying = self.points * np.exp(-1j * axis)
        across, up = (float(np.quantile(abs(part), _STRAY)) for part in (lying.real, lying.imag))
        with gmpy2.context(precision=64):
            return _MARGIN * max(up, across / _WIDE) * self.preview.place.radius, math.degrees(axis)

    def seen_at(self, place: Complex) -> complex:
        with gmpy2.context(precision=64):
            return complex((place - self.preview.place.centre) / self.preview.place.radius)


@dataclass(frozen=True)
class _Warps:
    """What each of some turns would make. The last axis runs round one k-th of the new picture."""

    turns: np.ndarray  # in radii of the pattern
    body: np.ndarray  # by turn, radius and angle
    focus: complex  # the middle of one of its two copies, if it has been parted

    @property
    def arms(self) -> np.ndarray:
        """By turn and radius: how many the circle crosses."""
        return (self.body & ~np.roll(self.body, 1, axis=2)).sum(axis=2)

    @property
    def clear(self) -> np.ndarray:
        return 1 - self.body.mean(axis=2)

    @property
    def opposed(self) -> np.ndarray:
        """From 0 to 1: how much of the body has its like half way round, so that the new arms are evenly spaced."""
        waves = np.fft.rfft(self.body, axis=2)
        return np.clip((abs(waves[..., 2]) - abs(waves[..., 1])) / (waves[..., 0].real + 1e-9), 0, 1)


def _warped(pattern: Pattern, turns: np.ndarray, focus: complex) -> _Warps:
    circles = np.outer(_RADII**pattern.power, np.exp(1j * math.tau * np.arange(_ANGLES) / _ANGLES))
    points = turns[:, None, None] + pattern.reach(turns)[:, None, None] * circles
    rows, columns = (((1 + part) * _SIDE / 2).astype(int).clip(0, _SIDE - 1) for part in (-points.imag, points.real))
    return _Warps(turns / pattern.radius, pattern.body[rows, columns], focus / pattern.radius)


def _near(values: np.ndarray, best: float, within: float) -> np.ndarray:
    return np.exp(-(((values - best) / within) ** 2))


def _as_line(warps: _Warps) -> np.ndarray:
    """One thin arm each way, from the very tip."""
    return ((warps.arms == 1) * warps.clear).mean(axis=1) + _near(abs(warps.turns), 1, 0.15)


def _as_cross(warps: _Warps) -> np.ndarray:
    """Two thin, straight arms for as far out as may be."""
    return ((warps.arms == 2) * warps.clear * (1 + warps.opposed)).mean(axis=1) * (abs(warps.turns) > 0.12)


def _as_fork(warps: _Warps) -> np.ndarray:
    """A clean crossing in the middle, and ever more arms towards the rim."""
    inner, outer = np.s_[:, : len(_RADII) // 4], np.s_[:, len(_RADII) // 3 :]
    crossing = ((warps.arms == 2) * warps.clear)[inner].mean(axis=1)
    return (
        crossing
        + (np.minimum(warps.arms, 6) / 4 * warps.clear)[outer].mean(axis=1)
        + 0.5 * _near(abs(warps.turns), 0.3, 0.2)
    )


def _as_pair(warps: _Warps) -> np.ndarray:
    """A small gap in the middle, and the two copies end to end."""
    gap = _RADII[warps.body.any(axis=2).argmax(axis=1)]
    return _near(gap, 0.33, 0.12) + _near(abs(warps.turns), 1.2, 0.25)


def _as_stage(warps: _Warps) -> np.ndarray:
    """A crossing within one copy, so that the other is left as it was."""
    crossing = ((warps.arms == 2) * warps.clear)[:, : len(_RADII) // 3].mean(axis=1)
    return crossing + 2 * _near(abs(warps.turns - warps.focus), 0.12, 0.12)


_MERITS: dict[Cut, Callable[[_Warps], np.ndarray]] = {
    Cut.TIP: _as_line,
    Cut.CROSS: _as_cross,
    Cut.FORK: _as_fork,
    Cut.APART: _as_pair,
    Cut.STAGE: _as_stage,
}


def best_turn(
    pattern: Pattern, cut: Cut, focus: Complex | None, rng: np.random.Generator
) -> tuple[complex, Float] | None:
    """Where to turn off, and how far from there the pattern reaches in the plane."""
    preview = pattern.preview
    usable = ~preview.inside & (preview.distance < _BESIDE) & (abs(_OFFSETS) < 1) & (pattern.body ^ (cut is Cut.APART))
    if not len(turns := rng.permutation(_OFFSETS[usable])[:_MOST_CANDIDATES]):
        return None
    merits = _MERITS[cut](_warped(pattern, turns, 0j if focus is None else pattern.seen_at(focus)))
    best = int(np.argmax(merits + _CHANCE * rng.random(len(turns))))
    with gmpy2.context(precision=64):
        return complex(turns[best]), float(pattern.reach(turns[best : best + 1])[0]) * preview.place.radius


def first_copy(before: Place, stop: Stop) -> Complex:
    """Where the middle of the pattern before has come to lie in this one."""
    minibrot = stop.minibrot
    with gmpy2.context(precision=64):
        offset = ((before.centre - minibrot.nucleus) * minibrot.size ** (minibrot.power - 1)) ** (1 / minibrot.power)
    with gmpy2.context(precision=minibrot.nucleus.precision[0]):
        return minibrot.nucleus + offset
