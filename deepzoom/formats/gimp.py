"""GIMP's `.gpl` palettes and `.ggr` gradients."""

import colorsys
import math
from typing import NamedTuple

from deepzoom.errors import InputError
from deepzoom.formats.location import NoLocation, Rgb
from deepzoom.formats.text import triples
from deepzoom.support import checks
from deepzoom.support.typed_text import tidy_number

_SAMPLES = 256
_CURVED, _SINE, _RISING_SPHERE, _FALLING_SPHERE, _STEP = range(1, 6)  # blends; 0 is straight
_RGB, _HUE_RISING = 0, 1  # colourings; with 2 the hue falls
_TINY = 1e-10


class _Segment(NamedTuple):
    left: float
    middle: float
    right: float
    first: list[float]
    last: list[float]
    blend: int
    colouring: int
    opacity: float  # the least


def _rows(text: str, heading: str) -> list[list[str]]:
    first, *lines = [line.strip() for line in text.strip().split("\n")]
    if first.lower().split() != heading.lower().split():
        raise InputError(f"it does not start with {heading!r}")
    return [
        line.split() for line in lines if line and not line.lower().startswith(("#", "name", "columns", "channels"))
    ]


def read_palette(text: str) -> NoLocation:
    rows = _rows(text, "GIMP Palette")
    if any(len(row) < 3 for row in rows):
        raise InputError("each line of a palette must start with red, green and blue")
    return NoLocation(triples("the palette", [channel for row in rows for channel in row[:3]]))


def _segment(row: list[str]) -> _Segment:
    if len(row) < 13:
        raise InputError("each segment of a gradient must have 13 numbers or more")
    shares = [
        checks.between("a segment's value", tidy_number("value", each, "small"), -1e-3, 1.001) for each in row[:11]
    ]
    left, middle, right, *colors = (min(max(share, 0.0), 1.0) for share in shares)
    kinds = checks.integer("a blend", row[11], 0, _STEP), checks.integer("a colouring", row[12], 0, 2)
    return _Segment(left, middle, right, colors[:3], colors[4:7], *kinds, min(colors[3], colors[7]))


def _share(segment: _Segment, place: float) -> float:
    """How much of the last colour there is at a place. Half is reached at the middle."""
    length = max(segment.right - segment.left, _TINY)
    at = min(max((place - segment.left) / length, 0.0), 1.0)
    middle = min(max((segment.middle - segment.left) / length, _TINY), 1 - _TINY)
    straight = at / middle / 2 if at <= middle else 1 - (1 - at) / (1 - middle) / 2
    return {
        _CURVED: at ** (math.log(0.5) / math.log(middle)),
        _SINE: (1 - math.cos(math.pi * straight)) / 2,
        _RISING_SPHERE: math.sqrt(1 - (1 - straight) ** 2),
        _FALLING_SPHERE: 1 - math.sqrt(1 - straight**2),
        _STEP: float(at >= middle),
    }.get(segment.blend, straight)


def _color(segment: _Segment, place: float) -> Rgb:
    share = _share(segment, place)
    first = segment.first
    last = segment.last
    if segment.colouring != _RGB:
        first, last = list(colorsys.rgb_to_hsv(*first)), list(colorsys.rgb_to_hsv(*last))
        way = 1 if segment.colouring == _HUE_RISING else -1
        last[0] = first[0] + way * (way * (last[0] - first[0]) % 1 or 1)
    mixed = [a + (b - a) * share for a, b in zip(first, last, strict=True)]
    rgb = mixed if segment.colouring == _RGB else colorsys.hsv_to_rgb(mixed[0] % 1, *mixed[1:])
    return tuple(round(255 * channel) for channel in (*rgb, *[segment.opacity] * (segment.opacity < 1)))


def read_gradient(text: str) -> NoLocation:
    rows = _rows(text, "GIMP Gradient")
    count = checks.integer("the count of segments", " ".join(rows[0]) if rows else "", 1, 4096)
    if len(rows) - 1 != count:
        raise InputError(f"it announces {count} segments, but has {len(rows) - 1}")
    segments = list(map(_segment, rows[1:]))
    colors = []
    for place in (step / (_SAMPLES - 1) for step in range(_SAMPLES)):
        colors.append(_color(next((each for each in segments if place <= each.right), segments[-1]), place))
    return NoLocation(colors)
