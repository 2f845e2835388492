"""`bench` on one's own view."""

import csv
import math
from pathlib import Path

from PIL import Image

import deepzoom as dz


def test_a_view_needs_the_bits_of_its_pixels_and_few_more(command):
    line = "bench --im 1 --zoom 1e60 --size 32x18 --seconds 3"
    result = command(f"{line} --json")
    (view,), bits, tolerances = (result["tables"][name] for name in ("view", "bits", "tolerance"))
    assert (result["view"]["zoom"], view["pixel_bits"]) == ("1e60", round(math.log2(1e60 * 18 / 4)))
    assert view["shift"] < 0.01
    assert view["bits_needed"] <= view["bits_used"]
    assert all(row["shift"] < 0.01 for row in tolerances if row["tolerance"] <= 1e-5)
    assert all(row["seconds"] > 0 < row["direct_s"] for row in (*bits, *tolerances))
    dz.save_bench(result, "a.csv")
    dz.save_bench(result, "a.png")
    assert {row["table"] for row in csv.DictReader(Path("a.csv").read_text().splitlines())} > {"about", "bits"}
    assert Image.open("a.png").width > 500


def test_too_few_bits_are_seen_to_be_wrong(dive):
    tables = dz.bench(view=dive("1e30")[-1].view(), size=(32, 18), seconds=3, only=["view", "bits"])["tables"]
    assert tables["bits"][0]["shift"] > 1
    assert 0 < tables["view"][0]["bits_needed"] - tables["view"][0]["pixel_bits"] <= 32
