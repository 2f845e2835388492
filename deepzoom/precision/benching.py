"""Run the experiments, and keep their tables."""

import csv
import dataclasses
import importlib.metadata
import os
import platform
import warnings
from collections.abc import Iterable
from typing import NotRequired, TypedDict

import gmpy2

from deepzoom import formats
from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.formats import Row
from deepzoom.kernels.simd import processor_name
from deepzoom.precision.experiments import EXPERIMENTS, SIZE, warm_up
from deepzoom.precision.study import STUDIES, Study
from deepzoom.support import checks, files, progress, workers
from deepzoom.support.files import PathLike
from deepzoom.support.keywords import with_checked_keywords
from deepzoom.support.watching import watched
from deepzoom.version import __version__
from deepzoom.view import View, check_view

VERSION = 1


class Bench(TypedDict):
    """As `bench --json` prints it."""

    format: str
    version: int
    machine: dict[str, object]
    size: list[int]
    tables: dict[str, list[Row]]
    view: NotRequired[dict[str, object]]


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


@watched
def bench(
    only: Iterable[str] | None = None,
    *,
    deepest: int = 10_000,
    view: View | formats.Location | None = None,
    size: tuple[int, int] | None = None,
    seconds: float = 20,
) -> Bench:
    """Measure what precision costs and what it buys. Returns the machine and its tables, as plain data.

    A `shift` is the worst error of the pixels checked, in pixel widths. `direct_s` is scaled up from those pixels.

    Args:
        only: Some of the tables: depth, bits, tolerance, digits and estimates; for a view: view, bits and tolerance.
        deepest: Leave out depths past so many digits.
        view: Study this view or location instead: the bits that it needs, and the time and the worst shift at each
            precision and tolerance, beside the time of direct iteration.
        size: Of its pictures (default 128×72).
        seconds: Spend at most so long on iterating some of its pixels directly.

    >>> list(dz.bench(["estimates"], deepest=30)["tables"])
    ['estimates']
    >>> row = dz.bench(view=dz.View(re=0, im=1, zoom="1e30"), size=(16, 9))["tables"]["view"][0]
    >>> row["pixel_bits"], row["shift"] < 0.01
    (101, True)
    """
    if isinstance(only, View | formats.Location):
        only, view = None, only
    if view is None and size is not None:
        raise InputError("`size` is that of a view's pictures, so it needs a view")
    known = list(EXPERIMENTS if view is None else STUDIES)
    wanted = [only] if isinstance(only, str) else only or known
    names = [checks.choice("experiment", name, known) for name in dict.fromkeys(wanted)]
    size = checks.size(size or SIZE)
    view = None if view is None else check_view(view, size)
    seconds = checks.between("seconds", seconds, 1e-3, 1e6)
    deepest = checks.integer("deepest", deepest, 10, 10_000)
    tables = {}
    with (
        progress.stage("Experiments", len(names)) as advance,
        progress.only_notes(),
        warnings.catch_warnings(action="ignore", category=DeepZoomWarning),
    ):
        warm_up()
        study = Study(view, size, seconds) if view else None
        for done, name in enumerate(names, 1):
            if rows := list(STUDIES[name](study) if study else EXPERIMENTS[name](deepest)):
                tables[name] = rows
            advance(done)
    result = Bench(format="deepzoom-bench", version=VERSION, machine=_machine(), size=list(size), tables=tables)
    if view:
        result["view"] = dataclasses.asdict(view)
    return result


@with_checked_keywords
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
    tables = {
        "about": [{"version": result["version"], **result["machine"], **result.get("view", {})}],
        **result["tables"],
    }
    with files.atomic(formats.check_output(path, "table")) as temporary, temporary.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["table", "row", "column", "value"])
        for name, rows in tables.items():
            writer.writerows([name, number, *cell] for number, row in enumerate(rows) for cell in row.items())
