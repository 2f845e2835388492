from typing import Annotated

import typer

import deepzoom as dz
from deepzoom.cli.options import VIEW_HELP, ViewFlags


def command(
    *,
    source: Annotated[str, typer.Argument(metavar="IN", help=VIEW_HELP)],
    target: Annotated[str, typer.Argument(metavar="OUT", help="A .toml, .kfr or .f3.toml file.")],
    view: ViewFlags,
) -> None:
    """Convert a location to another program's format."""
    dz.save_location(view.read(source), target)
    print(target)
