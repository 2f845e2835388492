import csv
import json
from pathlib import Path
from typing import Annotated, Any

from deepzoom import checks, files
from deepzoom.cli import options, plots, terminal
from deepzoom.cli.options import Text, option
from deepzoom.errors import InputError


def _write_csv(result: dict[str, Any], path: Path) -> None:
    """One value a line, so that tables of different shapes share a file."""
    tables = {"about": [{"version": result["version"], **result["machine"]}], **result["tables"]}
    with files.atomic(path) as temporary, temporary.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["table", "row", "column", "value"])
        for name, rows in tables.items():
            writer.writerows([name, number, *cell] for number, row in enumerate(rows) for cell in row.items())


def command(
    *,
    only: Annotated[
        Text, option("NAMES", "Some of depth, bits, tolerance, digits, estimates, with commas between.")
    ] = None,
    deepest: Annotated[str, option("DIGITS", "Leave out depths past this many digits.  [default: 10000]")] = "10000",
    csv_file: Annotated[Text, option("FILE", "Also write the results as CSV.", "--csv")] = None,
    plot: Annotated[Text, option("FILE", "Also plot them (.png, .svg or .pdf).")] = None,
    as_json: options.Json = False,
) -> None:
    """Measure what precision costs and what it buys."""
    plot_path, csv_path = plots.check_plot(plot), None if csv_file is None else files.check_output(csv_file, (".csv",))
    from deepzoom.precision import bench

    names = list(dict.fromkeys(only.split(","))) if only else list(bench.EXPERIMENTS)
    if unknown := [name for name in names if name not in bench.EXPERIMENTS]:
        raise InputError(f"unknown experiment {checks.brief(unknown[0])}; use {', '.join(bench.EXPERIMENTS)}")
    result = bench.run(names, checks.integer("deepest", deepest, 10, 10_000))
    if as_json:
        print(json.dumps(result))
    else:
        print(", ".join(f"{key} {value}" for key, value in result["machine"].items()))
        for name, rows in result["tables"].items():
            print(f"\n{name}\n{terminal.table(rows)}")
    if csv_path:
        _write_csv(result, csv_path)
    if plot_path:
        plots.plot_bench(result["tables"], plot_path)
