"""Other programs' files, as documented by them and as people re-save them."""

import cmath
import io
import math
import re
import zipfile
from decimal import Decimal

import numpy as np
import OpenEXR
import pytest
from hypothesis import given, settings, strategies as st
from PIL import Image, PngImagePlugin

import deepzoom as dz
from deepzoom.engine.grid import Transform

pytestmark = pytest.mark.filterwarnings("ignore:.*(decimals|undecided)")

RE, IM = (
    "-0.743643887037158704752191506114774" + "1234567891" * 3,
    "0.131825904205311970493132056385139" + "9876543211" * 3,
)
SAMPLES = {
    "a.toml": f're = "{RE}"\nim = "{IM}"\nzoom = "1e50"\niterations = 1000000\n',
    "bare.toml": f"re = {RE}\nim = {IM}\nzoom = 1e50\niterations = 1000000\n",
    "a.kfr": f"Re: {RE}\nIm: {IM}\nZoom: 1e50\nIterations: 1000000\nreal: 1\nimag: 1\nColors: 255,0,0,1,2,3,\n",
    "a.f3.toml": f'[location]\nreal = "{RE}"\nimag = "{IM}"\nzoom = "1e50"\n[bailout]\niterations = 1000000\n',
    "rust.toml": f'real = "{RE}"\nimag = "{IM}"\nzoom = "1e50"\niterations = 1000000\n',
    "a.ini": f"# note\n[location]\nreal = {RE}\nimag = {IM}\nzoom = 1e50\ndepth = 1000000\n",
    "a.par": f"spot {{ ; note\n reset=2004 type=mandel\n center-mag={RE}/{IM}/5e49\n params=0/0 maxiter=1000000\n}}\n",
}
RESAVED = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "carriage returns": lambda text: text.replace("\n", "\r").encode(),
    "upper case": lambda text: text.upper().encode(),
    "blanks": lambda text: text.replace("\n", " \t\n\n  ").replace("=", "  = ").encode(),
    "exponent": lambda text: text.replace("1e50", "1.0E+050").encode(),
    "Unicode minus": lambda text: text.replace("-0.", "−0.").encode(),
    "wrapped": lambda text: re.sub(r"(\d{20})", "\\1\n   ", text).encode(),
    "wrapped with backslashes": lambda text: re.sub(r"(\d{20})(?=\d)", "\\1\\\\\n   ", text).encode(),
    "limit as 1e6": lambda text: text.replace("1000000", "1e6").encode(),
    "limit with commas": lambda text: text.replace("1000000", "1,000,000").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("change", RESAVED)
@pytest.mark.parametrize("name", SAMPLES)
def test_resaved_files(load, name, change):
    view = load(name.upper() if change == "upper case" else name, RESAVED[change](SAMPLES[name]))
    assert view == dz.View(RE, IM, "1e50", iterations=10**6, reflect=name in ("a.kfr", "rust.toml", "a.ini"))


def test_more_digits_than_python_lets_an_int_have(load):
    digits = "0." + "1234567891" * 900
    view = load("long.toml", f"re = {digits}\nim = -{digits}\nzoom = 1{'0' * 8000}\n")
    assert (view.re, view.im, view.zoom) == (digits, "-" + digits, "1e8000")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.kfr", "Re: 0\nIm: 0\nZoom: 1\nFractalType: 1", "Burning Ship"),
        ("a.kfr", "Re: 0\nIm: 0\nZoom: 1\nUseHybridFormula: 1", "hybrid"),
        ("a.kfr", "Re: 0\nIm: 0\nZoom: 1\nSeedI: 0.1", "non-zero start"),
        ("a.kfr", "Re: 0\nIm: 0\nZoom: 1,500", "Zoom: the ','"),
        ("a.kfr", "Re: 0\nIm: 0\nZoom: 1\nIterations: 100.000", "Iterations: the '.'"),
        ("a.kfr", "Re: 0\nZoom: 1", "Im is missing"),
        ("a.kfr", "Re: 0\nIm: x\nZoom: 1", "Im must be a finite decimal number"),
        ("a.toml", "[[formula]]\nabs_x = true\nabs_y = true", "Burning Ship"),
        ("a.toml", "[[formula]]\npower = 2\n[[formula]]\npower = 3", "hybrid"),
        ("a.toml", '[[formula]]\nopcodes = "negy sqr add"', "negy"),
        ("a.toml", "re = 0\nim = 0\nzoom = 1\nrotation = 3", "unknown key 'rotation'"),
        ("a.toml", "version = 2\nre = 0\nim = 0\nzoom = 1", "upgrade"),
        ("a.toml", "palette = [1, 2, 3]", "is a palette"),
        ("a.toml", 'real = "0"\nzoom = ""', "zoom is empty"),
        ("a.toml", 'real = "0"\npower = 3', "it has no power"),
        ("a.toml", "re = [", "not valid TOML"),
        ("a.toml", "", "no location"),
        ("a.imt", "Formula: Burning ship\n", "Burning ship"),
        ("a.par", "a { type=julia center-mag=0/0/1 }", "julia"),
        ("a.par", "a { type=mandel center-mag=0/0/1 params=0.1/0 }", "non-zero start"),
        ("a.png", "no picture", "not a PNG"),
        ("a.npz", "no archive", "damaged"),
        ("a.exr", "no picture", "not an EXR"),
        ("a.doc", "", "unknown suffix"),
    ],
)
def test_refusals_name_the_file_and_the_cause(load, name, content, message):
    with pytest.raises(dz.InputError, match=f"{name}: .*{message}"):
        load(name, content)


@pytest.mark.parametrize(
    ("name", "content", "key"),
    [
        ("a.toml", 'real = "0"\nfractal_power = 3', "fractal_power"),
        ("a.f3.toml", 'location.zom = "50"', "location.zom"),
        ("a.f3.toml", "transform.vertical_flip = true", "vertical_flip"),
        ("a.kfr", "Re: 0\nIm: 0\nZoom: 1\nExponentialMap: 1", "ExponentialMap"),
    ],
)
def test_a_setting_that_is_not_followed_is_named(load, name, content, key):
    with pytest.warns(dz.DeepZoomWarning, match=key):
        load(name, content)


def turn(degrees):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.array([[cos, -sin], [sin, cos]])


def stretch(angle, factor):
    return turn(angle) @ np.diag([factor, 1 / factor]) @ turn(-angle)


FLIP = np.diag([1, -1])
KF = "Re: 0\nIm: 0\nZoom: 1\nRotateAngle: 20\nStretchAngle: 75\nStretchAmount: 1.5\n"
F3 = "[transform]\nrotate = 20.0\nstretch_angle = 75.0\nstretch_amount = 150.0\n"


@pytest.mark.parametrize(
    ("name", "content", "matrix"),  # each program's own map from (right, up) in the picture to the plane, at zoom 1
    [
        ("a.kfr", KF, stretch(75, 2**1.5) @ turn(20) @ FLIP),
        ("a.kfr", KF + "ImagPointsUp: 1", FLIP @ stretch(75, 2**1.5) @ turn(20) @ FLIP),
        ("a.toml", F3, turn(20) @ stretch(75, 2**1.5)),
        ("a.toml", F3 + "reflect = true", turn(-20) @ stretch(75, 2**1.5) @ FLIP),
        ("a.toml", 'real = "0"\nzoom = "1E0"\nrotate = -10', turn(-10) @ FLIP),
        ("a.par", "a { center-mag=0/0/0.5/1/30 }", turn(-30)),
        ("a.par", "a { center-mag=0/0/0.5/-2/30/45 }", turn(-30) @ np.array([[-0.5, 1], [0, 1]])),
        ("a.par", "a { corners=-2/2/-1.5/1.5 }", 0.75 * np.eye(2)),
        ("a.par", "a { corners=-1.5/1.5/2/-2/1.5/-2 }", 0.75 * turn(90)),
    ],
)
def test_each_file_shows_what_its_own_program_shows(load, name, content, matrix):
    view = load(name, content)
    axes = Transform.of(view)(np.array([1, 1j])) / float(view.zoom)
    assert np.array([axes.real, axes.imag]) == pytest.approx(matrix, abs=1e-9)


def test_imagina(load):
    view = load(
        "a.imt",
        "Formula: Mandelbrot\nLocation:\n\tRe: -1.c1\n\tIm: 0.0000000000000001\n\tSize: 1.8@-20\n\tIterations: 99\n",
    )
    assert (view.re, Decimal(view.im), view.iterations) == ("-1.75390625", Decimal(2.0**-64), 99)
    assert float(view.zoom) == pytest.approx(2 / (1.5 * 16.0**-20))


def test_entries_and_formulas(load, tmp_path):
    with pytest.warns(dz.DeepZoomWarning, match="first of 2"):
        assert load("a.par", "one { center-mag=1/0/1 }\ntwo { center-mag=2/0/1 }").re == "1"
    assert dz.load_view(tmp_path / "a.par#two").re == "2"
    assert load("a.toml", '[[formula]]\nopcodes = "store sqr sqr mul add"').power == 5


@pytest.mark.parametrize(
    ("name", "content", "colours"),
    [
        ("a.kfp", "Colors: 255,0,0,1,2,3,\r\nFractalType: 1\r\n", ("#0000ff", "#030201")),
        ("a.MAP", "255 0 0 red\r\n  1  2  3\r\n\x1a", ("#ff0000", "#010203")),
        ("a.toml", "palette = [255,0,0,\n1,2,3]", ("#ff0000", "#010203")),
        ("a.par", "a { center-mag=0/0/1 colors=z00<1>00z }", ("#ff0000", "#7f007f", "#0000ff")),
    ],
)
def test_palettes(load, name, content, colours):
    assert load(name, content, dz.load_palette) == colours


decimals = st.builds(
    "{}.{}e{}".format, st.integers(-2, 2), st.text("0123456789", min_size=1, max_size=400), st.integers(-500, 0)
)
angles = st.integers(-360_000, 360_000).map(lambda n: n / 1000)


@settings(max_examples=150)
@given(
    decimals,
    decimals,
    st.builds("{}e{}".format, st.integers(1, 10**30), st.integers(-5, 60_000)),
    angles,
    st.integers(2, 70),
    st.none() | st.integers(1, 10**15),
    st.booleans(),
    st.just((1, 0)) | st.tuples(st.integers(1001, 9999).map(lambda n: n / 1000), angles),
    st.permutations(["a.kfr", "a.f3.toml", "a.toml"]),
)
def test_a_location_survives_every_conversion(
    tmp_path_factory, re, im, zoom, rotate, power, limit, reflect, stretched, names
):
    view = start = dz.View(
        re, im, zoom, rotate, power, limit, reflect=reflect, stretch=stretched[0], stretch_angle=stretched[1]
    )
    for name in names:
        dz.save_view(view, tmp_path_factory.getbasetemp() / name)
        view = dz.load_view(tmp_path_factory.getbasetemp() / name)
    assert view == start


def test_what_the_other_programs_need(tmp_path):
    dz.save_view(dz.View(RE, IM, "1e50", rotate=45), tmp_path / "a.kfr")
    lines = (tmp_path / "a.kfr").read_bytes().split(b"\r\n")
    assert lines[:3] == [f"Re: {RE}".encode(), f"Im: {IM}".encode(), b"Zoom: 1E50"]
    assert all(re.fullmatch(rb"\w+: \S+", line) for line in lines[:-1])
    dz.save_view(dz.View(rotate=45, iterations=7000), tmp_path / "a.f3.toml")
    text = (tmp_path / "a.f3.toml").read_text()
    assert text.count("= 7000") == 4
    assert "rotate = 45.0" in text


@pytest.mark.parametrize("suffix", [".png", ".JPG", ".webp", ".tif", ".npz", ".exr"])
def test_every_picture_carries_its_view(tmp_path, suffix):
    view = dz.View("-0.74" + "1234567891" * 7000, "0.13", 300, rotate=12.5)  # too long for one JPEG segment
    field, path = dz.render(view, (40, 30)), tmp_path / f"a{suffix}"
    field.save(path, dz.Style(palette=["red", "#00ff80"]))
    assert dz.load_view(path) == view
    assert dz.load_palette(path) == ("#ff0000", "#00ff80")
    if suffix not in (".npz", ".exr"):
        expected = np.asarray(field.image(dz.Style(palette=["red", "#00ff80"])), float)
        assert abs(np.asarray(Image.open(path).convert("RGB")) - expected).mean() < {".JPG": 6, ".webp": 25}.get(
            suffix, 0.6
        )


def test_a_location_in_another_programs_png(load):
    stream, info = io.BytesIO(), PngImagePlugin.PngInfo()
    info.add_text("Comment", SAMPLES["a.kfr"].replace("\n", "\r\n"))
    Image.new("RGB", (2, 2)).save(stream, "PNG", pnginfo=info)
    assert load("a.png", stream.getvalue()).re == dz.View(RE).re


@pytest.mark.parametrize("limit", [5000, 10**12])
@pytest.mark.parametrize("suffix", [".npz", ".exr"])
def test_fields_come_back(tmp_path, suffix, limit):
    field = dz.render(dz.View(-0.7513, 0.1007, 20, iterations=limit), (40, 30), atoms=True)
    field.save(tmp_path / f"a{suffix}")
    back = dz.load_field(tmp_path / f"a{suffix}")
    assert back.escape_time == pytest.approx(field.escape_time, abs=1e-6)
    assert back.distance == pytest.approx(field.distance, rel=1e-6)
    assert np.exp(1j * back.direction) == pytest.approx(np.exp(1j * field.direction), abs=1e-5)
    assert suffix == ".exr" or np.array_equal(back.atom_period, field.atom_period)


def test_exr_channels_for_a_known_point(tmp_path):
    """c = ½ + ½i passes 625 and 10000 at n = 8. A view 4 units high in 1 pixel has pixels of 4."""
    z, d_dc = 0, 0
    for _ in range(8):
        z, d_dc = z * z + 0.5 + 0.5j, 2 * z * d_dc + 1
    outward, field = z * math.log(abs(z)) / d_dc / 4, dz.render(dz.View(0.5, 0.5), (1, 1))
    field.save(tmp_path / "ours.exr")
    got = {
        name: channel.pixels.item()
        for name, channel in OpenEXR.File(str(tmp_path / "ours.exr"), separate_channels=True).channels().items()
    }
    assert [got[name] for name in ("N", "NF", "DEX", "DEY")] == pytest.approx(
        [1032, 0.313844, outward.real, -outward.imag], abs=2e-6
    )

    channels = {"N": np.array([[1031]], np.uint32), "NF": np.array([[0.830541]], np.float32)}
    channels |= {"DEX": np.array([[outward.real]], np.float32), "DEY": np.array([[outward.imag]], np.float32)}
    header = {"KallesFraktaler2+": "Re: 0.5\r\nIm: 0.5\r\nZoom: 1\r\nImagPointsUp: 1\r\n", "Iterations": 100}
    OpenEXR.File(header, channels).write(str(tmp_path / "theirs.exr"))
    theirs = dz.load_field(tmp_path / "theirs.exr")
    assert theirs.escape_time == pytest.approx(field.escape_time, abs=1e-5)
    assert theirs.direction.item() == pytest.approx(cmath.phase(outward), abs=1e-5)


def test_an_archive_that_declares_a_huge_array(tmp_path):
    dz.render(dz.View(), (4, 4)).save(tmp_path / "a.npz")
    with zipfile.ZipFile(tmp_path / "a.npz") as source, zipfile.ZipFile(tmp_path / "b.npz", "w") as forged:
        for name in source.namelist():
            forged.writestr(name, source.read(name).replace(b"(4, 4), }" + b" " * 10, b"(400000, 400000), }"))
    with pytest.raises(dz.InputError, match="far larger"):
        dz.load_field(tmp_path / "b.npz")


def test_an_exr_attribute_of_an_unknown_type(tmp_path):
    dz.render(dz.View(), (4, 4)).save(file := tmp_path / "a.exr")
    file.write_bytes(file.read_bytes().replace(b"IterationsBias\0int\0", b"IterationsBias\0i\xa6t\0"))
    with pytest.raises(dz.InputError, match="IterationsBias"):
        dz.load_field(file)


def test_an_exr_that_declares_a_huge_picture(tmp_path):
    dz.render(dz.View(), (4, 4)).save(tmp_path / "a.exr")
    small, huge = (np.array([0, 0, side, side], "<i4").tobytes() for side in (3, 200_000))
    (tmp_path / "a.exr").write_bytes((tmp_path / "a.exr").read_bytes().replace(small, huge))
    with pytest.raises(dz.InputError, match=r"far larger|damaged"):
        dz.load_field(tmp_path / "a.exr")


@settings(max_examples=400)
@pytest.mark.filterwarnings("ignore::deepzoom.DeepZoomWarning")
@given(st.sampled_from(sorted(SAMPLES)), st.data())
def test_damaged_files_raise_only_our_errors(tmp_path_factory, name, data):
    text = SAMPLES[name]
    start = data.draw(st.integers(0, len(text)))
    text = (
        text[:start]
        + data.draw(st.text('=:"[]{}/\\\n.,e-09x', max_size=6))
        + text[start + data.draw(st.integers(0, 9)) :]
    )
    path = tmp_path_factory.getbasetemp() / name
    path.write_text(text)
    try:
        outcome = dz.load_view(path)
    except dz.InputError as error:
        outcome = str(error)
    assert isinstance(outcome, dz.View) or outcome.startswith(str(path))
