"""Compiling, and keeping what was compiled."""

import shutil
from pathlib import Path

from helpers import DEEPZOOM, finish, start

import deepzoom as dz

FIND = [*DEEPZOOM, "find", "--zoom", "1e30", "--im", "1"]


def test_two_processes_compile_at_once_and_a_damaged_cache_heals(tmp_path):
    first, second = map(finish, [start(FIND, DEEPZOOM_CACHE_DIR=str(tmp_path)) for _ in range(2)])
    assert first[0] == second[0]
    assert first[1].count("Compiling") == 1
    assert finish(start(FIND, DEEPZOOM_CACHE_DIR=str(tmp_path))) == (first[0], "")
    for kernel in tmp_path.rglob("*.bin"):
        data = bytearray(kernel.read_bytes())
        data[len(data) // 2] ^= 0xFF
        kernel.write_bytes(data)
    assert finish(start(FIND, DEEPZOOM_CACHE_DIR=str(tmp_path))) == first
    assert finish(start(FIND, DEEPZOOM_CACHE_DIR=str(tmp_path)))[1] == ""


def test_a_read_only_install_with_nowhere_to_cache(tmp_path):
    """Permissions do not bind root, so this checks that nothing is written, and blocks the cache with a file."""
    shutil.copytree(Path(dz.__file__).parent, tmp_path / "site/deepzoom", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "file").touch()
    before = sorted(tmp_path.rglob("*"))
    settings = {"PYTHONPATH": str(tmp_path / "site"), "PYTHONSAFEPATH": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    out, err = finish(start(FIND, DEEPZOOM_CACHE_DIR=str(tmp_path / "file/cache"), **settings))
    assert "cardioid" in out
    assert "Cannot keep compiled kernels" in err
    assert sorted(tmp_path.rglob("*")) == before


def test_a_processor_without_vector_extensions(tmp_path):
    line = [*DEEPZOOM, "verify", "--im", "1", "--zoom", "1e400", "--size", "40x30", "--pixels", "30"]
    assert "OK" in finish(start(line, NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES=""))[0]
