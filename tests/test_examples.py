"""The notebook, which uses the scripts beside it, and the tour's script."""

import shutil
from pathlib import Path

import nbformat
from helpers import decoded, write_clicks
from nbclient import NotebookClient

EXAMPLES = Path(__file__).parents[1] / "examples"


def test_the_notebook_runs_and_shows_its_pictures_film_and_bar(tmp_path):
    folder = shutil.copytree(EXAMPLES, tmp_path / "examples")
    notebook = nbformat.read(folder / "scripting.ipynb", 4)
    NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [output.get("data", {}) for output in outputs]
    markup = " ".join(data.get("text/html", "") for data in shown)
    assert sum("image/png" in data for data in shown) == 4
    assert '<progress value="1.000">' in markup
    assert "<video" in markup
    assert "It needs" in outputs[-1].text
    assert len(decoded(folder / "bloom.mp4")) > 50


def test_the_tour_fits_a_song(command):
    write_clicks("song.wav", 100, 30)
    shutil.copy(EXAMPLES / "tour.toml", "tour.toml")
    command("zoom --script tour.toml --audio song.wav --duration audio --bpm 100 --size 64x36 --fps 2 -o tour.mp4")
    assert len(decoded("tour.mp4")) == 60
