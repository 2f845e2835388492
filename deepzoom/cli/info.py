import dataclasses

from deepzoom.cli import options, terminal
from deepzoom.cli.options import ViewFlags


def command(*, file: options.ViewFile = None, view: ViewFlags, as_json: options.Json = False) -> None:
    """Print a view as it was read."""
    document = view.read(file)
    values = dataclasses.asdict(document.require_view())
    if not as_json:
        values["iterations"] = values["iterations"] or "auto"
    terminal.show(
        values | options.given(image_size=document.size, colors=document.palette and len(document.palette)), as_json
    )
