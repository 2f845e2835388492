import dataclasses
from typing import Annotated

from deepzoom import files
from deepzoom.cli import options, results, terminal
from deepzoom.cli.options import Text, ViewFlags, option


def command(
    *,
    file: options.ViewFile = None,
    depth: Annotated[str, option("ZOOM", "End on a minibrot smaller than 1/ZOOM, such as 1e100.")],
    seed: options.Seed = None,
    style: options.DiveStyle = None,
    view: ViewFlags,
    output: Annotated[
        Text, option("OUT", "Write the minibrot as a .toml, .kfr or .f3.toml location.", "--output", "-o")
    ] = None,
    sheet: Annotated[Text, option("PICTURE", "Write a contact sheet of the dive's stops (.png or .jpg).")] = None,
    as_json: options.Json = False,
) -> None:
    """Dive from a view to a deep minibrot."""
    from deepzoom.formats import locations

    start = view.read(file).require_view()
    if output is not None:
        files.check_output(output, locations.WRITABLE)
    sheet_path = None if sheet is None else files.check_output(sheet, (".png", ".jpg", ".jpeg"))

    from deepzoom.explore.dive import dive
    from deepzoom.explore.minibrot import stops_of

    path = dive(depth, start, **options.given(seed=seed, style=style))
    values = results.describe(path[-1])
    terminal.show(values, as_json)
    if output is not None:
        document = results.document_of(path[-1], values, stops_of(path))
        if view.iterations:  # a file's limit suits its own depth, not this
            document = dataclasses.replace(document, view=path[-1].view().replace(iterations=start.iterations))
        locations.save_document(document, output)
    if sheet_path is not None:
        from deepzoom.stills.sheet import contact_sheet

        picture = contact_sheet(path)
        with files.atomic(sheet_path) as temporary:
            picture.save(temporary, "PNG" if sheet_path.suffix.lower() == ".png" else "JPEG", quality=90, subsampling=0)
