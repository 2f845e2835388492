import dataclasses

import deepzoom as dz
from deepzoom.cli import options, terminal
from deepzoom.cli.options import ViewFlags


def command(*, file: options.ViewFile = None, view: ViewFlags, as_json: options.Json = False) -> None:
    """Print a view, or the size of a palette, as it was read."""
    if file and file != options.STANDARD_INPUT and dz.is_palette(file):
        terminal.show({"colors": len(dz.load_palette(file))}, as_json)
        return
    location = view.read(file)
    values = dataclasses.asdict(location.view)
    if not as_json:
        values["iterations"] = values["iterations"] or "auto"
    colors = len(location.colors) if location.colors else None
    terminal.show(values | options.given(image_size=location.size, colors=colors), as_json)
