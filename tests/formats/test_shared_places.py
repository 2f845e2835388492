"""Places and palettes as people share them. The right values are worked out by hand from each format's rules."""

import contextlib
import io
import re
import sys
import warnings
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings, strategies as st
from PIL import Image, PngImagePlugin

import deepzoom as dz
from deepzoom.formats import table
from deepzoom.formats.text import MAX_TEXT_BYTES

RE, IM = "-1.2506612345678901234", "0.0201298765432109876"
VIEW = dz.View(RE, IM, 4000, iterations=900)
LINK = f"https://mandelbrot.site/?re={RE}&im={IM}&z=13&i=900&e=3&c=magma"
XAOS = f"; note (julia #t)\n(initstate)\n(formula 'mandel4)\n(angle 20)\n(maxiter 900)\n(view {RE} {IM} 0.002 1E-03)\n"
GRADIENT = "gradient:\n smooth=yes index=-100 color=255\n index=100 color=16711680\nopacity:\n index=0 opacity=255\n"
ULTRA = (
    'my place {\nfractal:\n title="a } b" width=640\nlayer:\n caption="x: y"\nmapping:\n'
    f' center={RE}/{IM} magn=3E3\nformula:\n maxiter=900 entry="Mandelbrot" p_start=0/0 p_power=5/0\n{GRADIENT}}}\n'
)
MDZ = "mdz fractal settings 0.1\n# note\nsettings\nfractal mandelbrot\ndepth 900\n"
PLACES = {
    "labels.txt": (f"Look!\nRe: {RE}\nIm: {IM}\nZoom: 4e3\nIterations: 900\nEnjoy.\n", VIEW),
    "link.txt": (f"See [this]({LINK}).\n", VIEW.replace(zoom=1024, power=3)),
    "a.xpf": (XAOS, VIEW.replace(power=4, rotate=-20, reflect=True)),
    "a.upr": (ULTRA, VIEW.replace(power=5)),
    "centre.mdz": (f"{MDZ}aspect 2\ncx {RE}\ncy {IM}\nsize 0.002\npalette\ndata\n 1 2 3\n", VIEW),
    "upright.mdz": (f"{MDZ}aspect 0.5\ncx {RE}\ncy {IM}\nsize 0.001\n", VIEW),
    "corners.mdz": (f"{MDZ}aspect 2\nxmin -1.5\nxmax -1.498\nymax 0.25\n", VIEW.replace(re="-1.499", im="0.2495")),
    "a.loc": (f"[location]\nreal = {RE}\nimag = {IM}\ndepth = 900\n", VIEW.replace(zoom=1, reflect=True)),
    "line.par": (
        f"a {{ ; t=1:02 fast reset type=mandel4 center-mag={RE}/{IM}/2e3 maxiter=900 }}",
        VIEW.replace(power=4),
    ),
    "z.par": (
        f"a {{\n type=manzpower params=0/0/7/0\n center-mag={RE}/{IM}/2e3 maxiter=900\n}}\n",
        VIEW.replace(power=7),
    ),
    "a.kfr": (f"Re: {RE}\nIm: {IM}\nZoom: 4E3\nIterations: 900\nFractalType: 0\n", VIEW.replace(reflect=True)),
    "a.toml": (f're = "{RE}"\nim = "{IM}"\nzoom = 4e3\niterations = 900\nreflect = true\n', VIEW.replace(reflect=True)),
}
PALETTES = {
    "a.gpl": "GIMP Palette\nName: x\nColumns: 2\n# note\n255 0 0 red one\n  0 0 255\n",
    "a.ggr": "GIMP Gradient\nName: x\n2\n0 0.25 0.5 1 0 0 1 0 0 1 1 0 0\n0.5 0.75 1 0 0 1 1 1 0 0 1 0 0 0 0\n",
    "a.ugr": "x {\n" + GRADIENT.replace("-100", "0").replace("=100", "=200") + "}\n",
    "a.map": "256 0 0\n0 0 256\n",
}
RESAVED = {
    "clean": str.encode,
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "carriage returns": lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
    "doubled carriage returns": lambda text: text.replace("\n", "\r\r\n").encode(),
    "upper case": lambda text: text.upper().encode(),
    "lower case": lambda text: text.lower().encode(),
    "blanks": lambda text: text.replace("\n", " \t\n\n  ").encode(),
    "fenced": lambda text: f"Try this:\n\n```text\n{text}\n```\nNice, isn’t it?".encode("cp1252"),
}


@pytest.mark.parametrize("change", RESAVED)
@pytest.mark.parametrize("name", PLACES)
def test_places_in_files_and_pasted(load, name, change):
    text, view = PLACES[name]
    assert load(name, RESAVED[change](text)) == view
    assert dz.parse_location(RESAVED[change](text)).view == view


@pytest.mark.parametrize("change", RESAVED)
@pytest.mark.parametrize("name", PALETTES)
def test_red_and_then_blue_half_way_round(load, name, change):
    colors = load(name, RESAVED[change](PALETTES[name]), dz.load_palette)
    assert colors[0] == "#ff0000"
    assert colors[len(colors) // 2] in ("#0000ff", "#0100fe")


def test_gradients_keep_their_uneven_stops(load):
    colors = load("a.upr", ULTRA, dz.load_palette)
    assert (colors[0], colors[100], colors[300]) == ("#800080", "#0000ff", "#ff0000")
    grey = load("a.ggr", "GIMP Gradient\n1\n0 0.2 1 0 0 0 1 1 1 1 1 0 0", dz.load_palette)
    assert grey[51] in ("#7f7f7f", "#808080")
    hues = load("a.ggr", "GIMP Gradient\n1\n0 0.2 1 1 0 0 1 0 0 1 1 0 1", dz.load_palette)
    assert hues[51] == "#00ff00"  # from red to blue by way of green


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("x=-0.16, y=1.0405, r=0.025.", ("-0.16", "1.0405", 80)),
        ("**Real:** −0,75\n**Imaginary:** 0,1\n**Magnification:** 1,000,000x", ("-0.75", "0.1", "1e6")),
        ("Center: (-0.75, 0.1), zoom = 2.5 x 10^14, 4K at 60 fps", ("-0.75", "0.1", "2.5e14")),
        ("centre: -0.75 - 0.1i\nzoom: 10¹⁰", ("-0.75", "-0.1", "1e10")),
        ("Center:-0.75,-0.1 Zoom: 2^10", ("-0.75", "-0.1", 1024)),
        ("Re(c) = 1.5×10^-3; Im(c) = -1e-2; Zoom: 4.86×10^48", ("0.0015", "-0.01", "4.86e48")),
        ("Re: 0\nIm: 1\nZoom: 9\nWidth: 1920\nEscape radius: 4\nMin iterations: 3", (0, 1, 9)),
        ("Re: 0 Im: 1 Width: 0.64 (see https://example.org/?zoom=3)", (0, 1, "11.11111111111111")),
        ("At -1.768 778 83 - 0.001 738 9 i @ 0.000 000 4, there is", ("-1.76877883", "-0.0017389", "1e7")),
        ("Re: -0.74364388703\n7151\nIm: 0.1\nZoom: 7.5E10\n\n60\nfps", ("-0.743643887037151", "0.1", "7.5e10")),
        ("Re: -0.7436...\nIm: 0.1318…\nZoom: 1 000 000\n2024 was the year", ("-0.7436", "0.1318", "1e6")),
    ],
)
def test_prose(text, place):
    assert dz.parse_location(text).view == dz.View(*place)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.txt", "Re: 0\nIm: 0\nZoom: 4.86×1048", "cannot tell"),
        ("a.txt", "Re: 0\nIm: 0\nZoom: 3 billion", "cannot tell"),
        ("a.txt", "Re: 0\nIm: 0\nZoom: 10k", "cannot tell"),
        ("a.txt", "Re: 0\nIm: 0\nZoom: 1,500x", "could mark"),
        ("a.txt", "Re: 0 Im: 0 Zoom: 1\nRe: 1 Im: 0 Zoom: 1", "more than once"),
        ("a.txt", "Re: 0\nIm: 0", "no Zoom"),
        ("a.txt", "Re: 0.1234\n\n5678\nIm: 0\nZoom: 2", "cannot tell"),
        ("a.txt", "https://example.org/?re=0&im=0&z=3", "link is unknown.*mandelbrot.site"),
        ("a.txt", "https://mandelbrot.site.example.org/?re=0&im=0&z=3", "link is unknown"),
        ("a.kfr", "Re: 0\nIm: 0\nZoom: 7.5E10\n60\nfps", "line 4"),
        ("a.kfr", "Re: 0\nIm: 0\nZoom: 2\nIterations: 500\n\n60", "line 6"),
        ("a.kfr", "Re: 0.1234\n\n5678\nIm: 0\nZoom: 2", "line 3"),
        ("a.ini", "[location]\nreal = 0\nimag = 0\nzoom = 300\n\n60", "may belong to zoom"),
        ("a.toml", "re = 0\nim = 0\nzoom = 7.5e10\n \n60\n", "line 5"),
        ("a.par", "a { center-mag=0/0/1 maxiter=500\n60 }", "may belong to maxiter"),
        ("a.par", "a { type=manzpower params=0/0/2.5/0 center-mag=0/0/1 }", "whole number"),
        ("a.xpf", XAOS + "(julia #t)", "Julia"),
        ("a.xpf", XAOS + "(plane 1)", "plane"),
        ("a.xpf", XAOS + "(perturbation 0 0.1)", "non-zero start"),
        ("a.xpf", XAOS.replace("mandel4", "newton"), "newton"),
        ("a.upr", "a {\n::AbCd+/\n}", "compressed"),
        ("a.upr", ULTRA.replace("formula:", "transform:\nformula:"), "transform"),
        ("a.upr", ULTRA.replace("5/0", "2/1"), "p_power"),
        ("a.upr", ULTRA.replace("start=0", "start=1"), "p_start"),
        ("a.mdz", MDZ.replace("mandelbrot", "burning ship"), "burningship"),
        ("a.ggr", PALETTES["a.ggr"].replace("\n2\n", "\n3\n"), "announces 3"),
    ],
)
def test_what_could_be_misread_is_refused(load, name, content, message):
    with pytest.raises(dz.InputError, match=message):
        load(name, content)


def test_a_number_after_an_empty_line_is_not_glued(load):
    assert load("a.kfr", "Re: 0\nIm: 0\nZoom: 2.5E12\n\n30\nfps").zoom == "2.5e12"


@pytest.mark.parametrize("wrap", ["\\ ", "\\\n  ", "\n  ", "\\\t\n"])
def test_wrapped_colours_are_whole(load, wrap):
    par = f"a {{ center-mag=0/0/1 colors=z000{wrap}z000{wrap}zzzz }}"
    assert load("a.par", par, dz.load_palette) == ("#ff0000", "#00ff00", "#0000ff", "#ffffff")
    kfr = "Re: 0\nIm: 0\nZoom: 1\nColors: 0,0,255,\n0,255,0,\n"
    assert load("a.kfr", kfr, dz.load_palette) == ("#ff0000", "#00ff00")


@pytest.mark.parametrize("mark", [b"", b"\xef\xbb\xbf"])
def test_japanese_in_an_old_code_page(load, mark):
    text = '# 場所の表\nreal = "0.25"\nzoom = "3"\nname = "日本の白" # 拡大\n'
    assert load("a.toml", mark + text.encode("cp932")).re == "0.25"


@pytest.mark.parametrize(("keyword", "name"), [("mandelbrot:url", "link.txt"), ("Metadata", "a.xpf")])
def test_other_programs_pictures(tmp_path, keyword, name):
    texts = PngImagePlugin.PngInfo()
    texts.add_text("Comment", "Made with love")
    texts.add_text(keyword, LINK if name == "link.txt" else XAOS, zip=True)
    Image.new("RGB", (2, 2)).save(tmp_path / "a.png", pnginfo=texts)
    assert dz.load_view(tmp_path / "a.png") == PLACES[name][1]


def test_links_and_standard_input_are_views(command, monkeypatch):
    assert command(f"info {LINK} --json")["zoom"] == "1024"
    assert command(f"render {LINK} --size 8x8 --iterations auto") == "mandelbrot.png\n"
    assert "link is unknown" in command("info https://example.org/a.kfr", status=2)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("X = 0\nY = 1\nWidth = 2".encode("utf-16"))))
    command("render - --size 8x16 -o a.png")
    assert dz.load_view("a.png") == dz.View(0, 1, 1)


@pytest.mark.parametrize("text", ["112233,a0B0c0", "#112233 a0b0c0", "112233-a0b0c0"])
def test_colours_without_their_hash(text):
    assert dz.Style(palette=text, line_color="112233") == dz.Style(palette=["#112233", "#a0b0c0"], line_color="#112233")


@pytest.mark.parametrize("name", ["a.txt", "a.xpf", "a.upr", "a.mdz", "a.gpl", "a.ggr", "a.ugr", "a.loc"])
def test_size_limits(load, name):
    with pytest.raises(dz.InputError, match="larger than"):
        load(name, b" " * (MAX_TEXT_BYTES + 1))


def test_the_manual_lists_every_format():
    manual = (Path(__file__).parents[2] / "docs/views.md").read_text()
    rows = {row.split("|")[1].strip(): row for row in manual.split("\n") if row.startswith("| ")}
    for kind in table.TEXT_FORMATS:
        assert all(f"`{suffix}`" in rows[kind.program] for suffix in kind.suffixes)


DIGITS = st.decimals(-2, 2, places=30).map(lambda number: format(number, "f"))


@given(DIGITS, DIGITS, st.integers(1, 9999), st.integers(-2, 20), st.sampled_from(range(5)))
def test_every_digit_survives(real, imag, factor, exponent, form):
    zoom, side = Decimal(f"{factor}e{exponent}"), f"{4 / (factor * 10.0**exponent):.15e}"
    text = [
        f"Real = {real}, Imag = {imag}; magnification: {factor} × 10^{exponent}",
        f"{real} {'-' if imag[0] == '-' else '+'} {imag.lstrip('-')} i @ {side}",
        f"(view {real} {imag} {side} {side})",
        f'a {{\nmapping:\n center={real}/{imag} magn={zoom * 3 / 4}\nformula:\n entry="Mandelbrot"\n}}',
        f"{MDZ}aspect 1\ncx {real}\ncy {imag}\nsize {side}",
    ][form]
    view = dz.parse_location(text).view
    assert (Decimal(view.re), Decimal(view.im)) == (Decimal(real), Decimal(imag))
    assert float(view.zoom) == pytest.approx(float(zoom), rel=1e-13)


@settings(max_examples=600)
@given(st.sampled_from([*PLACES, *PALETTES]), st.data())
def test_damaged_text_raises_only_our_errors(name, data):
    words = re.split(r"([\s=/:&]+)", PALETTES.get(name) or PLACES[name][0])
    odd = st.sampled_from(["", "0", "-1", "1e999999999", "1e-999999999", "9^99999999", "nan", "}", "(", '"', "\n", "²"])
    for _ in range(data.draw(st.integers(1, 3))):
        words[data.draw(st.integers(0, len(words) - 1))] = data.draw(odd)
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(dz.InputError):
        assert table.text_format(name).read("".join(words))
