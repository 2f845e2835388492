"""Named looks, and which of them a seed gets."""

from typing import Any

_RICH = {"tint": 0.9, "density": 0.7, "lines": 0.5}
LOOKS: dict[str, dict[str, Any]] = {
    "default": {},
    "smooth": {"lines": 0, "relief": 0},
    "lines": {"palette": "paper", "lines": 1, "relief": 0},
    "relief": {"palette": "gold", "lines": 0.5, "relief": 1},
    "atoms": {"atoms": 1, "lines": 0.9, "relief": 0},
    "interior": {"interior": 1},
    "silk": _RICH | {"stripes": 0.7},
    "flame": _RICH | {"palette": "ember", "stripes": 1, "glow": 0.3, "lines": 0.4, "relief": 0.2},
    "agate": _RICH | {"palette": "lagoon", "waves": 0.9, "stripes": 0.25, "relief": 0.3},
    "neon": _RICH | {"palette": "spectrum", "glow": 1, "stripes": 0.6, "tint": 1, "lines": 0.25, "relief": 0},
    "enamel": _RICH | {"palette": "poppy", "slopes": 1, "waves": 0.5, "field_lines": 0.25, "relief": 0.2},
    "aurora": _RICH | {"palette": "boreal", "stripes": 0.8, "waves": 0.4, "glow": 0.4, "lines": 0.3, "relief": 0},
    "brocade": _RICH | {"palette": "gold", "stripes": 0.6, "slopes": 0.6, "relief": 1},
    "petal": _RICH | {"palette": "orchid", "field_lines": 0.8, "waves": 0.4, "line_color": "#1c0626"},
    "frost": _RICH | {"palette": "glacier", "stripes": 0.5, "field_lines": 0.6, "lines": 0.3, "line_color": "#eefaff"},
    "chrome": {"palette": "silver", "waves": 0.8, "slopes": 0.9, "relief": 0.8, "lines": 0.6},
    "etching": {"palette": "paper", "field_lines": 1, "lines": 1, "relief": 0.2, "line_color": "#3a2412"},
    "blueprint": {"palette": "#123a86,#1b4ea6", "field_lines": 0.7, "lines": 0.9, "relief": 0, "line_color": "#f2f8ff"},
}

# For films that choose for themselves. The counts share no factor, so near seeds differ in both.
_SEEDED_LOOKS = ("silk", "agate", "neon", "enamel", "flame", "petal", "brocade")
_SEEDED_PALETTES = ("dusk", "lagoon", "spectrum", "poppy", "ember", "orchid", "boreal", "peacock")


def looks_for_seed(seed: int) -> list[tuple[str, str]]:
    """Looks, each with a palette to lay over it: the seed's first choice, and then others to fall back on."""
    looks, palettes = len(_SEEDED_LOOKS), len(_SEEDED_PALETTES)
    return [
        (_SEEDED_LOOKS[(seed + step // 2) % looks], _SEEDED_PALETTES[(seed + 3 * step) % palettes])
        for step in range(palettes)
    ]
