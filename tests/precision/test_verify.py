"""`verify` passes what is right and fails what is wrong."""

import csv
import dataclasses
import math

import numpy as np
import OpenEXR
import pytest
from truth import direct

import deepzoom as dz
from deepzoom.precision import oracle
from deepzoom.precision.sampling import sample_place

VIEW = dz.View("-0.1010963638456221610257854457386225", "0.9562865108091415007710960577299774", "1e20", rotate=17)


@pytest.fixture(scope="module")
def field():
    return dz.render(VIEW, (160, 90))


def test_the_oracle_agrees_with_mpmath():
    for view in (VIEW, dz.View(0.3, 1.2, 30, rotate=-60, power=3)):
        got = oracle.pixel(dataclasses.asdict(view), (16, 9), 3.5, 7.5, 5000)
        assert got == pytest.approx(direct(view, (16, 9), 3, 7, 5000)[:2], rel=1e-7)


def test_a_right_picture_passes(field):
    report = dz.verify(field, pixels=150)
    assert (report.ok, report.pixels, report.disagreements) == (True, 150, 0)
    assert report.shift["worst"] < 1e-3
    assert "chaotic" in str(report)


def one_pixel(time):
    time[20, 31] += 0.7


def a_blob_inside(time):
    time[60:64, 100:104] = np.inf


def moved_by_a_pixel(time):
    time[:] = np.roll(time, 1, axis=1)


def not_a_number(time):
    time[40:50] = np.nan


@pytest.mark.parametrize("corrupt", [one_pixel, a_blob_inside, moved_by_a_pixel, not_a_number])
def test_a_corrupted_field_fails(field, corrupt):
    assert field.distance[20, 31] > 4
    time = field.escape_time.copy()
    corrupt(time)
    assert not dz.verify(dataclasses.replace(field, escape_time=time), pixels=100).ok


def test_wrong_distances_fail(field):
    assert not dz.verify(dataclasses.replace(field, distance=2 * field.distance), pixels=20)


def test_a_reference_with_too_few_bits_fails():
    assert dz.verify(dz.render(VIEW, (160, 90), bits=100), pixels=40).ok
    assert not dz.verify(dz.render(VIEW, (160, 90), bits=72), pixels=40).ok


def test_undecided_pixels_are_pointed_out():
    with pytest.warns(dz.DeepZoomWarning, match="undecided"):
        assert dz.verify(VIEW.replace(iterations=20), (8, 8), pixels=4).undecided == 64


def test_the_time_budget_holds():
    with pytest.raises(dz.DeepZoomError, match="finished no pixel"):
        dz.verify(dz.View(0, 1, "1e9000"), (8, 8), seconds=0.05)


def test_jittered_exr_is_judged_at_its_own_samples(tmp_path):
    view, size = dz.View("-0.1", "0.95", 30, iterations=500), (8, 6)
    places = [[sample_place("jitter", size, column, row) for column in range(8)] for row in range(6)]
    times = np.array([[direct(view, size, x - 0.5, y - 0.5, 500)[:2] for x, y in row] for row in places])
    whole, fraction = np.divmod(times[..., 0] + 1 + math.log2(math.log(625)), 1)
    channels = {"N": (whole + 1024).astype(np.uint32), "NF": fraction.astype(np.float32)}
    channels |= {"DEX": times[..., 1].astype(np.float32), "DEY": np.zeros((6, 8), np.float32)}
    text = 'location.real = "-0.1"\nlocation.imag = "0.95"\nlocation.zoom = "30"\n'
    OpenEXR.File({"Fraktaler3": text, "Iterations": 500}, channels).write(str(tmp_path / "a.exr"))
    assert dz.verify(tmp_path / "a.exr").ok
    assert not dz.verify(dz.load_field(tmp_path / "a.exr")).ok  # as if sampled at the centres


def test_the_command(command, field):
    result = command("verify --re 0 --im 1 --zoom 1e40 --size 32x18 --pixels 20 --json")
    assert (result["ok"], result["pixels"]) == (True, 20)
    dataclasses.replace(field, escape_time=field.escape_time + 1).save("bad.npz")
    assert command("verify bad.npz --pixels 10 --json", status=1)["ok"] is False


def test_bench(command, tmp_path):
    pytest.importorskip("matplotlib")
    result = command("bench --deepest 30 --json --csv b.csv --plot b.png")
    tables = result["tables"]
    depth = {row["digits"]: row for row in tables["depth"]}
    assert depth[3]["doubles_shift"] < 1e-3 < 1 < depth[30]["doubles_shift"]
    assert all(row["engine_shift"] < 1e-3 and row["perturbation_shift"] < 1e-6 for row in depth.values())
    assert tables["bits"][0]["shift"] > 0.5 > 1e-3 > tables["bits"][-1]["shift"]
    assert tables["tolerance"][1]["shift"] < 1e-7 < tables["tolerance"][-1]["shift"]
    assert tables["estimates"][0]["size_error"] == pytest.approx(1 - 0.0185291524676850 / 0.019035516, rel=1e-5)
    assert ["about", "0", "numba", result["machine"]["numba"]] in csv.reader(
        (tmp_path / "b.csv").read_text().splitlines()
    )
    assert (tmp_path / "b.png").stat().st_size > 10_000
