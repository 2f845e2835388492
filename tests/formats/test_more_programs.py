"""Gnofract 4D, David Eck's viewers, FractalShark and mandelbrot.page; values worked out from each format's rules."""

import base64
import gzip
import math

import pytest

import deepzoom as dz

HEAD = "gnofract4d parameter file\nversion=3.6\n"
GNOFRACT = (
    f"x=-1.25\ny=0.02\nz=0.0\nw=0.0\nsize=0.004\nxy={-math.pi / 6:.17f}\nxz=0.0\nmaxiter=900\nyflip=False\n"
    "[function]\nfunction=Mandelbrot\n@_gradient=[\nGIMP Gradient\n2\n0 0.25 0.5 1 0 0 1 0 0 1 1 0 0\n"
    "+0.75 1 0 1 0 1 0 0\n]\n[endsection]\n[outer]\nfunction=continuous_potential\n[endsection]\n"
)
TURNED = dz.View("-1.25", "0.02", "1333.333333333333", 30, iterations=900)
ECK = """<?xml version='1.0'?>
<mandelbrot_settings_2>{}
<limits><xmin>-0.75</xmin><xmax>-0.73</xmax><ymin>0.11</ymin><ymax>0.12</ymax></limits>
<palette colorType='HSB'><divisionPoint position='0' color='0;1;1'/><divisionPoint position='1' color='1;1;1'/>
</palette><max_iterations value='900'/></mandelbrot_settings_2>"""
BOXED = dz.View("-0.74", "0.115", 400, iterations=900)
SHARK = "800 600 -7.5e-01 1.1e-01 -7.3e-01 1.2e-01 900 2 FractalTrayDestination\n"


def compressed(text):
    return f"compressed=[\n{base64.encodebytes(gzip.compress(text.encode())).decode()}]\n"


@pytest.mark.parametrize(
    ("name", "text", "view"),
    [
        ("a.fct", HEAD + GNOFRACT, TURNED),
        ("a.fct", HEAD + compressed(GNOFRACT), TURNED),
        ("a.fct", HEAD + GNOFRACT.replace("False", "1"), TURNED.replace(reflect=True)),
        ("a.fct", HEAD.replace("3.6", "1.9") + GNOFRACT, TURNED.replace(reflect=True)),
        ("a.fct", HEAD + GNOFRACT.replace("=Mandelbrot", "=ManZPower\n@a=(4.0,0.0)"), TURNED.replace(power=4)),
        ("a.xml", ECK.format(""), BOXED),
        ("a.xml", ECK.format("<image_size width='400' height='100'/>"), BOXED),
        ("a.xml", ECK.format("<image_size width='400' height='400'/>"), BOXED.replace(zoom=200)),
        ("locations.txt", SHARK, BOXED),
        ("a.txt", 'Center X: "-0.74"\nCenter Y: "0.115"\nzoomFactor: "400"', BOXED.replace(iterations=None)),
    ],
)
def test_files_and_the_same_text_pasted(load, name, text, view):
    assert load(name, text) == view
    assert dz.parse_location(text.replace("\n", "\r\n").encode("utf-16")).view == view


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.fct", HEAD + GNOFRACT.replace("=Mandelbrot", "=Burning Ship"), "Burning Ship"),
        ("a.fct", HEAD + GNOFRACT.replace("xz=0.0", "xz=1.57"), "Julia"),
        ("a.fct", HEAD + GNOFRACT.replace("w=0.0", "w=0.1"), "non-zero start"),
        ("a.fct", HEAD + GNOFRACT + "[transform]=0\nfunction=Inverse\n[endsection]\n", "transform"),
        ("a.fct", HEAD + "compressed=[\nAAAA\n]\n", "damaged"),
        ("a.xml", "<other/>", "David Eck"),
        ("a.xml", ECK.format("<b>"), "not valid XML"),
        ("a.xml", ECK.format("").replace("-0.73", "-0.76"), "no area"),
        ("a.xml", '<!DOCTYPE a [<!ENTITY e "1">]>' + ECK.format("&e;"), "not valid XML"),
    ],
)
def test_refusals(load, name, text, message):
    with pytest.raises(dz.InputError, match=message):
        load(name, text)


def test_their_colours(load):
    colors = load("a.fct", HEAD + GNOFRACT, dz.load_palette)
    assert (colors[0], colors[127], colors[-1]) == ("#ff0000", "#0100fe", "#00ff00")
    older = HEAD + GNOFRACT.partition("[function]")[0]
    assert load("a.fct", older + "[colors]\ncolordata=ff00000000ff\n", dz.load_palette) == ("#ff0000", "#0000ff")
    assert load("a.fct", older + "colorlist=[\n0.0=000000ff\n1.0=ffffffff\n]\n", dz.load_palette)[51] == "#333333"
    assert load("a.xml", ECK.format(""), dz.load_palette)[85] == "#00ff00"  # a third of the way round the hues


def test_a_list_of_places(tmp_path):
    (path := tmp_path / "locations.txt").write_text(SHARK + "8 8 -2 -2 2 2 50 1 All of it\n")
    with pytest.warns(dz.DeepZoomWarning, match="first of 2 places"):
        assert dz.load_view(path) == BOXED
    assert dz.load_view(f"{path}#2") == dz.load_view(f"{path}#all of it") == dz.View(iterations=50)
    with pytest.raises(dz.InputError, match="no place numbered"):
        dz.load_view(f"{path}#3")


@pytest.mark.parametrize(
    ("link", "view"),
    [
        ("https://mandelbrot.page/?z=1.00e+15&a=16:9&c=-0.74+0.13i&grid=1", dz.View("-0.74", "0.13", "1.6e15")),
        ("mandelbrot.page/?c=-1.5&z=300", dz.View("-1.5", 0, 400)),
        ("https://davidbau.com/mandelbrot/?s=0.02&c=-0.14-0.65i&exponent=3", dz.View("-0.14", "-0.65", 200, power=3)),
        ("https://mandelbrot.page/?s=4&c=,-0.14%2B0.65i,", dz.View("-0.14", "0.65", 25)),
        ("https://mandelbrot.page/?s=4&c=,&h=0", dz.View("-0.5", 0, 5)),
    ],
)
def test_links_to_mandelbrot_page(link, view):
    assert dz.load_view(link) == dz.parse_location(f"Look: <{link}>").view == view


@pytest.mark.parametrize(
    "text",
    [
        "rgb(0,7,100),rgb(255,170,0)",
        "rgb(0 7 100) rgba(255, 170, 0, 1.0)",
        "(0, 7, 100), (255, 170, 0)",
        "[[0,7,100],[255,170,0]]",
        "0,7,100 255,170,0",
        "0 7 100; 255 170 0",
        "0.0 0.027 0.392, 1.0 0.667 0.0",
        "#000764ff, hsl(40, 100%, 50%)",
    ],
)
def test_colours_as_numbers(text):
    assert dz.Style(palette=text, line_color="255,0,0") == dz.Style(palette="#000764,#ffaa00", line_color="red")


@pytest.mark.parametrize("text", ["0,7,100,255", "(0,7),(1,2,3)", "rgb(0,7,300)", "rgb(0,7)", "-1,0,0"])
def test_numbers_that_are_no_colours(text):
    with pytest.raises(dz.InputError, match=r"not a (list of )?colour"):
        dz.Style(palette=text)


@pytest.mark.parametrize("palette", ["#000764ff,#ffaa0000", "rgba(0,7,100,0.5),#ffaa00", [(0, 7, 100, 9), "#ffaa00"]])
def test_transparency_is_said_to_be_dropped(palette, load):
    with pytest.warns(dz.DeepZoomWarning, match="transparency is dropped"):
        assert dz.Style(palette=palette).palette == ("#000764", "#ffaa00")
    with pytest.warns(dz.DeepZoomWarning, match="transparency is dropped"):
        load("a.ggr", "GIMP Gradient\n1\n0 0.5 1 0 0 0 1 1 1 1 0 0 0", dz.load_palette)
