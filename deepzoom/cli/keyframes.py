from typing import Annotated, Any

from deepzoom.cli import options
from deepzoom.cli.options import ViewFlags, option


def command(
    *,
    file: options.ViewFile = None,
    output: Annotated[str, option("FOLDER", "Where the EXR files go.", "--output", "-o")],
    view: ViewFlags,
    size: Annotated[str, option("WxH", "Samples round and across an octave.  [default: 12288x1360]")] = "12288x1360",
    threads: options.Threads = None,
) -> None:
    """Write exponential-map keyframes for zoomasm."""
    target = view.read(file).require_view()
    from deepzoom.video.keyframes import write_keyframes

    settings: dict[str, Any] = {"size": size, "threads": threads}
    write_keyframes(target, output, **settings)
    print(output)
