"""Run the experiments, and keep their tables."""

import csv
import importlib.metadata
import os
import platform
import warnings
from collections.abc import Iterable
from typing import TypedDict

import gmpy2

from deepzoom import formats
from deepzoom.errors import DeepZoomWarning
from deepzoom.formats import Row
from deepzoom.kernels.simd import processor_name
from deepzoom.precision.experiments import EXPERIMENTS, SIZE, warm_up
from deepzoom.support import checks, files, progress, workers
from deepzoom.support.files import PathLike
from deepzoom.version import __version__

VERSION = 1


class Bench(TypedDict):
    """As `bench --json` prints it."""

    format: str
    version: int
    machine: dict[str, object]
    size: list[int]
    tables: dict[str, list[Row]]


def _machine() -> dict[str, object]:
    versions = {name: importlib.metadata.version(name) for name in ("numba", "llvmlite", "numpy", "gmpy2")}
    return {
        "processor": processor_name(),
        "target": os.environ.get("NUMBA_CPU_NAME", "native"),
        "threads": workers.thread_count(None),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        "deepzoom": __version__,
        **versions,
        "gmp": gmpy2.mp_version().split()[-1],
    }


def bench(only: Iterable[str] | None = None, *, deepest: int = 10_000) -> Bench:
    """Measure what precision costs and what it buys. Returns the machine and its tables, as plain data.

    Args:
        only: Some of the tables: depth, bits, tolerance, digits and estimates.
        deepest: Leave out depths past so many digits.

    >>> list(dz.bench(["estimates"], deepest=30)["tables"])
    ['estimates']
    """
    wanted = [only] if isinstance(only, str) else only or EXPERIMENTS
    names = [checks.choice("experiment", name, EXPERIMENTS) for name in dict.fromkeys(wanted)]
    deepest = checks.integer("deepest", deepest, 10, 10_000)
    tables = {}
    with (
        progress.stage("Experiments", len(names)) as advance,
        progress.only_notes(),
        warnings.catch_warnings(action="ignore", category=DeepZoomWarning),
    ):
        warm_up()
        for name in names:
            tables[name] = list(EXPERIMENTS[name](deepest))
            advance(len(tables))
    return Bench(format="deepzoom-bench", version=VERSION, machine=_machine(), size=list(SIZE), tables=tables)


def save_bench(result: Bench, path: PathLike) -> None:
    """Keep what `bench` returned.

    Args:
        result: That value.
        path: A .csv file, or a .png, .svg or .pdf for a plot.

    >>> dz.save_bench(dz.bench(["estimates"], deepest=30), "bench.csv")
    """
    if files.as_path(path).suffix.lower() != ".csv":
        formats.draw_bench(result["tables"], formats.check_output(path, "plot"))
        return
    # One value a line, so that tables of different shapes share a file.
    tables = {"about": [{"version": result["version"], **result["machine"]}], **result["tables"]}
    with files.atomic(formats.check_output(path, "table")) as temporary, temporary.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["table", "row", "column", "value"])
        for name, rows in tables.items():
            writer.writerows([name, number, *cell] for number, row in enumerate(rows) for cell in row.items())
