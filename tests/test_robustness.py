"""Threads, processes, caches and interruptions."""

import concurrent.futures
import os
import signal
import sys
import tempfile
import time
import types
from pathlib import Path

import numpy as np
import psutil
import pytest
from helpers import DEEPZOOM, finish, start
from PIL import Image

import deepzoom as dz
from deepzoom.formats import pictures
from deepzoom.support import checks


def test_two_renders_from_two_threads():
    views = [dz.View(0, 1, "1e200"), dz.View(-0.75, 0.1, 40), dz.View(power=3)] * 2
    with concurrent.futures.ThreadPoolExecutor(3) as pool:
        together = list(pool.map(lambda view: dz.render(view, (200, 120)), views))
    for view, field in zip(views, together, strict=True):
        assert np.array_equal(field.escape_time, dz.render(view, (200, 120)).escape_time)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_leaves_the_old_output_whole(tmp_path):
    target = tmp_path / "a.png"
    target.write_bytes(b"older")
    process = start([*DEEPZOOM, "render", "--size", "30000x30000", "-o", str(target)])
    while len(list(tmp_path.iterdir())) < 2 and process.poll() is None:
        time.sleep(0.02)
    process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == 130
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"older"]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize(
    "work",
    [
        "ctypes.CFUNCTYPE(None)(ctrl_c)()",  # as the compiler's callbacks do, this swallows the exception
        "try: ctrl_c()\n    except BaseException: raise ImportError",
    ],
)
def test_ctrl_c_that_a_library_hides_still_stops_quietly(work):
    program = (
        "import ctypes, signal\nfrom deepzoom import cli\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "def ctrl_c(): signal.raise_signal(signal.SIGINT)\n"
        f"def app(*_, **__):\n    {work}\n"
        "cli.app = app\ncli.main()"
    )
    process = start([sys.executable, "-c", program])
    assert process.communicate()[1] == "interrupted\n"
    assert process.returncode == 130


def test_a_failed_write_leaves_the_old_output_whole(tmp_path):
    def bands():
        yield np.zeros((1, 2, 3), np.uint8)
        raise OSError(28, "No space left on device")

    (tmp_path / "a.png").write_bytes(b"older")
    with pytest.raises(dz.OutputError, match="No space"):
        pictures.write_picture(tmp_path / "a.png", (2, 2), bands(), "")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"older"]


def test_an_orbit_too_long_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr(checks, "memory_allowed", lambda: 1e6)
    with pytest.raises(dz.InputError, match="an orbit of over"):
        dz.render(dz.View("0.25", 0, "1e50", iterations=10**12), (4, 4))


def test_too_many_digits_are_refused():
    with pytest.raises(dz.InputError, match="digits"):
        dz.View("0." + "1" * 3_000_000)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX permissions")
def test_a_replaced_file_keeps_its_permissions(tmp_path):
    (target := tmp_path / "a.toml").touch(0o600)
    dz.save_view(dz.View(), target)
    assert target.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: dz.View(reflect="false"), "reflect must be true or false"),
        (lambda: dz.render(dz.View(), atoms="no"), "atoms must be true or false"),
        (lambda: dz.load_view(None), "path must be a file's name"),
        (lambda: dz.load_field(3), "path must be a file's name"),
        (lambda: dz.save_view(dz.View(), "a\0.toml"), "null character"),
        (lambda: dz.zoom_video(dz.View(), "a.mp4", work=True), "work must be a file's name"),
        (lambda: dz.zoom_video(dz.View(), "a.mp4", codec=264), "cannot hold the codec"),
        (lambda: dz.Style.preset(["lines"]), "unknown look"),
        (lambda: dz.contact_sheet(dz.View()), "list of minibrots"),
    ],
)
def test_arguments_of_the_wrong_kind_are_named(call, cause):
    with pytest.raises(dz.InputError, match=cause):
        call()


def test_a_file_that_cannot_be_replaced_does_not_cost_the_new_one(tmp_path, monkeypatch):
    """As on Windows, while a player has it open."""
    (target := tmp_path / "a.toml").write_bytes(b"older")
    replace = Path.replace

    def refusing(path, other):
        if other == target:
            raise PermissionError(13, "Access is denied")
        return replace(path, other)

    monkeypatch.setattr(Path, "replace", refusing)
    with pytest.raises(dz.OutputError, match=r"kept as .*a-2\.toml"):
        dz.save_view(dz.View(zoom=7), target)
    assert (target.read_bytes(), dz.load_view(tmp_path / "a-2.toml").zoom) == (b"older", "7")


def test_memory_is_known_without_sysconf(monkeypatch):
    monkeypatch.delattr(os, "sysconf", raising=False)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: types.SimpleNamespace(total=4e9))
    with pytest.raises(dz.InputError, match="memory"):
        dz.render(dz.View(), (12000, 12000))


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_help_in_a_narrow_code_page(encoding):
    program = (
        "import sys\nfrom deepzoom import cli\nfor each in cli.app.registered_commands:\n"
        "    sys.argv[1:] = each.name, '--help'\n    try: cli.main()\n    except SystemExit as end: assert not end.code"
    )
    assert "Usage: deepzoom area" in finish(start([sys.executable, "-c", program], PYTHONIOENCODING=encoding))[0]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize("module", ["lazy_loader", "typer"])
def test_ctrl_c_during_the_first_imports(module):
    program = (
        "import runpy, signal, sys\n"
        f"sys.addaudithook(lambda event, of: event == 'import' and of[0] == '{module}' and signal.raise_signal(2))\n"
        "runpy.run_module('deepzoom', run_name='__main__')"
    )
    process = start([sys.executable, "-c", program])
    assert (process.communicate()[1], process.returncode) == ("interrupted\n", 130)


def test_a_picture_too_detailed_for_lossy_webp_is_lossless_and_no_failure_loses_it(tmp_path, monkeypatch):
    rgb, save = np.random.default_rng(0).integers(0, 256, (300, 20, 3), np.uint8), Image.Image.save

    def overflowing(picture, *arguments, **options):
        if not options.get("lossless"):
            raise ValueError("encoding error 6")
        save(picture, *arguments, **options)

    monkeypatch.setattr(Image.Image, "save", overflowing)
    pictures.write_picture(tmp_path / "a.webp", (20, 300), [rgb], "")
    with pytest.raises(dz.OutputError, match=r"kept as .*a\.png"):
        pictures.write_picture(tmp_path / "a.jpg", (20, 300), [rgb], "")
    assert [np.array_equal(Image.open(path), rgb) for path in tmp_path.iterdir()] == [True, True]


def test_a_folder_that_refuses_files_is_asked_once(tmp_path, monkeypatch):
    """On Windows, tempfile takes a refusal for a name that is in use, and tries 2³¹ more."""
    tries, opener = [], os.open

    def refusing(path, *arguments, **options):
        if str(tmp_path) not in str(path):
            return opener(path, *arguments, **options)
        tries.append(path)
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(os, "open", refusing)
    monkeypatch.setattr(tempfile, "_os", types.SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(tempfile, "TMP_MAX", 50)
    with pytest.raises(dz.InputError, match="Access is denied"):
        dz.check_output(tmp_path / "a.png", "picture")
    assert len(tries) == 1


@pytest.mark.parametrize(
    ("membership", "limits"),
    [
        ("0::/job/step", {"job/memory.max": "1000000000", "job/step/memory.max": "max", "cpu.max": "50000 100000"}),
        (
            "4:cpu,cpuacct:/job\n3:memory:/job",
            {
                "memory/job/memory.limit_in_bytes": "1000000000",
                "cpu,cpuacct/cpu.cfs_quota_us": "-1",
                "cpu,cpuacct/job/cpu.cfs_quota_us": "50000",
                "cpu,cpuacct/job/cpu.cfs_period_us": "100000",
            },
        ),
    ],
)
def test_a_containers_limits_are_the_machines(tmp_path, membership, limits):
    for name, text in (limits | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    program = (
        "import pathlib, sys\nfrom deepzoom.support import checks, machine, workers\n"
        "machine.CGROUPS = pathlib.Path(sys.argv[1])\nmachine.MEMBERSHIP = machine.CGROUPS / 'membership'\n"
        "print(workers.thread_count(None), checks.memory_allowed())"
    )
    assert finish(start([sys.executable, "-c", program, str(tmp_path)]))[0].split() == ["1", "500000000.0"]
