"""The commands, as a user types them."""

import subprocess
import sys
from pathlib import Path

import av
import numpy as np
import pytest
import typer
from PIL import Image

import deepzoom as dz
from deepzoom import cli


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("render --re abc", "re must be a finite decimal number"),
        ("render --im nan", "im must be a finite"),
        ("render --zoom 0", "zoom must be greater than 0"),
        ("render --zoom 1e999999999999", "zoom must be between"),
        ("render --size 0x10", "width must be at least 1"),
        ("render --size big", "size must be"),
        ("render --size 1000000x1000000", "more than"),
        ("render --size 120000x120000 -o a.npz", "memory"),
        ("render --size 20000x10 -o a.webp", "16383"),
        ("render --iterations -5", "iterations must be at least 1"),
        ("render --power 1", "power must be at least 2"),
        ("render --power 2.5", "whole number"),
        ("render --power 1e9", "power must be at most"),
        ("render -o a.bmp", "unknown suffix"),
        ("render -o missing/a.png", "no folder"),
        ("render missing.kfr", "missing.kfr: cannot read"),
        ("render --palette nope", "unknown palette"),
        ("render --samples 4 -o a.npz", "raw"),
        ("render --format jpg -o a.png", "disagrees"),
        ("render --colour red", "No such option"),
        ("zoom --depth 1e50 --size 641x360", "even width"),
        ("zoom --depth 1e50 -o a.avi", "unknown suffix"),
        ("zoom --depth 1e50 -o a.webm --codec h264", "cannot hold"),
        ("zoom --depth 1e50 --duration 0", "duration must be between 0.001"),
        ("zoom --depth 1e50 --duration 1e8", "frames"),
        ("zoom --depth 1e50 --duration 5 --speed 1", "not both"),
        ("zoom --depth 1e50 --audio missing.mp3", "missing.mp3"),
        ("zoom --depth -3", "depth must be greater than 0"),
        ("zoom --depth 1e50 --quality 5 -o a.gif", "no quality"),
        ("find --digits 5", "needs --bond"),
        ("zoom", "say where to go"),
        ("dive --depth 1e50 -o a.txt", "unknown suffix"),
        ("dive --depth 1e50 --style nice", "unknown route"),
        ("dive --depth 1e50 --route nice", "unknown route"),
        ("zoom --depth 1e50 --speed 3 --pace directed", "a speed is even"),
        ("dive", "--depth"),
        ("find --bond 1/0", "angle"),
        ("find --misiurewicz 4", "preperiod and a period"),
        ("area --power 5-3", "must rise"),
    ],
)
def test_bad_input_gets_one_line(command, tmp_path, line, cause):
    error = command(line, status=2)
    assert cause in error
    assert error.count("\n") == 1
    assert not list(tmp_path.iterdir())


def flags_of(name):
    return {parameter.opts[0] for parameter in typer.main.get_command(cli.app).commands[name].params}


VIEW_FLAGS = (
    "--re -0.7|--im 0.2|--zoom 3|--rotate 9|--power 3|--iterations 20|--radius 1|--width 2.5|--reflect|--stretch 2"
    "|--stretch 2,30"
)
STYLE_FLAGS = (
    "--look relief|--palette ember|--density 2|--cycle 9|--offset 0.3|--lines 1|--line-width 3|--line-color red"
    "|--relief 1|--light 10|--atoms 1|--interior 1|--interior-color red|--stripes 1|--waves 1|--slopes 1"
    "|--field-lines 1|--tint 1|--glow 1|--fit 3,40|--shader mine.py:shade"
)


@pytest.mark.parametrize(
    ("line", "flags", "others"),
    [
        (
            "render start.toml --size 48x32 -o a.png",
            "--size 50x32|--samples 1|--annotate|--bits 8|--rays 1/3",
            "views --output --format --work --reference --threads --scheduler --tolerance --stats --phase",
        ),
        (
            "zoom start.toml --size 32x18 --fps 2 -o a.mp4",
            "--size 34x18|--fps 3|--duration 2|--speed 1|--hold 0|--linger 1|--reverse|--script camera.toml|--samples 4"
            "|--motion-blur 1|--codec vp9|--quality 20|--effort small|--preview|--depth 1e3"
            "|--part 0-1|--title A|--counter|--bits 10|--bpm 20|--loop|--flow 0.3",
            "views --font --output --seed --route --pace --audio --work --reference --threads --scheduler",
        ),
    ],
)
def test_every_flag_changes_the_picture(command, line, flags, others):
    Path("start.toml").write_text("re = -0.75\nim = 0.1\nzoom = 4\n[[stops]]\nzoom = 2\n")
    Path("camera.toml").write_text("[[keyframe]]\ntime = 0\n[[keyframe]]\ntime = 1\ndepth = 'final'\n")
    Path("mine.py").write_text("def shade(samples):\n    return samples.phase[..., None].repeat(3, -1)\n")
    flags, seen = f"{VIEW_FLAGS}|{STYLE_FLAGS}|{flags}".split("|"), set()
    assert {flag.split()[0] for flag in flags} | set(others.split()) == flags_of(line.split()[0])
    for flag in ["", *flags]:
        with av.open(command(f"{line} {flag}").strip()) as made:
            pixels = b"".join(frame.to_ndarray(format="rgb24").tobytes() for frame in made.decode(video=0))
        assert pixels not in seen, flag
        seen.add(pixels)


def test_dive_then_render_then_remake(command):
    found = command("dive --depth 1e20 --seed 3 --json -o deep.toml --sheet sheet.png")
    again = command("find deep.toml --json")
    assert (again["period"], again["size"]) == (found["period"], found["size"])
    command("render deep.toml --size 64x36 --palette ember -o deep.png")
    assert command("render deep.png --size 128x72").strip() == "deep-128x72.png"
    assert command("info deep-128x72.png --json")["re"] == found["re"]
    small, large = Image.open("deep.png"), Image.open("deep-128x72.png").reduce(2)
    assert abs(np.asarray(small, float).mean(axis=(0, 1)) - np.asarray(large).mean(axis=(0, 1))).max() < 12
    assert Image.open("sheet.png").width > 800


def test_flags_win_over_the_file(command):
    dz.save_view(dz.View(1, 2, 3, iterations=50), "a.kfr")
    info = command("info a.kfr --im -0.5 --iterations auto --json")
    assert [info[key] for key in ("re", "im", "zoom", "iterations")] == ["1", "-0.5", "3", None]


def test_colouring_a_stored_field_matches_a_render(command):
    command("render --zoom 2 --size 64x36 -o a.npz")
    command("color a.npz --look relief --offset 0.2 -o a.png")
    command("render --zoom 2 --size 64x36 --look relief --offset 0.2 --samples 1 -o b.png")
    assert np.array_equal(Image.open("a.png"), Image.open("b.png"))
    with np.load("a.npz") as arrays:
        assert arrays["escape_time"].shape == arrays["distance"].shape == (36, 64)


def test_one_bad_file_does_not_stop_the_rest(command, tmp_path):
    dz.save_view(dz.View(), "a.toml")
    (tmp_path / "b.kfr").write_text("nonsense")
    command("convert a.toml c.f3.toml")
    assert "b.kfr: Re is missing" in command("render a.toml b.kfr c.f3.toml --size 8x8 -o out", status=2)
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a.png", "c.png"]


def test_exact_points_become_destinations(command):
    bond = command("find --re -1.75 --period 3 --bond 1/3 --json -o bond.toml")
    assert (bond["re"][:20], bond["im"][:19]) == ("-1.75769963838167774", "0.01204862502741113")
    point = command("find --re -0.1 --im 0.95 --misiurewicz 4,1 --json -o spiral.toml")
    assert point["re"].startswith("-0.1010963638456221610")
    command("zoom spiral.toml --zoom 1e60 --size 32x18 --duration 1 --fps 3 -o frames")
    assert np.asarray(Image.open("frames/frame-0000002.png")).std() > 20
    assert "no nucleus" in command("find --re 2 --im 2 --zoom 10", status=1)


def test_areas(command):
    assert command("area --power 3 --uncertainty 1e-2 --json")["area"] == pytest.approx(1.7959, abs=0.01)
    assert [line.split()[0] for line in command("area --power 2-3,8 --uncertainty 1e-2").splitlines()] == [
        "power",
        "2",
        "3",
        "8",
    ]


@pytest.mark.parametrize("line", ["--help", "zoom --help", "info --zoom 3", "convert a.toml b.kfr"])
def test_quick_commands_do_without_numba(tmp_path, line):
    dz.save_view(dz.View(), tmp_path / "a.toml")
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "deepzoom", *line.split()],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0
    assert " numba" not in result.stderr


def test_a_film_carries_its_destination_and_default_names_replace_nothing(command):
    names = [command("zoom --im 1 --zoom 50 --size 32x18 --duration 0.3").strip() for _ in range(2)]
    assert names == ["zoom.mp4", "zoom-2.mp4"]
    assert dz.load_view("zoom-2.mp4") == dz.View(0, 1, 50)


def test_colours_survive_conversion(command, tmp_path):
    (tmp_path / "a.kfr").write_text("Re: 0\nIm: 0\nZoom: 1\nColors: 255,0,0,1,2,3,\n")
    command("convert a.kfr b.toml")
    command("convert b.toml c.kfr")
    assert dz.load_palette("c.kfr") == ("#0000ff", "#030201")


@pytest.mark.parametrize(
    ("flags", "zoom"), [("--radius 1e-400", "2e400"), ("--width 2 --size 30x10", "6"), ("--zoom 2^10x", "1024")]
)
def test_ways_to_give_the_scale(command, flags, zoom):
    command(f"render --im 1 --size 8x8 {flags} -o a.png")
    assert dz.load_view("a.png").zoom == zoom
    assert "give one of" in command("info --zoom 1 --radius 1", status=2)


@pytest.mark.parametrize("power", [2, 3])
def test_an_upright_picture_shows_the_whole_set(command, power):
    command(f"render --size 91x201 --power {power} -o a.npz")
    field = dz.load_field("a.npz")
    assert field.distance[:, [0, -1]].min() > 1 > field.distance[:, 15:-15].min()


def test_a_dive_keeps_mirror_and_stretch(command):
    command("dive --depth 1e4 --reflect --stretch 2,30 -o a.toml")
    view = dz.load_view("a.toml")
    assert (view.reflect, view.stretch, view.stretch_angle) == (True, 2, 30)


def test_an_error_names_the_flag_on_the_command_line_and_the_argument_in_python(command):
    assert "error: --line-width must be between" in command("render --line-width -1", 2)
    with pytest.raises(dz.InputError, match=r"^line_width must be between"):
        dz.Style(line_width=-1)
    assert "give --duration or --speed" in command("zoom --zoom 4 --duration 3 --speed 1", 2)


def test_help_comes_in_groups_with_the_usual_options_first(command):
    text = command("zoom --help")
    order = ["Options:", "--output", "--depth", "--look", "Timing:", "--fps", "Long jobs:", "--scheduler"]
    assert sorted(order, key=text.index) == order
