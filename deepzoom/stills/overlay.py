"""Draw over a picture in white with a dark edge, so that it shows on any colours."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw, ImageFont

_FINER = 3  # it is drawn this many times larger, for smooth curves


def text_height(height: int) -> int:
    return max(11, height // 40)


@dataclass(frozen=True)
class Pen:
    """Places are pixels right of and below the top left corner of the whole picture."""

    _draw: ImageDraw.ImageDraw
    _top: int
    _edge: int
    size: int  # of its text
    line: int

    def _at(self, place: complex) -> tuple[float, float]:
        return _FINER * place.real, _FINER * (place.imag - self._top)

    @property
    def _width(self) -> int:
        return _FINER * (self.line + self._edge) + 1

    def circle(self, centre: complex, radius: float) -> None:
        corner = (radius + self._width / _FINER / 2) * (1 + 1j)
        self._draw.ellipse((self._at(centre - corner), self._at(centre + corner)), outline=255, width=self._width)

    def curve(self, places: Sequence[complex]) -> None:
        self._draw.line([self._at(place) for place in places], 255, self._width, "curve")

    def text(self, place: complex, text: str, anchor: str) -> None:
        font = ImageFont.load_default(_FINER * self.size)
        self._draw.text(self._at(place), text, 255, font, anchor, stroke_width=_FINER * self._edge)


Drawing = Callable[[Pen], None]


def draw_over(linear: np.ndarray, top: int, height: int, drawings: Sequence[Drawing]) -> None:
    """On a band that starts `top` rows down a picture."""
    size = text_height(height)
    line = max(1, size // 14)
    for tone, edge in ((0.0, line + 1), (1.0, 0)):
        mask = Image.new("L", (_FINER * linear.shape[1], _FINER * linear.shape[0]))
        for drawing in drawings:
            drawing(Pen(ImageDraw.Draw(mask), top, edge, size, line))
        linear += (tone - linear) * (np.asarray(mask.reduce(_FINER), np.float32) / 255)[..., None]
