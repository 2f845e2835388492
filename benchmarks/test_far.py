"""Time and memory against the period, where the reference jumps and pixels pass gates."""

import sys
from pathlib import Path

import pytest
from memory import peak_megabytes

import deepzoom as dz

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from places import FEIGENBAUM, valley

pytestmark = pytest.mark.filterwarnings("ignore::deepzoom.DeepZoomWarning")
SIZE = (640, 360)


def curve(figure, seconds, tmp_path, views):
    """Each as a ratio to the first."""
    first = None
    for name, view in views.items():
        time = seconds(lambda view=view: dz.render(view, SIZE), 2)
        dz.save_view(view, tmp_path / "a.toml")
        memory = peak_megabytes("render", tmp_path / "a.toml", "--size", "640x360", "-o", tmp_path / "a.npz")
        first = first or (time, memory)
        figure(
            f"{name}: {time:.2f} s and {memory:.0f} MB, {memory / first[1]:.2f}× the memory; time", time / first[0], "×"
        )


def test_cascade(figure, seconds, tmp_path):
    views = [dz.View(*FEIGENBAUM, f"1e{digits}") for digits in (12, 16, 20, 24, 28)]
    named = {f"Feigenbaum's point at {view.zoom}, period {dz.reference(view, SIZE).length:.0e}": view for view in views}
    curve(figure, seconds, tmp_path, named)


def test_valley(figure, seconds, tmp_path):
    views = {f"seahorse valley, period 1e{digits}": valley("1/2", 10**digits // 2) for digits in (2, 3, 4, 6, 9, 12)}
    curve(figure, seconds, tmp_path, views)
