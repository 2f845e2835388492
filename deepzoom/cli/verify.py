import dataclasses
import json
from pathlib import Path
from typing import Annotated

from deepzoom.cli import options
from deepzoom.cli.options import Text, ViewFlags, option
from deepzoom.errors import InputError


def command(
    *,
    file: options.ViewFile = None,
    view: ViewFlags,
    size: options.Size = None,
    pixels: Annotated[Text, option("N", "Check up to this many.  [default: 400]")] = None,
    seconds: Annotated[Text, option("S", "Check for up to this long.  [default: 30]")] = None,
    seed: Annotated[Text, option("N", "Chooses the sample.  [default: 0]")] = None,
    max_shift: Annotated[Text, option("PIXELS", "The tolerance.  [default: 0.01]")] = None,
    threads: options.Threads = None,
    as_json: options.Json = False,
) -> int:
    """Check a render, or a stored .npz or .exr, against direct iteration."""
    document = view.read(file)
    is_stored = file is not None and Path(file).suffix.lower() in (".npz", ".exr")
    if is_stored and options.given(size=size, **vars(view)):
        raise InputError(f"{file} is checked as it was stored, so it takes no --size or view flags")
    from deepzoom.precision.verify import verify

    settings = options.given(
        size=size or document.size, pixels=pixels, seconds=seconds, seed=seed, max_shift=max_shift, threads=threads
    )
    report = verify(file if file and is_stored else document.require_view(), **settings)
    print(json.dumps(dataclasses.asdict(report)) if as_json else report)
    return 0 if report.ok else 1
