"""A view and its style, spelled out to be copied."""

import shlex

from deepzoom.color import Style
from deepzoom.formats import as_texts, metadata, style_settings, view_settings
from deepzoom.view import View


def _command(view: View, style: Style, size: tuple[int, int]) -> str:
    texts = as_texts(view_settings(view) | style_settings(style))
    if angle := texts.pop("stretch_angle", None):
        texts["stretch"] = f"{texts.get('stretch', 1)},{angle}"
    flags = ["--reflect" if key == "reflect" else f"--{key.replace('_', '-')}={text}" for key, text in texts.items()]
    return shlex.join(["deepzoom", "render", *flags, f"--size={size[0]}x{size[1]}", "-o", "mandelbrot.png"])


def _python(view: View, style: Style, size: tuple[int, int]) -> str:
    def arguments(settings: dict[str, object]) -> str:
        return ", ".join(f"{key}={value!r}" for key, value in settings.items())

    changes = style_settings(style)
    look = changes.pop("look", None)
    made = f"dz.Style({arguments(changes)})" if look is None else f"dz.Style.preset({look!r})"
    made += f".replace({arguments(changes)})" if look and changes else ""
    lines = "import deepzoom as dz", "", f"view = dz.View({arguments(view_settings(view))})", f"style = {made}"
    return "\n".join([*lines, f"dz.render_file(view, 'mandelbrot.png', {size}, style=style)", ""])


TEXTS = {"location": metadata, "command": _command, "python": _python}
