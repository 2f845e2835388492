"""The `Field` that users hold."""

import dataclasses
import weakref
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PIL import Image

from deepzoom import color, formats
from deepzoom.arrays import FieldArrays
from deepzoom.color import ShaderFunction, Style, check_style
from deepzoom.engine import Stats
from deepzoom.errors import InputError, warn
from deepzoom.support.files import PathLike
from deepzoom.support.keywords import with_checked_keywords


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

    def _with(self, **extras: bool) -> FieldArrays:
        """It is rendered again, once, if `render` made it without any of these. Its own arrays stay as they are."""
        has = {"phase": self.phase, "atoms": self.atom_period, "interior": self.interior_period}
        lacking = frozenset(name for name, is_wanted in extras.items() if is_wanted and has[name] is None)
        if not lacking or not (source := _SOURCES.get(self)):
            return self
        if lacking not in source.made:
            source.made[lacking] = source.again(**dict.fromkeys(lacking, True))
        made = source.made[lacking]
        return dataclasses.replace(
            self, **{name: array for name, array in vars(made).items() if getattr(self, name) is None}
        )

    def _for(self, style: Style) -> FieldArrays:
        return self._with(phase=style.needs_phase, atoms=bool(style.atoms), interior=bool(style.interior))

    def _light(self, style: Style, shader: ShaderFunction | None) -> np.ndarray:
        if shader is None:
            return color.linear_picture(self._for(style), style)
        color.warn_if_styled(style)
        return color.ShaderPainter(color.check_shader("shader", shader)).linear(self._with(phase=True), 1)

    @with_checked_keywords
    def image(self, style: Style | str | None = None, *, shader: ShaderFunction | None = None) -> Image.Image:
        """The field as a PIL image, coloured by a `style`, a look's name, or a `shader` as in `render_file`.

        If those need arrays that `render` was not asked for, it computes them first.

        >>> dz.render(dz.View(), (64, 36)).image("silk").size
        (64, 36)
        """
        return Image.fromarray(color.quantise(self._light(check_style(style), shader), 8))

    @with_checked_keywords
    def save(self, path: PathLike, style: Style | str | None = None, *, shader: ShaderFunction | None = None) -> None:
        """Write it to a file.

        Args:
            path: A picture (.png .jpg .webp .tif) or the raw data (.npz .exr), as the suffix says.
            style: The picture's colours, or the name of a look. Raw data keeps it too.
            shader: Or a function that colours it, as in `render_file`.

        >>> dz.render(dz.View(), (64, 36)).save("whole.png")
        """
        chosen, path = check_style(style), formats.check_output(path, "still")
        if shader and path.suffix.lower() == ".npz":
            raise InputError(f"{path} holds no colours, so it has no use for `shader`")
        formats.save_field(self if shader else self._for(chosen), path, chosen, lambda: self._light(chosen, shader))

    def supported(self, style: Style | str) -> Style:
        """The `style` without the layers whose arrays this field lacks. It warns of each that it drops.

        >>> dz.render(dz.View(), (64, 36), atoms=True).supported(dz.Style(atoms=1)).atoms
        1.0
        """
        style = check_style(style)
        needs = {"atoms": self.atom_period, "interior": self.interior_period}
        needs |= {"stripes": self.phase, "field_lines": self.phase}
        for layer, array in needs.items():
            if getattr(style, layer) and array is None:
                message = f"the field lacks what the style's {layer} need, so they are left out; render it again"
                warn(message)
                style = style.replace(**{layer: 0})
        return style

    def _repr_png_(self) -> bytes | None:
        return self.image()._repr_png_()


@dataclass(frozen=True)
class _Source:
    again: Callable[..., FieldArrays]
    made: dict[frozenset[str], FieldArrays]


_SOURCES = weakref.WeakKeyDictionary[Field, _Source]()  # apart from the fields, which are copied and stored


def with_source(field: Field, again: Callable[..., FieldArrays]) -> Field:
    """`again` renders it with more arrays."""
    _SOURCES[field] = _Source(again, {})
    return field


def load_field(path: PathLike) -> Field:
    """The field at a `path`: our `.npz`, or the raw `.exr` of deepzoom, Kalles Fraktaler or Fraktaler 3.

    >>> dz.render(dz.View(), (64, 36)).save("whole.npz")
    >>> dz.load_field("whole.npz").distance.shape
    (36, 64)
    """
    return Field(**vars(formats.load_arrays(path)))
