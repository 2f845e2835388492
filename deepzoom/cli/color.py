from typing import Annotated

import typer

import deepzoom as dz
from deepzoom.cli import options, terminal
from deepzoom.cli.options import StyleFlags, option


def command(
    *,
    field: Annotated[str, typer.Argument(metavar="FIELD", help="An .npz, or the raw .exr of any program.")],
    output: Annotated[str, option("OUT", "The picture to write.", "--output", "-o")],
    shader: options.Shader = None,
    style: StyleFlags,
) -> None:
    """Colour a stored field, without iterating."""
    dz.check_output(output, "picture")
    stored = dz.load_field(field)
    stored.save(output, style.over(dz.load_location(field), stored), **options.with_files(options.given(shader=shader)))
    if stored.undecided > stored.escape_time.size / 100:
        terminal.say(f"warning: {stored.undecided:,} pixels of {field} are undecided, and are drawn as inside")
    print(output)
