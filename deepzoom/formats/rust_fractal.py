"""rust-fractal's locations and palettes."""

from deepzoom.errors import InputError, warn
from deepzoom.formats.conventions import refuse_formula
from deepzoom.formats.location import Content, Location, NoLocation
from deepzoom.formats.text import Keys, triples
from deepzoom.view import View


def read(keys: Keys) -> Content:
    palette = triples("palette", keys.get("palette")) if "palette" in keys else None
    if palette and not any(key in keys for key in ("real", "imag", "zoom")):
        return NoLocation(palette)
    kind = keys.get("fractal_type", "mandelbrot")
    if not isinstance(kind, str) or kind.strip().lower() not in ("mandelbrot", "0"):
        raise refuse_formula(f"another formula (fractal_type {kind[:40] if isinstance(kind, str) else ''})")
    if keys.decimal("power", 2) != 2:
        raise InputError("real and imag are rust-fractal's keys, and it has no power; deepzoom's are re and im")
    if keys.decimal("fractal_power", 2) != 2:
        warn("fractal_power is ignored, as rust-fractal ignores it")
    view = View(
        keys.coordinate("real", "-0.75"),
        keys.coordinate("imag", "0"),
        keys.zoom("zoom", "1"),
        keys.decimal("rotate"),
        iterations=keys.limit("iterations", 1000),
        reflect=True,
    )
    return Location(view, palette)
