"""Mark the main nuclei of a picture with their periods and atom domains."""

import itertools
from dataclasses import dataclass

import gmpy2

from deepzoom.engine import Grid
from deepzoom.search import centre_and_radius, nuclei_in
from deepzoom.stills.overlay import Pen, text_height
from deepzoom.view import View

_MOST_MARKS, _MOST_TRIED = 24, 120


@dataclass(frozen=True)
class Mark:
    period: int
    place: complex  # pixels right of and below the top left corner
    domain: float  # pixels; 0 if it is far too large to draw

    def __call__(self, pen: Pen) -> None:
        for radius in filter(None, (pen.line, self.domain)):
            pen.circle(self.place, radius)
        pen.text(self.place + pen.size / 4, str(self.period), "ld")


def find_marks(view: View, grid: Grid) -> list[Mark]:
    """Lowest period first, leaving out any whose label would cover another."""
    height, width = grid.shape
    transform = grid.transform
    centre, _ = centre_and_radius(view)
    with gmpy2.context(precision=64):
        pixel, radius = (length * gmpy2.exp2(grid.exponent) for length in (grid.pixel, grid.radius))
    marks: list[Mark] = []
    found = nuclei_in(centre, radius, view.power, view.iterations, 2.0**-5)
    for rough in itertools.islice(found, _MOST_TRIED):
        with gmpy2.context(precision=64):
            c = complex((rough.guess - centre) / pixel)
            domain = float(rough.scales.domain / pixel)
        point = transform.inverse(c)
        place = complex(width / 2 + point.real, height / 2 - point.imag)
        room = text_height(height) * (1.2 + 0.6 * len(str(rough.period)))
        if 0 <= place.real <= width and 0 <= place.imag <= height and all(abs(place - m.place) > room for m in marks):
            marks.append(Mark(rough.period, place, domain if domain < 4 * height else 0))
        if len(marks) == _MOST_MARKS:
            break
    return marks
