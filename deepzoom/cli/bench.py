import json
from typing import Annotated

import deepzoom as dz
from deepzoom.cli import options, terminal
from deepzoom.cli.options import Text, ViewFlags, option


def command(
    *,
    file: options.ViewFile = None,
    only: Annotated[
        Text, option("NAMES", "Some of depth,bits,tolerance,digits,estimates; with a view, of view,bits,tolerance.")
    ] = None,
    deepest: Annotated[Text, option("DIGITS", "Leave out depths past this many digits.  [default: 10000]")] = None,
    size: Annotated[Text, option("WxH", "Of a view's pictures.  [default: 128x72]")] = None,
    seconds: Annotated[Text, option("N", "For iterating some of its pixels directly.  [default: 20]")] = None,
    view: ViewFlags,
    csv_file: Annotated[Text, option("FILE", "Also write the results as CSV.", "--csv")] = None,
    plot: Annotated[Text, option("FILE", "Also plot them (.png, .svg or .pdf).")] = None,
    as_json: options.Json = False,
) -> None:
    """Measure what precision costs and what it buys: in general, or at one view."""
    options.check_outputs(plot=plot, table=csv_file)
    location = view.read(file, size or "128x72") if file or options.given(**vars(view)) else None
    settings = options.given(deepest=deepest, view=location, size=size, seconds=seconds)
    result = dz.bench(only.split(",") if only else None, **settings)
    if as_json:
        print(json.dumps(result))
    else:
        print(", ".join(f"{key} {value}" for key, value in result["machine"].items()))
        for name, rows in result["tables"].items():
            print(f"\n{name}\n{terminal.table(rows)}")
    for path in filter(None, (csv_file, plot)):
        dz.save_bench(result, path)
