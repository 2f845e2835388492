from typing import Annotated

import deepzoom as dz
from deepzoom.cli import options
from deepzoom.cli.options import Text, ViewFlags, option


def command(
    *,
    file: options.ViewFile = None,
    output: Annotated[str, option("FOLDER", "Where the EXR files go.", "--output", "-o")],
    view: ViewFlags,
    size: Annotated[Text, option("WxH", "Samples round and across an octave.  [default: 12288x1360]")] = None,
    threads: options.Threads = None,
) -> None:
    """Write exponential-map keyframes for zoomasm."""
    dz.write_keyframes(view.read(file).view, output, **options.given(size=size, threads=threads))
    print(output)
