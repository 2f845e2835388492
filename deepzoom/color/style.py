"""How a field is coloured."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from deepzoom.color import palettes
from deepzoom.color.looks import LOOKS
from deepzoom.color.palettes import Color, Palette
from deepzoom.errors import InputError
from deepzoom.support import checks
from deepzoom.support.keywords import check_keywords, with_checked_keywords

_STRENGTHS = ("lines", "relief", "atoms", "interior", "stripes", "waves", "slopes", "field_lines", "tint", "glow")
_RANGES = {
    "density": (1e-6, 1e6),
    "offset": (-1e6, 1e6),
    "line_width": (0.01, 1000),
    "light": (-1e6, 1e6),
} | dict.fromkeys(_STRENGTHS, (0, 1))


def _fit(value: object) -> tuple[float, float]:
    parts = value.split(",") if isinstance(value, str) else value
    if not isinstance(parts, list | tuple) or len(parts) != 2:
        raise InputError(f"fit must be two numbers, a start and a spread, not {checks.brief(value)}")
    return checks.between("fit: start", parts[0], -1e16, 1e16), checks.between("fit: spread", parts[1], 1e-3, 1e16)


@dataclass(frozen=True, kw_only=True)
class Style:
    """The look of a still or a video. Its layers combine. Strengths run from 0, which is off, to 1.

    Args:
        palette: A built-in or `cmap` name, a list of colours, or a function from places in [0, 1) to RGB in [0, 1].
        density: How fast the palette cycles, against the rate that is chosen from the picture.
        cycle: Iterations in one cycle of the palette, in place of that automatic rate.
        offset: Where the palette starts, in cycles.
        lines: The strength of the line that the distance estimate draws along the set.
        line_width, line_color: Its width in pixels, and its colour.
        relief: The strength of the lighting.
        light: Where the light comes from: degrees anticlockwise from the right.
        atoms: The strength of a hue for each atom domain.
        interior: The strength of shading inside the set, by period and distance.
        interior_color: The colour inside the set.
        stripes: The strength of the stripes that stream out from the set. They need a field with a phase.
        waves: The strength of the waves of light and hue that follow its outline.
        slopes: The strength of a lighting that steepens towards the set.
        field_lines: The strength of fine lines, in `line_color`, that lead in to the set. They need a phase too.
        tint: How far dense parts take a deep, slowly changing hue of the palette, where they would go grey.
        glow: How far the light fades away from the set.
        fit: (start, spread): the escape time at which the palette starts, and how far beyond that a typical one is.
            By default each picture chooses its own. Pictures with one fit give each point the same colour.

    >>> dz.Style(palette=["navy", "white", "orange"], line_color="red").line_color
    '#ff0000'
    """

    palette: Palette = "dusk"
    density: float = 1.0
    cycle: float | None = None
    offset: float = 0.0
    lines: float = 0.54
    line_width: float = 1.0
    line_color: Color = "#000000"
    relief: float = 0.45
    light: float = 135.0
    atoms: float = 0.0
    interior: float = 0.0
    interior_color: Color = "#000000"
    stripes: float = 0.0
    waves: float = 0.0
    slopes: float = 0.0
    field_lines: float = 0.0
    tint: float = 0.0
    glow: float = 0.0
    fit: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        self.__dict__.update(
            {name: checks.between(name, getattr(self, name), *bounds) for name, bounds in _RANGES.items()},
            palette=palettes.normalise(self.palette),
            cycle=None if self.cycle is None else checks.between("cycle", self.cycle, 1e-3, 1e15),
            fit=None if self.fit is None else _fit(self.fit),
            line_color=palettes.hex_color("line_color", self.line_color),
            interior_color=palettes.hex_color("interior_color", self.interior_color),
        )

    @classmethod
    def preset(cls, name: str) -> "Style":
        """The look of this `name`, such as default, relief, silk or neon. The error for an unknown one lists them all.

        >>> dz.Style.preset("silk").needs_phase
        True
        """
        return cls(**LOOKS[checks.choice("look", name, LOOKS)])

    @property
    def needs_phase(self) -> bool:
        """Whether it colours only fields that were rendered with `phase=True`."""
        return bool(self.stripes or self.field_lines)

    def replace(self, **changes: Any) -> "Style":
        """A copy with the fields in `changes` changed.

        >>> dz.Style.preset("neon").replace(palette="ember").palette
        'ember'
        """
        check_keywords("Style.replace", changes, vars(self))
        return dataclasses.replace(self, **changes)


Style.__init__ = with_checked_keywords(Style.__init__)  # type: ignore[method-assign]


def check_style(style: object) -> Style:
    """From a style, the name of a look, or None for the default."""
    if isinstance(style, str):
        return Style.preset(style)
    if style is not None and not isinstance(style, Style):
        advice = "; a function goes in `shader`" * callable(style)
        raise InputError(f"style must be a Style or the name of a look, not {type(style).__name__}{advice}")
    return style or Style()


def is_textured(style: Style) -> bool:
    return bool(style.needs_phase or style.waves)


def has_layers(style: Style) -> bool:
    """Beyond those of a plain picture."""
    return bool(is_textured(style) or style.slopes or style.tint or style.glow)
