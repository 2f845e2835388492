"""Plots for `area` and `bench`, with matplotlib."""

import importlib.util
import math
from pathlib import Path
from typing import Any

from deepzoom import files
from deepzoom.errors import InputError

# For each table of `bench`: the column along x, and the panels as (label, suffix of their columns).
_PANELS = {
    "depth": ("digits", [("seconds", "_s"), ("worst shift, pixels", "shift")]),
    "bits": ("bits_past_a_pixel", [("worst shift, pixels", "shift")]),
    "tolerance": ("tolerance", [("seconds", "seconds"), ("worst shift, pixels", "shift")]),
    "digits": ("digits", [("microseconds a step", "_us"), ("seconds", "_s")]),
    "estimates": ("period", [("error of the estimate", ("_error", "_degrees"))]),
}


def check_plot(path: str | None) -> Path | None:
    if path is not None and importlib.util.find_spec("matplotlib") is None:
        raise InputError("a plot needs matplotlib: install deepzoom with its 'plot' extra")
    return None if path is None else files.check_output(path, (".png", ".svg", ".pdf"))


def _figure(width: float, height: float) -> Any:
    from matplotlib.figure import Figure

    return Figure((width, height), layout="constrained")


def _save(figure: Any, path: Path) -> None:
    with files.atomic(path) as temporary:
        figure.savefig(temporary, format=path.suffix[1:].lower(), dpi=100)


def plot_areas(rows: list[dict[str, Any]], path: Path) -> None:
    figure, rows = _figure(7, 4), sorted(rows, key=lambda row: row["power"])
    axes, powers = figure.subplots(), [row["power"] for row in rows]
    axes.axhline(math.pi, color="grey", linestyle=":", label="π")
    axes.errorbar(
        powers, [row["area"] for row in rows], [row["uncertainty"] for row in rows], fmt=".-", label="whole set"
    )
    axes.plot(powers, [row["main_component"] for row in rows], "--", label="main component")
    axes.set_xscale("log", base=2)
    axes.set(xlabel="power", ylabel="area")
    axes.legend()
    _save(figure, path)


def plot_bench(tables: dict[str, list[dict[str, Any]]], path: Path) -> None:
    panels = [(name, *panel) for name in tables for panel in _PANELS[name][1]]  # type: ignore[attr-defined]
    figure = _figure(10, 3 * math.ceil(len(panels) / 2))
    for place, (name, label, suffix) in enumerate(panels, 1):
        axes, across = figure.add_subplot(math.ceil(len(panels) / 2), 2, place), _PANELS[name][0]
        rows = sorted((row for row in tables[name] if name == "bits" or row[across]), key=lambda row: row[across])
        for column in (column for column in tables[name][0] if column.endswith(suffix)):
            axes.plot([row[across] for row in rows], [row[column] or math.nan for row in rows], ".-", label=column)
        axes.set(xlabel=across, ylabel=label, yscale="log", xscale="linear" if name == "bits" else "log", title=name)
        axes.legend(fontsize="small")
    _save(figure, path)
