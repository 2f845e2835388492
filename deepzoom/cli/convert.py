from typing import Annotated

import typer

import deepzoom as dz
from deepzoom.cli.options import ViewFlags


def command(
    *,
    source: Annotated[str, typer.Argument(metavar="IN", help="A location file, or a picture that carries one.")],
    target: Annotated[str, typer.Argument(metavar="OUT", help="A .toml, .kfr or .f3.toml file.")],
    view: ViewFlags,
) -> None:
    """Convert a location to another program's format."""
    dz.save_location(view.read(source), target)
    print(target)
