"""EXR files with awkward headers and names."""

import os
import sys
from pathlib import Path

import numpy as np
import OpenEXR
import pytest
from PIL import Image

import deepzoom as dz


def kalles_exr(path, limit, count):
    text = f"Re: 0\r\nIm: 1\r\nZoom: 1\r\nIterations: {limit}\r\nTextureFile: cafX.png\r\n"
    header = {"KallesFraktaler2+": text, "Iterations": (limit + 2**31) % 2**32 - 2**31, "IterationsBias": 1024}
    OpenEXR.File(header, {"N": np.full((2, 2), count + 1024, np.uint32)}).write(str(path))
    return path


def test_a_header_in_cp1252(tmp_path):
    path = kalles_exr(tmp_path / "a.exr", 100, 7)
    path.write_bytes(path.read_bytes().replace(b"cafX", "café".encode("cp1252")))
    assert dz.load_field(path).escape_time == pytest.approx(7 - np.log2(np.log(10000)))


@pytest.mark.parametrize("limit", [3 * 10**9, 2**32 + 5, 2**32])
def test_a_limit_that_wrapped(tmp_path, limit):
    field = dz.load_field(kalles_exr(tmp_path / "a.exr", limit, 1000))
    assert field.iterations == limit
    assert np.isfinite(field.escape_time).all()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems' names are always text")
def test_a_name_that_is_not_utf8(tmp_path):
    (folder := tmp_path / os.fsdecode(b"caf\xe9")).mkdir()
    dz.render_file(dz.View(), folder / "a.exr", (8, 8))
    assert dz.load_field(folder / "a.exr").view == dz.View()


def test_atoms_and_interior_are_coloured_again(command):
    for name in ("a.exr", "a.png"):
        command(f"render --size 48x32 --atoms 0.7 --interior 1 --samples 1 -o {name}")
    command("color a.exr -o b.png")
    assert abs(np.asarray(Image.open("a.png"), int) - Image.open("b.png")).max() <= 2


def test_an_old_file_without_its_atoms_is_coloured_without_them(command):
    path = Path(__file__).parents[1] / "released/atoms.exr"
    command(f"color {path} -o a.png")
    assert "lacks" in command(f"color {path} --atoms 1 -o a.png", status=2)
    with pytest.warns(dz.DeepZoomWarning, match="atoms"):
        assert dz.load_field(path).supported(dz.load_style(path)) == dz.Style()
