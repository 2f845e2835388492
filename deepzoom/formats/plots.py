"""Plots for `area` and `bench`, with matplotlib."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from deepzoom.errors import InputError
from deepzoom.support import files

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Row = dict[str, Any]  # of a table: numbers, and some text


class _Panel(NamedTuple):
    """Some columns of one of `bench`'s tables, as {column: legend}, against the column `across`."""

    table: str
    across: str
    label: str
    columns: dict[str, str]
    marks: str = ".-"


_SHIFT = "worst shift, pixels"
_METHODS = {"doubles": "plain doubles", "perturbation": "no skips", "engine": "engine"}
_TIMES = {"seconds": "engine", "direct_s": "direct"}
_PANELS = [
    _Panel("depth", "digits", "seconds", {f"{key}_s": name for key, name in (_METHODS | {"direct": "direct"}).items()}),
    _Panel("depth", "digits", _SHIFT, {f"{key}_shift": name for key, name in _METHODS.items()}),
    _Panel("tolerance", "tolerance", "seconds", _TIMES),
    _Panel("tolerance", "tolerance", _SHIFT, {"shift": "engine"}),
    _Panel("digits", "digits", "microseconds a step", {"engine_step_us": "engine", "gmpy2_step_us": "gmpy2"}),
    _Panel("digits", "digits", "seconds", {"newton_pass_s": "one pass", "newton_s": "Newton's method"}),
    _Panel("bits", "bits_past_a_pixel", "seconds", _TIMES),
    _Panel("bits", "bits_past_a_pixel", _SHIFT, {"shift": "engine"}),
    # Unrelated minibrots, so no line joins them.
    _Panel(
        "estimates", "period", "error", {"size_error": "size, relative", "angle_error_degrees": "angle, degrees"}, "o"
    ),
]


def _figure(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure

    return Figure((width, height), layout="constrained")


def _save(figure: "Figure", path: Path) -> None:
    with files.atomic(path) as temporary:
        figure.savefig(temporary, format=path.suffix[1:].lower(), dpi=100)


def draw_areas(rows: list[Row], path: Path) -> None:
    figure = _figure(7, 4)
    rows = sorted(rows, key=lambda row: row["power"])
    axes = figure.subplots()
    powers = [row["power"] for row in rows]
    axes.axhline(math.pi, color="grey", linestyle=":", label="π")
    axes.errorbar(
        powers, [row["area"] for row in rows], [row["uncertainty"] for row in rows], fmt=".-", label="whole set"
    )
    axes.plot(powers, [row["main_component"] for row in rows], "--", label="main component")
    axes.set_xscale("log", base=2)
    axes.set(xlabel="power", ylabel="area")
    axes.legend()
    _save(figure, path)


def draw_bench(tables: dict[str, list[Row]], path: Path) -> None:
    panels = [panel for panel in _PANELS if panel.columns.keys() & tables.get(panel.table, [{}])[0].keys()]
    if not panels:
        raise InputError(f"cannot write {path}: none of these tables has a plot")
    lines = math.ceil(len(panels) / 2)
    figure = _figure(10, 3 * lines)
    for place, (table, across, label, columns, marks) in enumerate(panels, 1):
        axes = figure.add_subplot(lines, 2, place)
        scale = "linear" if table == "bits" else "log"
        rows = [row for row in tables[table] if scale == "linear" or row[across]]
        for column, name in (each for each in columns.items() if each[0] in rows[0]):
            axes.plot([row[across] for row in rows], [row[column] or math.nan for row in rows], marks, label=name)
        axes.set(xlabel=across.replace("_", " "), ylabel=label, xscale=scale, yscale="log", title=table)
        axes.legend(fontsize="small")
    _save(figure, path)
