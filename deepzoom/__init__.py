"""Arbitrary-precision deep zooms of the Mandelbrot set and its higher powers."""

import importlib
from typing import TYPE_CHECKING, Any

from deepzoom.errors import DeepZoomError, DeepZoomWarning, InputError, NotFoundError, OutputError
from deepzoom.view import View

if TYPE_CHECKING:
    from deepzoom import dynamics
    from deepzoom.color.style import Style
    from deepzoom.engine.render import render
    from deepzoom.explore.area import Area, area
    from deepzoom.explore.dive import dive
    from deepzoom.explore.find import find_minibrot
    from deepzoom.explore.minibrot import Minibrot
    from deepzoom.field import Field
    from deepzoom.formats.fields import load_field
    from deepzoom.formats.locations import load_palette, load_view, save_view
    from deepzoom.precision.report import Report
    from deepzoom.precision.verify import verify
    from deepzoom.stills.render import render_file
    from deepzoom.stills.sheet import contact_sheet
    from deepzoom.video.zoom import zoom_video

__version__ = "0.1.0"

__all__ = [
    "Area",
    "DeepZoomError",
    "DeepZoomWarning",
    "Field",
    "InputError",
    "Minibrot",
    "NotFoundError",
    "OutputError",
    "Report",
    "Style",
    "View",
    "area",
    "contact_sheet",
    "dive",
    "dynamics",
    "find_minibrot",
    "load_field",
    "load_palette",
    "load_view",
    "render",
    "render_file",
    "save_view",
    "verify",
    "zoom_video",
]

# Loaded on first use: importing Numba alone takes longer than `deepzoom --help` may.
_HOMES = {
    "Area": "explore.area",
    "Field": "field",
    "Minibrot": "explore.minibrot",
    "Report": "precision.report",
    "Style": "color.style",
    "area": "explore.area",
    "contact_sheet": "stills.sheet",
    "dive": "explore.dive",
    "find_minibrot": "explore.find",
    "load_field": "formats.fields",
    "load_palette": "formats.locations",
    "load_view": "formats.locations",
    "render": "engine.render",
    "render_file": "stills.render",
    "save_view": "formats.locations",
    "verify": "precision.verify",
    "zoom_video": "video.zoom",
}


def __getattr__(name: str) -> Any:
    if name == "dynamics":
        return importlib.import_module("deepzoom.dynamics")
    if name in _HOMES:
        return getattr(importlib.import_module(f"deepzoom.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'deepzoom' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
