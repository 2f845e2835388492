"""Judge pixels against the truth."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

MAX_SHIFT = 0.01  # pixels
_ALWAYS_CLOSE = 1e-3  # iterations
_RESOLVED = 0.05  # pixels from the set, beyond which the distance itself must be right
_MAX_DISTANCE_ERROR = 0.05
# Nearer to the set than DUST, any value is within the shift. There the picture must be about as close to the truth as
# the truth is to that of a point one shift away.
DUST = 1e-4
_DUST_FACTOR, _DEVIATIONS = 2, 3
_FEWEST_CROSSED, _CROSSED_SHARE = 2, 0.1
_LIMIT_SLACK = 12  # programs count the last iterations differently

_EXPLANATION = """A pixel that hugs the set is chaotic: its escape time changes wholly if it moves by a hair.
So an error is judged as a shift: how far the sample would have to move to make it right."""


class Pixel(NamedTuple):
    column: int
    row: int
    escape_time: float
    distance: float
    true_escape_time: float
    true_distance: float


class Errors(NamedTuple):
    iterations: float | None
    shift: float
    distance: float | None  # relative
    disagrees: bool  # on whether it escapes


def errors_of(pixel: Pixel, power: int, limit: int) -> Errors:
    _, _, time, distance, true_time, true_distance = pixel
    if math.isnan(time) or math.isnan(distance):
        return Errors(None, math.inf, None, True)
    if math.isinf(time) or math.isinf(true_time):
        if min(time, true_time) > limit - _LIMIT_SLACK:
            return Errors(None, 0.0, None, False)
        return Errors(None, true_distance if math.isinf(time) else distance, None, True)
    error = abs(time - true_time)
    is_resolved = true_distance >= _RESOLVED
    shift = error * math.log(power) * (true_distance if is_resolved else min(distance, true_distance))
    if error <= _ALWAYS_CLOSE:
        shift = min(
            shift, MAX_SHIFT * error / _ALWAYS_CLOSE
        )  # far from the set the picture is flat, and a shift means nothing
    return Errors(
        error, shift, abs(distance / true_distance - 1) if is_resolved and true_distance < 1e6 else None, False
    )


def _summary(values: list[float | None]) -> dict[str, float]:
    known = np.minimum([value for value in values if value is not None] or [0.0], 1e300)
    return {"median": float(np.median(known)), "p99": float(np.quantile(known, 0.99)), "worst": float(known.max())}


@dataclass(frozen=True, kw_only=True)
class Report:
    """What `verify` found. It is true if `ok`, and prints as a table.

    Attributes:
        pixels: How many were checked.
        wrong: Those out of tolerance. An escape time of None means inside.
        iteration_error: The median, p99 and worst error in the escape time.
        shift: The same, as the distance in pixels that a sample would have to move to be right.
        distance_error: The same for the relative error in the distance, over pixels at least 0.05 from the set.
        disagreements: Pixels that one side has inside and the other outside.
        max_shift, iterations: The tolerance, and the field's limit.
        undecided: Pixels of the whole field that met that limit. The check stops there too.
        method: How the truth was found: "direct iteration", or "iteration by jumps".
        in_dust: How many pixels were so near the set that they were also compared with a point one shift away.

    >>> dz.verify(dz.View(re=0, im=1, zoom="1e30"), (32, 18), pixels=8).shift["worst"] < 0.01
    True
    """

    ok: bool
    pixels: int
    wrong: list[dict[str, float | None]]
    iteration_error: dict[str, float]
    shift: dict[str, float]
    distance_error: dict[str, float]
    disagreements: int
    max_shift: float
    iterations: int
    undecided: int = 0
    method: str = "direct iteration"
    in_dust: int = 0

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        lines = [f"{'':22}{'median':>10}{'99%':>10}{'worst':>10}"]
        for name, summary in (
            ("error, iterations", self.iteration_error),
            ("shift, pixels", self.shift),
            ("distance, relative", self.distance_error),
        ):
            lines.append(f"{name:22}" + "".join(f"{value:10.1e}" for value in summary.values()))
        lines += [f"checked against: {self.method}, at full precision"]
        lines += [f"in dust, compared with points one shift away: {self.in_dust}"] * bool(self.in_dust)
        lines += [f"inside/outside disagreements: {self.disagreements}"]
        lines += [
            f"undecided in the whole picture at {self.iterations:,} iterations: {self.undecided:,}",
            "",
            _EXPLANATION,
            "",
        ]
        lines += [
            "pixel ({column}, {row}): escape time {escape_time}, truly {true_escape_time}".format(**each)
            for each in self.wrong[:5]
        ]
        if self.ok:
            verdict = f"OK: all {self.pixels} pixels checked are right to {self.max_shift:g} of a pixel"
            return "\n".join([*lines, verdict + (", as far as the iteration limit." if self.undecided else ".")])
        return "\n".join([*lines, f"WRONG: {len(self.wrong)} of {self.pixels} pixels checked are out of tolerance."])


def _astray_in_dust(shifted: Mapping[Pixel, float], limit: int) -> list[Pixel]:
    """Of three values that are equally right, ours is the odd one a third of the time. Far more often is wrong."""

    def apart(one: float, other: float) -> float:
        return abs(min(one, limit) - min(other, limit))

    astray = [
        pixel
        for pixel, time in shifted.items()
        if not apart(pixel.escape_time, pixel.true_escape_time)
        <= _DUST_FACTOR * apart(time, pixel.true_escape_time) + 1
    ]
    # Both points are on one side of the boundary, and the picture has the other. Chance seldom does that.
    crossed = [
        pixel
        for pixel, time in shifted.items()
        if math.isinf(time) == math.isinf(pixel.true_escape_time) != math.isinf(pixel.escape_time)
        and min(pixel.escape_time, max(time, pixel.true_escape_time)) < limit / 2
    ]
    count = len(shifted)
    if len(crossed) > max(_FEWEST_CROSSED, _CROSSED_SHARE * count):
        return crossed
    return astray if len(astray) > count / 3 + _DEVIATIONS * math.sqrt(count * 2 / 9) else []


def judge(
    pixels: list[Pixel], power: int, limit: int, max_shift: float, shifted: Mapping[Pixel, float] | None = None
) -> Report:
    """`shifted` has, for some pixels in dust, the true escape time one shift away."""
    shifted = shifted or {}
    errors = [errors_of(pixel, power, limit) for pixel in pixels]
    wrong = [
        p for p, e in zip(pixels, errors, strict=True) if e.shift > max_shift or (e.distance or 0) > _MAX_DISTANCE_ERROR
    ]
    # A shift forgives almost anything beside the set, so most of those pixels must also match outright.
    beside = [
        p for p in pixels if max_shift / 100 < p.true_distance < _RESOLVED and p.true_escape_time < limit - _LIMIT_SLACK
    ]
    unmatched = [p for p in beside if not abs(p.escape_time - p.true_escape_time) < 0.5]
    if len(beside) >= 4 and len(unmatched) > len(beside) / 2:
        wrong += [pixel for pixel in unmatched if pixel not in wrong]
    wrong += [pixel for pixel in _astray_in_dust(shifted, limit) if pixel not in wrong]
    return Report(
        in_dust=len(shifted),
        ok=not wrong,
        pixels=len(pixels),
        wrong=[
            {key: value if math.isfinite(value) else None for key, value in pixel._asdict().items()} for pixel in wrong
        ],
        iteration_error=_summary([each.iterations for each in errors]),
        shift=_summary([each.shift for each in errors]),
        distance_error=_summary([each.distance for each in errors]),
        disagreements=sum(each.disagrees for each in errors),
        max_shift=max_shift,
        iterations=limit,
    )
