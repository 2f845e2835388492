import dataclasses
import json
from typing import Annotated

import deepzoom as dz
from deepzoom.cli import options
from deepzoom.cli.options import Text, ViewFlags, option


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
    location = view.read(file, size)
    is_stored = file is not None and options.is_raw(file)
    if is_stored and options.given(size=size, **vars(view)):
        raise dz.InputError(f"{file} is checked as it was stored, so it takes no --size or view flags")
    settings = options.given(
        size=size or location.size, pixels=pixels, seconds=seconds, seed=seed, max_shift=max_shift, threads=threads
    )
    report = dz.verify(file if file and is_stored else location.view, **settings)
    print(json.dumps(dataclasses.asdict(report)) if as_json else report)
    return 0 if report.ok else 1
