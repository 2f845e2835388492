"""What a render computes, before any colour."""

import dataclasses
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from deepzoom.files import PathLike
from deepzoom.view import View

if TYPE_CHECKING:
    from PIL.Image import Image


@dataclass(frozen=True, eq=False, kw_only=True)
class Field:
    """The pixels of a view, as float64 arrays of shape (height, width), top row first."""

    view: View
    escape_time: np.ndarray = dataclasses.field(repr=False)
    """`n − log_k(ln|zₙ|)` for large `|zₙ|`; inf where the point did not escape."""
    distance: np.ndarray = dataclasses.field(repr=False)
    """`|zₙ|·ln|zₙ| / |dzₙ/dc|` in pixels, within a factor 2 of the distance to the set; 0 inside."""
    iterations: int
    """The iteration limit that was used."""
    undecided: int
    """How many pixels met that limit without escaping or being found inside."""
    stats: object = dataclasses.field(default=None, repr=False)
    """Print it to see where the time went. Its text and attributes are not a stable interface."""

    def image(self) -> "Image":
        """The field in the default colours, as a PIL image."""
        from deepzoom.color.still import field_image

        return field_image(self)

    def save(self, path: PathLike) -> None:
        """Write a picture (`.png`) or the arrays (`.npz`), as the suffix says."""
        from deepzoom.formats.fields import save_field

        save_field(self, path)
