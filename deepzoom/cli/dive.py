from typing import Annotated

import deepzoom as dz
from deepzoom.cli import options, terminal
from deepzoom.cli.options import Text, ViewFlags, option


def command(
    *,
    file: options.ViewFile = None,
    depth: Annotated[str, option("ZOOM", "End on a minibrot smaller than 1/ZOOM, such as 1e100.")],
    seed: options.Seed = None,
    route: options.Route = None,
    view: ViewFlags,
    output: Annotated[
        Text, option("OUT", "Write the minibrot as a .toml, .kfr or .f3.toml location.", "--output", "-o")
    ] = None,
    sheet: Annotated[Text, option("PICTURE", "Write a contact sheet of the dive's stops (.png or .jpg).")] = None,
    as_json: options.Json = False,
) -> None:
    """Dive from a view to a deep minibrot."""
    start = view.read_start(file).view
    options.check_outputs(location=output, sheet=sheet)
    path = dz.dive(depth, start, **options.given(seed=seed, style=route))
    found = dz.location_of(path).with_view(iterations=start.iterations)
    terminal.show(found.facts, as_json)
    if output is not None:
        dz.save_location(found, output)
    if sheet is not None:
        dz.contact_sheet(path, path=sheet)
