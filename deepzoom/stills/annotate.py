"""Mark the main nuclei of a picture with their periods and atom domains."""

import itertools
import math
from dataclasses import dataclass

import gmpy2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from deepzoom.engine import Grid
from deepzoom.search import centre_and_radius, sightings
from deepzoom.view import View

_MOST_MARKS, _MOST_TRIED = 24, 120


@dataclass(frozen=True)
class Mark:
    period: int
    place: complex  # pixels right of and below the top left corner
    domain: float  # pixels


def _text_height(height: int) -> int:
    return max(11, height // 40)


def find_marks(view: View, grid: Grid) -> list[Mark]:
    """Lowest period first, leaving out any whose label would cover another."""
    (height, width), lens, (centre, _) = grid.shape, grid.lens, centre_and_radius(view)
    with gmpy2.context(precision=64):
        pixel, radius = (length * gmpy2.exp2(grid.exponent) for length in (grid.pixel, grid.radius))
    marks: list[Mark] = []
    found = sightings(centre, radius, view.power, view.iterations, 2.0**-5)
    for sighting in itertools.islice(found, _MOST_TRIED):
        with gmpy2.context(precision=64):
            c, domain = complex((sighting.guess - centre) / pixel), float(sighting.scales.domain / pixel)
        point = lens.inverse(c)
        place = complex(width / 2 + point.real, height / 2 - point.imag)
        room = _text_height(height) * (1.2 + 0.6 * len(str(sighting.period)))
        if 0 <= place.real <= width and 0 <= place.imag <= height and all(abs(place - m.place) > room for m in marks):
            marks.append(Mark(sighting.period, place, domain))
        if len(marks) == _MOST_MARKS:
            break
    return marks


def draw_marks(linear: np.ndarray, top: int, height: int, marks: list[Mark]) -> None:
    """Draw on a band that starts `top` rows down a picture, in white with a dark edge."""
    size = _text_height(height)
    font, line = ImageFont.load_default(2 * size), max(1, size // 14)
    for tone, spread in ((0.0, line + 1), (1.0, 0)):
        mask = Image.new("L", (2 * linear.shape[1], 2 * linear.shape[0]))  # drawn at twice the size, for smooth curves
        pen = ImageDraw.Draw(mask)
        for mark in marks:
            x, y = 2 * mark.place.real, 2 * (mark.place.imag - top)
            for radius in (2.0 * line, 2 * mark.domain):
                if math.isfinite(radius) and radius < 8 * height:
                    outer = radius + line + spread
                    pen.ellipse((x - outer, y - outer, x + outer, y + outer), outline=255, width=2 * (line + spread))
            pen.text(
                (x + size / 2, y),
                str(mark.period),
                255,
                font,
                "ld",
                stroke_width=2 * spread,
            )
        linear += (tone - linear) * (np.asarray(mask.reduce(2), np.float32) / 255)[..., None]
