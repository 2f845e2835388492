"""The `Field` that users hold."""

import dataclasses
import warnings
from dataclasses import dataclass

from PIL import Image

from deepzoom import color, formats
from deepzoom.arrays import FieldArrays
from deepzoom.color import Style, check_style
from deepzoom.engine import Stats
from deepzoom.errors import DeepZoomWarning
from deepzoom.support.files import PathLike


@dataclass(frozen=True, eq=False, kw_only=True)
class Field(FieldArrays):
    """The pixels of a view, as arrays of shape (height, width), top row first."""

    stats: Stats | None = dataclasses.field(default=None, repr=False)
    """Print it to see where the time went. Its text and attributes are not a stable interface."""

    def image(self, style: Style | None = None) -> Image.Image:
        """The field in colour, as a PIL image."""
        return Image.fromarray(color.quantise(color.linear_picture(self, check_style(style)), 8))

    def save(self, path: PathLike, style: Style | None = None) -> None:
        """Write a picture (.png .jpg .webp .tif) or the raw data (.npz .exr), as the suffix says."""
        formats.save_field(self, path, check_style(style))

    def supported(self, style: Style) -> Style:
        """A style without the layers whose arrays this field lacks. It warns of each that it drops."""
        needs = {"atoms": self.atom_period, "interior": self.interior_period}
        needs |= {"stripes": self.phase, "field_lines": self.phase}
        for layer, array in needs.items():
            if getattr(style, layer) and array is None:
                message = f"the field lacks what the style's {layer} need, so they are left out; render it again"
                warnings.warn(message, DeepZoomWarning, stacklevel=2)
                style = style.replace(**{layer: 0})
        return style

    def _repr_png_(self) -> bytes | None:
        return self.image()._repr_png_()


def load_field(path: PathLike) -> Field:
    """A field from our `.npz`, or from the raw `.exr` of deepzoom, Kalles Fraktaler or Fraktaler 3."""
    return Field(**vars(formats.load_arrays(path)))
