import json
from typing import Annotated

import deepzoom as dz
from deepzoom.cli import options, terminal
from deepzoom.cli.options import Text, option


def command(
    *,
    only: Annotated[
        Text, option("NAMES", "Some of depth, bits, tolerance, digits, estimates, with commas between.")
    ] = None,
    deepest: Annotated[Text, option("DIGITS", "Leave out depths past this many digits.  [default: 10000]")] = None,
    csv_file: Annotated[Text, option("FILE", "Also write the results as CSV.", "--csv")] = None,
    plot: Annotated[Text, option("FILE", "Also plot them (.png, .svg or .pdf).")] = None,
    as_json: options.Json = False,
) -> None:
    """Measure what precision costs and what it buys."""
    options.check_outputs(plot=plot, table=csv_file)
    result = dz.bench(only.split(",") if only else None, **options.given(deepest=deepest))
    if as_json:
        print(json.dumps(result))
    else:
        print(", ".join(f"{key} {value}" for key, value in result["machine"].items()))
        for name, rows in result["tables"].items():
            print(f"\n{name}\n{terminal.table(rows)}")
    for path in filter(None, (csv_file, plot)):
        dz.save_bench(result, path)
