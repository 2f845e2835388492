"""A place in the plane and how to look at it."""

import dataclasses
import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, SupportsFloat

from deepzoom import checks

Real = str | SupportsFloat  # decimal text, int, float, Decimal or gmpy2.mpfr


@dataclass(frozen=True, init=False)
class View:
    """A centre, a zoom and a rotation on the set of `z → z^power + c`.

    At zoom 1 the view is 4 units high. Im points up, and `rotate` (degrees) turns the frame
    anticlockwise. `re`, `im` and `zoom` are kept as decimal text with every digit.
    `iterations=None` lets the renderer choose the limit. `View()` shows the whole set.
    """

    re: str
    im: str
    zoom: str
    rotate: float
    power: int
    iterations: int | None

    def __init__(
        self,
        re: Real = "0",
        im: Real = "0",
        zoom: Real = "1",
        rotate: Real = 0.0,
        power: Real = 2,
        iterations: Real | None = None,
    ) -> None:
        if iterations is not None:
            iterations = checks.integer("iterations", iterations, 1, checks.MAX_ITERATIONS)
        self.__dict__.update(
            re=checks.coordinate("re", re),
            im=checks.coordinate("im", im),
            zoom=checks.zoom("zoom", zoom),
            rotate=checks.real("rotate", rotate),
            power=checks.power(power),
            iterations=iterations,
        )

    def replace(self, **changes: Any) -> "View":
        """A copy with some fields changed."""
        return dataclasses.replace(self, **changes)


def log2_of(text: str) -> float:
    """log₂ of a positive decimal number of any size."""
    value = Decimal(text)
    exponent = value.adjusted()
    return math.log2(float(value.scaleb(-exponent, checks.EXACT))) + exponent * math.log2(10)
