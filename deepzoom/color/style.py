"""How a field is coloured."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from deepzoom import checks
from deepzoom.color import palettes
from deepzoom.color.palettes import Color, Palette
from deepzoom.errors import InputError

_RANGES = {
    "density": (1e-6, 1e6),
    "offset": (-1e6, 1e6),
    "lines": (0, 1),
    "line_width": (0.01, 1000),
    "relief": (0, 1),
    "light": (-1e6, 1e6),
    "atoms": (0, 1),
    "interior": (0, 1),
}

PRESETS: dict[str, dict[str, Any]] = {
    "default": {},
    "smooth": {"lines": 0, "relief": 0},
    "lines": {"palette": "paper", "lines": 1, "relief": 0},
    "relief": {"palette": "gold", "lines": 0.5, "relief": 1},
    "atoms": {"atoms": 1, "lines": 0.9, "relief": 0},
    "interior": {"interior": 1},
}


@dataclass(frozen=True, kw_only=True)
class Style:
    """The look of a still or a video. Its layers combine; a strength of 0 turns one off."""

    palette: Palette = "dusk"
    """A built-in or `cmap` name, a list of colours, or a function from phases in [0, 1) to RGB in [0, 1]."""
    density: float = 1.0
    """How fast the palette cycles, against the rate that is chosen from the picture."""
    cycle: float | None = None
    """Iterations in one cycle of the palette, in place of that automatic rate."""
    offset: float = 0.0
    """Where the palette starts, in cycles."""
    lines: float = 0.54
    """The strength of the line that the distance estimate draws along the set."""
    line_width: float = 1.0
    """In pixels."""
    line_color: Color = "#000000"
    relief: float = 0.45
    """The strength of the lighting."""
    light: float = 135.0
    """Where the light comes from: degrees anticlockwise from the right."""
    atoms: float = 0.0
    """The strength of a hue for each atom domain."""
    interior: float = 0.0
    """The strength of shading inside the set, by period and distance."""
    interior_color: Color = "#000000"

    def __post_init__(self) -> None:
        self.__dict__.update(
            {name: checks.between(name, getattr(self, name), *bounds) for name, bounds in _RANGES.items()},
            palette=palettes.normalise(self.palette),
            cycle=None if self.cycle is None else checks.between("cycle", self.cycle, 1e-3, 1e15),
            line_color=palettes.hex_color("line_color", self.line_color),
            interior_color=palettes.hex_color("interior_color", self.interior_color),
        )

    @classmethod
    def preset(cls, name: str) -> "Style":
        """One of: default, smooth, lines, relief, atoms, interior."""
        return cls(**PRESETS[checks.choice("look", name, PRESETS)])

    def replace(self, **changes: Any) -> "Style":
        """A copy with some fields changed."""
        return dataclasses.replace(self, **changes)


def check_style(style: object) -> Style:
    if style is not None and not isinstance(style, Style):
        raise InputError(f"style must be a Style, not {type(style).__name__}")
    return style or Style()
