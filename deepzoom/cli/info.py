import dataclasses

from deepzoom.cli import options, terminal
from deepzoom.cli.options import ViewFlags


def command(*, file: options.ViewFile = None, view: ViewFlags, as_json: options.Json = False) -> None:
    """Print a view, or the size of a palette, as it was read."""
    from deepzoom.formats.locations import load_document

    if file is not None and (found := load_document(file, palette_will_do=True)).view is None:
        terminal.show({"colors": len(found.palette or ())}, as_json)
        return
    document = view.read(file)
    values = dataclasses.asdict(document.require_view())
    if not as_json:
        values["iterations"] = values["iterations"] or "auto"
    terminal.show(
        values | options.given(image_size=document.size, colors=document.palette and len(document.palette)), as_json
    )
