import dataclasses
from typing import Annotated

import typer

from deepzoom.cli.options import ViewFlags


def command(
    *,
    source: Annotated[str, typer.Argument(metavar="IN", help="A location file, or a picture that carries one.")],
    target: Annotated[str, typer.Argument(metavar="OUT", help="A .toml, .kfr or .f3.toml file.")],
    view: ViewFlags,
) -> None:
    """Convert a location to another program's format."""
    from deepzoom.formats.locations import load_palette, save_document

    document = view.read(source)
    if document.style and target.lower().endswith(".kfr"):
        colors = [tuple(bytes.fromhex(color[1:])) for color in load_palette(source)]
        document = dataclasses.replace(document, palette=colors)
    save_document(document, target)
    print(target)
