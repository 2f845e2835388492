"""Places in posts, tables and code. Each is read as the view that was written down, or refused."""

import math
import random
import time
import warnings
from decimal import Decimal

import pytest

import deepzoom as dz

RE, IM = "-0.7453983606667815", "0.1125046349959942"
CENTRE = f"Re: {RE}\nIm: {IM}\n"


@pytest.mark.parametrize(
    ("scale", "zoom"),
    [
        (r"$\text{zoom} = 1.1 \times 10^{12}$", "1.1e12"),
        (r"zoom: \(1.1{\times}10^{12}\)", "1.1e12"),
        (r"Magnification: $1.1\cdot10^{+12}$.", "1.1e12"),
        ("<b>Zoom:</b>&nbsp;1.1&times;10<sup>12</sup><br/>", "1.1e12"),
        ("[b]Zoom[/b]: 10[sup]12[/sup]", "1e12"),
        ("Zoom: 1.1 · 10¹²", "1.1e12"),
        ("Ｚｏｏｍ： １０^(12)", "1e12"),
        ("zoom = 2**40  # quite deep", 2**40),
        ("log2 zoom: 40", 2**40),
        ("Zoom (log10): 12", "1e12"),
        ("Zoom: 45x", 45),
        ("Zoom: 6,500", 6500),
        ("Zoom: 6.500", "6.5"),
        ("at a magnification of about 1e12.", "1e12"),
        ("with a 1e12x zoom", "1e12"),
        ("Radius: 2×10−12", "1e12"),
        ("radius = 10−12", "2e12"),
        ("Half-height: 2e-12", "1e12"),
        ("half_size = 2e-12", "1e12"),
        ("Half-width: 4e-12\nHalf-height: 2e-12", "1e12"),
        ("Height: 4e-12", "1e12"),
        ("Width: 9e-12, Height: 4e-12", "1e12"),
        ("Size: 9e-12 x 4e-12", "1e12"),
        ("Width (and height): 0.000 000 000 004", "1e12"),
        ("Size: 4e-12", "1e12"),
        ("Diameter = 4e-12", "1e12"),
        ("dx = 8e-12\nxy_ratio = 2", "1e12"),
        ("Width: 8e-12\nResolution: 800x400", "1e12"),
        ("Pixel spacing: 1e-14\nwidth=640 height=400", "1e12"),
        ("Start zoom: 1\nEnd zoom: 1e12", "1e12"),
        ("Zoom: 1e12 (approx.)\nEscape radius: 1000\nLine width: 2\nR = 2", "1e12"),
        ("let zoom: f64 = 1_000_000_000_000.0;", "1e12"),
        ("| Zoom | 1e12 |", "1e12"),
    ],
)
def test_scales(scale, zoom):
    assert dz.parse_location(CENTRE + scale).view == dz.View(RE, IM, zoom)


@pytest.mark.parametrize(
    ("text", "re", "im"),
    [
        ("const view = { centerX: -0.7269, centerY: 0.1889 };", "-0.7269", "0.1889"),
        ("CENTER_RE = Decimal('-0.7269')\nCENTER_IM = Decimal('0.1889')", "-0.7269", "0.1889"),
        ('{"center": [\n  "-0.7269",\n  "0.1889"\n]}', "-0.7269", "0.1889"),
        ('real = "-0.7269"\nimag = "0.1889"', "-0.7269", "0.1889"),
        ("float cx = -0.7269f; // real part\nfloat cy = 0.1889f;", "-0.7269", "0.1889"),
        ("center = complex(-0.7269, 0.1889)", "-0.7269", "0.1889"),
        ("let c = Complex::new(-0.7269, 0.1889);", "-0.7269", "0.1889"),
        ("x, y = -0.7269, 0.1889", "-0.7269", "0.1889"),
        ("(y, x) = (0.1889, -0.7269)", "-0.7269", "0.1889"),
        ("Center (x, y): -0.7269, 0.1889", "-0.7269", "0.1889"),
        ("x₀ = −0.7269, y₀ = 0.1889", "-0.7269", "0.1889"),
        ("The real part is -0.7269 and the imaginary part is 0.1889.", "-0.7269", "0.1889"),
        ("It is centered at (-0.7269, 0.1889).", "-0.7269", "0.1889"),
        ("Seahorses: -0.7269 - 0.1889i", "-0.7269", "-0.1889"),
        ("c = -0.7269 + -0.1889*I", "-0.7269", "-0.1889"),
        ("c ≈ -0.7269… + i 0.1889…", "-0.7269", "0.1889"),
        ("(-0.7269+0.1889j)", "-0.7269", "0.1889"),
        ("-0.7269 0.1889", "-0.7269", "0.1889"),
        ("-0.7269\n0.1889", "-0.7269", "0.1889"),
        ("0, 1", 0, 1),
        ("c = i", 0, 1),
        ("c = -1.7548", "-1.7548", 0),
        ("Re = -2 + 8.6e-20, Im = 0", "-1.999999999999999999914", 0),
        ("Re: -0,7269\nIm: 0,1889", "-0.7269", "0.1889"),
        ("| name | cx | cy |\n|---|--:|--:|\n| trunk | 0.29 | 0.01 |", "0.29", "0.01"),
        ("name,real,imag\ntrunk,0.29,0.01", "0.29", "0.01"),
        ("<table><tr><th>Im</th><th>Re</th></tr>\n<tr><td>0.01</td><td>0.29</td></tr></table>", "0.29", "0.01"),
        ("An embedded Julia set, and a Julia morph:\nRe: 0.29\nIm: 0.01", "0.29", "0.01"),
        ("real=-1.74006238\n25793399\n0522\n\nimg=0.02817533\n9779", "-1.74006238257933990522", "0.028175339779"),
    ],
)
def test_a_centre_alone_needs_a_zoom(text, re, im):
    assert dz.parse_location(text, zoom=500).view == dz.View(re, im, 500)
    with pytest.raises(dz.InputError, match="no Zoom"):
        dz.parse_location(text)


@pytest.mark.parametrize(
    "text",
    [
        "var xmin = -0.75;\nvar xmax = -0.73;\nvar ymin = 0.11;\nvar ymax = 0.12;",
        "minRe=-0.75 maxRe=-0.73 minIm=0.11 maxIm=0.12",
        "RE_START = -0.75\nRE_END = -0.73\nIM_START = 0.11\nIM_END = 0.12",
        "xmin, xmax, ymin, ymax = -0.75, -0.73, 0.11, 0.12",
        "x0: -0.75, y0: 0.12, x1: -0.73, y1: 0.11",
        "Top left: -0.75 + 0.12i\nBottom right: -0.73 + 0.11i",
        "Lower-left corner: (-0.75, 0.11); upper-right corner: (-0.73, 0.12)",
        r"$x \in [-0.75, -0.73]$, $y \in [0.11, 0.12]$",
        "Re: -0.75 to -0.73\nIm: 0.11 to 0.12",
        "left: -0.75\nright: -0.73\ntop: 0.12\nbottom: 0.11",
    ],
)
def test_corners(text):
    assert dz.parse_location(text).view == dz.View("-0.74", "0.115", 400)


@pytest.mark.parametrize(
    ("more", "changes"),
    [
        ("Multibrot z^3 + c, n = 3.00", {"power": 3}),
        ("$z_{n+1} = z_n^4 + c$", {"power": 4}),
        ("z → z² + c", {}),
        ("z = z*z + c", {}),
        ("Multibrot, d = 5", {"power": 5}),
        ("z^p + c with p = 6", {"power": 6}),
        ("In the cubic Mandelbrot set", {"power": 3}),
        ("A 4th power set", {"power": 4}),
        ("with power 3 and 5000 iterations", {"power": 3, "iterations": 5000}),
        ("Formula: Mandelbrot\nmaxIter: 2000", {"iterations": 2000}),
        ("It escapes after 300 iterations.", {}),
        ("Rotation: 30°", {"rotate": 30}),
        ("Rotation: 0.5 rad", {"rotate": round(math.degrees(0.5), 10)}),
    ],
)
def test_what_else_a_text_says(more, changes):
    assert dz.parse_location(f"{more}\n{CENTRE}Zoom: 1e12").view == dz.View(RE, IM, "1e12", **changes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"Burning Ship\n{CENTRE}Zoom: 1e12", "Burning Ship"),
        (f"type: 'burningShip'\n{CENTRE}Zoom: 1e12", "Burning Ship"),
        (f"A Julia set:\n{CENTRE}Zoom: 1e12", "Julia"),
        (f"{CENTRE}Zoom: 1e12\nFormula: Spider", "Spider"),
        (f"{CENTRE}Zoom: 1e12\nz = conj(z)^2 + c", "conj"),
        (f"{CENTRE}Zoom: 1e12\nz^3 - z + c", "formula"),
        (f"{CENTRE}Zoom: 1e12\nz^2.5 + c", "2.5"),
        (f"{CENTRE}Zoom: 1e12\nz0 = 0.1", "z0"),
        (f"A Multibrot\n{CENTRE}Zoom: 1e12", "which power"),
        (f"{CENTRE}Zoom: 1e12\nPower: three", "Power"),
        (f"Top-left corner:\n{CENTRE}Width: 1e-12", "may not be the centre"),
        (f"x_min = {RE}, y_min = {IM}, width = 1e-12", "edge, not the centre"),
        (f"x0 = {RE}, y0 = {IM}, width = 1e-12", "edge, not the centre"),
        (f"x = {RE} # left edge\ny = {IM}\nwidth = 1e-12", "left"),
        (f"{CENTRE}Zoom level: 45", "logarithm"),
        (f"The zoom counts doublings.\n{CENTRE}Zoom: 20", "logarithm"),
        (f"{CENTRE}Zoom: 45 (log scale)", "log"),
        (f"{CENTRE}ln zoom: 45", "ln zoom"),
        (f"{CENTRE}1/zoom = 1e12", "/zoom"),
        (f"{CENTRE}Zoom: 1.5e-12", "may be a size"),
        (f"{CENTRE}Zoom: 1.1 \\frac{{1}}{{2}}", "cannot tell"),
        (f"{CENTRE}Zoom: 100%", "100%"),
        (f"{CENTRE}Radius: 1/1000", "1/"),
        (f"{CENTRE}Quarter width: 1e-12", "Quarter width"),
        (f"{CENTRE}scale = 1e-12", "no fixed meaning"),
        (f"{CENTRE}Pixel width: 1e-15", "picture's size"),
        (f"{CENTRE}width=400 height=300", "pixels"),
        (f"{CENTRE}Zoom: 1e12\nRadius: 1e-3", "disagrees"),
        (f"{CENTRE}Zoom: 1e12\nAlso try -1.25 + 0.02i", "one place"),
        ("-1.76 + 0i @ 0.07\n-0.16 + 1.03i @ 0.03", "one place"),
        ("| cx | cy | zoom |\n|---|---|---|\n| 0.29 | 0.01 | 9 |\n| 0.28 | 0.02 | 9 |", "one place"),
        ("Re: 0\nIm: 0\nZoom: 1\nFractalType: 0\n\nRe: 1\nIm: 0\nZoom: 1", "one place"),
        ("https://mandelbrot.page/?c=-1 and https://mandelbrot.page/?c=-1.5", "one place"),
        ("- 0.75 + 0.1i, zoom: 50", "cannot tell"),
        ("Re - 0.75, Im - 0.1, Zoom - 50", "cannot tell"),
        ("Re: minus 0.75, Im: 0.1, Zoom: 50", "no Re"),
        ("Re: —0.75, Im: 0.1, Zoom: 50", "cannot tell"),
        ("Center: -3/4, zoom: 50", "cannot tell"),
        ("Center: -1,25 zoom: 50", "one number or two"),
        ("Re: -0.75 ± 0.01, Im: 0.1, Zoom: 50", "±"),
        ("Re: -0.75 -0.74, Im: 0.1, Zoom: 50", "cannot tell"),
        ("Re: -0.75, Im: 0.1318259 1000, Zoom: 50", "cannot tell"),
        ("Re: -0.74...151, Im: 0.1, Zoom: 50", "cannot tell"),
        ("x=400, y=300, zoom=2", "pixels"),
    ],
)
def test_what_would_be_a_guess_is_refused(text, message):
    with pytest.raises(dz.InputError, match=message):
        dz.parse_location(text)


@pytest.mark.parametrize(("zoom", "meant"), [("45", r"2\^45"), ("14", r"10\^14"), ("1012", r"10\^12")])
def test_a_zoom_that_the_digits_belie_gets_a_warning(zoom, meant):
    with pytest.warns(dz.DeepZoomWarning, match=meant):
        assert dz.parse_location(f"{CENTRE}Zoom: {zoom}").view.zoom == zoom


def test_a_flag_settles_a_doubtful_scale_and_the_reading_is_said(command, capsys, tmp_path):
    (tmp_path / "a.txt").write_text(f"{CENTRE}Zoom level: 45")
    assert "--zoom" in command("info a.txt", status=2)
    assert command("info a.txt --radius 2e-12 --json")["zoom"] == "1e12"
    (tmp_path / "a.txt").write_text(f"{CENTRE}Size: 4e-12")
    assert dz.cli.run(["info", "a.txt"]) == 0
    (line,) = capsys.readouterr().err.splitlines()
    assert "'Size: 4e-12' as the height: zoom 1e12" in line
    assert "far deeper" in dz.parse_location(f"Re: {RE}1234567890\nIm: {IM}\nZoom: 1e3").reading


@pytest.mark.parametrize("piece", ["1", "0.1 ", "1,", "(", "x", "z+", "a-", "<b", "\\", "*", "Re: ", "|a", "1\n", " "])
def test_long_texts_take_no_longer_than_their_length_suggests(piece):
    """A pattern that backtracks would take hours."""
    begun = time.process_time()
    with pytest.raises(dz.InputError):
        dz.parse_location(piece * 30_000 + " + c")
    assert time.process_time() - begun < 60


# Known views, written in many notations among prose. Then the text is changed in a small way, as writers do.

PROSE = [
    "",
    "Found this last night!",
    "Rendered in 4K at 60 fps.",
    "Music: Nocturne No. 2",
    "See https://example.org/a",
]
MARKUP = [
    "{}: {}",
    "{} = {}",
    "**{}:** {}",
    "- `{} = {}`",
    "<b>{}</b>: {}<br>",
    "| {} | {} |",
    '"{}": "{}",',
    "${} = {}$",
]
POWERS = ["{}e{}", "{}E{:+}", "{} × 10^{}", r"{} \times 10^{{{}}}", "{}×10<sup>{}</sup>", "{}*10**{}", "{} x 10^({})"]
SCALES = {"Zoom": None, "magnification": None, "zoomFactor": None, "Radius": 2, "Half-height": 2, "height": 4}
# Each makes the label or the value mean something else, so that the view as it stood would be wrong.
BEFORE_A_LABEL = [
    "inverse",
    "log",
    "ln",
    "1/",
    "sqrt",
    "quarter",
    "double-log",
    "twice the",
    "negative",
    "-",
    "Δ",
    "10^",
]
AFTER_A_VALUE = [
    " million",
    "k",
    " / 2",
    " * 2",
    "%",
    " squared",
    " (log)",
    "^2",
    " px",
    " to 5",
    "-3",
    " ± 1",
    " e",
    "!5",
]


def _digits(rng, number):
    whole, _, decimals = number.partition(".")
    if rng.random() < 0.2:
        decimals = " ".join(decimals[at : at + 3] for at in range(0, len(decimals), 3))
    return f"{whole}.{decimals}".replace("-", rng.choice("--−–"))


def _written(rng):
    """A view, and the labels and values that give it."""
    digits = rng.randrange(2, 40)
    re, im = (f"{Decimal(rng.randrange(-2 * 10**digits, 2 * 10**digits)).scaleb(-digits):.{digits}f}" for _ in "xy")
    factor, exponent = rng.choice(["1", "2", "2.5", "1.6", "8"]), rng.randrange(1, digits)
    label, length = rng.choice(list(SCALES.items()))
    scale = rng.choice(POWERS).format(factor, -exponent if length else exponent)
    zoom = Decimal(f"{length}e{exponent}") / Decimal(factor) if length else f"{factor}e{exponent}"
    x, y = _digits(rng, re), _digits(rng, im)
    centre = rng.choice(
        [
            [("Re", x), ("Im", y)],
            [("Imaginary", y + "i"), ("Real part", x)],
            [("centerX", x), ("centerY", y)],
            [("Centre", f"({x}, {y})")],
            [("c", f"{x} {'-' if im[0] == '-' else '+'} {y.lstrip('-−–')}i")],
        ]
    )
    return dz.View(re, im, zoom), [*centre, (label, scale)]


def _text(rng, pairs):
    markup, joint = rng.choice(MARKUP), rng.choice(["\n", "\n\n", "\r\n", "; "])
    lines = (joint if markup[0] in "{*<" else "\n").join(markup.format(*pair) for pair in pairs)
    return "\n".join([rng.choice(PROSE), lines, rng.choice(PROSE)])


def _read(text):
    try:
        with warnings.catch_warnings(action="ignore"):
            return dz.parse_location(text).view
    except dz.InputError:
        return None


def test_a_view_in_any_notation_is_read():
    rng = random.Random(1)
    for _ in range(600):
        view, pairs = _written(rng)
        assert _read(text := _text(rng, pairs)) == view, text


def test_a_change_of_meaning_is_refused():
    rng = random.Random(2)
    for _ in range(1500):
        view, pairs = _written(rng)
        label, value = pairs[at := rng.randrange(len(pairs))]
        before = rng.choice(BEFORE_A_LABEL)
        changed = [(f"{before}{' ' * before[-1].isalpha()}{label}", value), (label, value + rng.choice(AFTER_A_VALUE))]
        pairs[at] = rng.choice(changed)
        assert _read(text := _text(rng, pairs)) != view, text


def test_a_slip_outside_the_numbers_gives_the_view_or_a_refusal():
    rng = random.Random(3)
    for _ in range(3000):
        view, pairs = _written(rng)
        text = _text(rng, pairs)
        is_in_a_value = [False] * len(text)
        for _, value in pairs:
            start = text.rindex(value) if value == pairs[-1][1] else text.index(value)
            is_in_a_value[start - 1 : start + len(value) + 1] = [True] * (len(value) + 2)
        at = rng.choice([index for index in range(len(text)) if not is_in_a_value[index]])
        text = text[:at] + rng.choice(["", "q", " ", "\n", "*", "(", ".", "\\", "🌀"]) + text[at + rng.randrange(2) :]
        assert _read(text) in (view, None), text


@pytest.mark.parametrize(
    "text",
    [
        "c = -0.297224 - 1.2253616i.magnification = 2.5E+3",
        "c = -0.8083 - 0.41507iq- zoomFactor = 8*10**2",
        "| 1/c | 0.96947 - 1.91091i |\n| height | 8e-1 |",
        "Re = 0.117472\nIm = 1.680081\nr = 1600",
    ],
)
def test_a_part_of_a_statement_is_not_taken_for_the_whole(text):
    assert _read(text) is None


@pytest.mark.parametrize(
    "text",
    [
        "Center: (Im, Re) = (0.11, -0.74), zoom 200",
        "(y, x) = (0.11, -0.74), zoom 200",
        "Re: -0.74\nIm: 1.1\ne-1\nZoom: 2\nE2",
        "Mandelbrot Zoom 333\nRe: -0.74\nIm: 0.11\nRadius: 0.01",
        "x = np.linspace(-0.75, -0.73, 1000)\ny = np.linspace(0.10, 0.12, 1000)",
        "Region [-0.75, -0.73] × [0.10, 0.12]",
        "-0.75 ≤ Re(c) ≤ -0.73, 0.10 ≤ Im(c) ≤ 0.12",
        "plt.imshow(m, extent=[-0.75, -0.73, 0.10, 0.12])",
        "Re: -0.74\nIm: 0.11\nzoom = Math.pow(200, 1);",
        "Realteil: -0,74\nImaginärteil: 0,11\nVergrößerung: 200",
        "Center: Re(c) = -.740,000,000, Im(c) = .110,000,000\nVertical diameter of the image: .020,000,000",
        "c = -0.74 + 0.11j\nzoom = 200\nz = pow(z, 2) + c\nif abs(z) > 2: break",
    ],
)
def test_idioms(text):
    assert dz.parse_location(text).view == dz.View("-0.74", "0.11", 200)


def test_a_power_in_a_call():
    assert dz.parse_location(CENTRE + "zoom = 5e11\nz = np.power(z, 3) + c").view.power == 3


@pytest.mark.parametrize(
    "line",
    [
        "y = abs(2*x*y) + cy;",
        "z = c * z * (1 - z)",
        "Множество Жюлиа",
        "Barco ardiente",
        "バーニングシップ・フラクタル",
        "(y axis points down)",
        "y = -y",
    ],
)
def test_a_line_that_makes_it_another_picture(line):
    with pytest.raises(dz.InputError):
        dz.parse_location(f"{CENTRE}Zoom: 5e11\n{line}")


@pytest.mark.parametrize("text", ["Mandelbrot Zoom 2019\n" + CENTRE, CENTRE + "zoom = 1 << 20"])
def test_a_number_that_is_not_the_zoom(text):
    with pytest.raises(dz.InputError):
        dz.parse_location(text)
