from typing import Annotated

import deepzoom as dz
from deepzoom.cli import options
from deepzoom.cli.options import ViewFlags, option


def command(
    *,
    file: options.ViewFile = None,
    output: Annotated[str, option("OUT", "The .ref file to write.", "--output", "-o")],
    view: ViewFlags,
    work: options.Work = None,
) -> None:
    """Compute a view's reference orbit, for render and zoom to reuse."""
    dz.check_output(output, "reference")
    dz.reference(view.read(file).view, work=work).save(output)
    print(output)
