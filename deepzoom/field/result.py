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
    """The pixels of a view, as arrays of shape (height, width), top row first.

    Attributes:
        view: The view that was rendered.
        escape_time: `n − log_k(ln|zₙ|)` for large `|zₙ|`; inf where the point did not escape.
        distance: `|zₙ|·ln|zₙ| / |dzₙ/dc|` in pixels, within a factor 2 of the distance to the set; 0 inside.
        direction: Which way is away from the set: float32 radians, anticlockwise from the picture's right.
        iterations: The iteration limit that was used.
        undecided: How many pixels met that limit without escaping or being found inside.
        stats: Print it to see where the time went. Its text and attributes are not a stable interface.

    These are None unless `render` was asked for them.

    Attributes:
        atom_period: The n at which |zₙ| is least, int64.
        interior_period: The period of the attracting cycle, int64; 0 where there is none.
        interior_distance: `dynamics.interior_distance` in pixels; 0 outside.
        phase: The angle of the first zₙ beyond 625, in float32 turns from 0 to under 1; 0 inside.

    >>> field = dz.render(dz.View(), (64, 36))
    >>> float(field.escape_time[18, 32])  # beside 0
    inf
    """

    stats: Stats | None = dataclasses.field(default=None, repr=False)

    def image(self, style: Style | None = None) -> Image.Image:
        """The field in the colours of a `style`, as a PIL image.

        >>> dz.render(dz.View(), (64, 36)).image(dz.Style(palette="ember")).size
        (64, 36)
        """
        return Image.fromarray(color.quantise(color.linear_picture(self, check_style(style)), 8))

    def save(self, path: PathLike, style: Style | None = None) -> None:
        """Write it to a file.

        Args:
            path: A picture (.png .jpg .webp .tif) or the raw data (.npz .exr), as the suffix says.
            style: The picture's colours. Raw data keeps it too.

        >>> dz.render(dz.View(), (64, 36)).save("whole.png")
        """
        formats.save_field(self, path, check_style(style))

    def supported(self, style: Style) -> Style:
        """The `style` without the layers whose arrays this field lacks. It warns of each that it drops.

        >>> dz.render(dz.View(), (64, 36), atoms=True).supported(dz.Style(atoms=1)).atoms
        1.0
        """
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
    """The field at a `path`: our `.npz`, or the raw `.exr` of deepzoom, Kalles Fraktaler or Fraktaler 3.

    >>> dz.render(dz.View(), (64, 36)).save("whole.npz")
    >>> dz.load_field("whole.npz").distance.shape
    (36, 64)
    """
    return Field(**vars(formats.load_arrays(path)))
