"""Every word that the reader of prose knows. A word that is not here is refused where it touches a label or a value."""

import enum
import itertools


class Meaning(enum.Enum):
    """What a label says of its value. Messages use these names."""

    RE = "Re"
    IM = "Im"
    CENTRE = "the centre"
    RE_EDGE = "an edge in Re"
    IM_EDGE = "an edge in Im"
    CORNER = "a corner"
    ZOOM = "Zoom"
    LOG2_ZOOM = "log2 Zoom"
    LOG10_ZOOM = "log10 Zoom"
    RADIUS = "Radius"
    HEIGHT = "Height"
    WIDTH = "Width"
    HALF_WIDTH = "Half-width"
    SIZE = "Size"
    PIXEL = "the size of a pixel"
    VAGUE_SCALE = "Scale"
    PICTURE = "the picture's size"
    COLUMNS = "the picture's width"
    ROWS = "the picture's height"
    ASPECT = "the aspect ratio"
    ITERATIONS = "Iterations"
    POWER = "Power"
    LETTER = "a letter that may be the power"
    ROTATION = "Rotation"
    START = "the orbit's start"
    SKEW = "a skew"


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# The words of which labels are made, each under the spelling that `_LABELS` uses.
_SPELLINGS = {
    "x": "re real realteil horizontal",
    "y": "im imag imaginary imaginärteil vertical",
    "img": "",  # the imaginary part, or an image
    "centre": "center centered centred c c0 ctr mid middle midpoint nucleus",
    "place": "location loc coordinate coordinates coord coords position pos point focus",
    "zoom": "magnification magn mag magnified magnify zoomed vergrößerung",
    "radius": "r",
    "width": "w wide",
    "height": "h",
    "size": "diameter side span extent",
    "range": "lim limits bounds interval",
    "scale": "",
    "depth": "",
    "half": "semi",
    "log2": "",
    "log10": "",
    "min": "minimum lower lo",
    "max": "maximum upper hi",
    "start": "starting",
    "end": "",
    "left": "",
    "right": "",
    "top": "",
    "bottom": "",
    "corner": "",
    "pixel": "pixels px",
    "spacing": "pitch",
    "per": "",
    "picture": "image resolution res screen window canvas video output",
    "ratio": "aspect",
    "iterations": "iteration iters iter itr",
    "power": "exponent degree",
    "letter": "n d p k",
    "rotation": "rotate rotated angle",
    "z0": "",
    "skew": "shear",
    "delta": "",
    "first": "",  # as in x0; then x1 and x2
    "second": "",
    "third": "",
}
LABEL_WORDS = {each: word for word, others in _SPELLINGS.items() for each in (word, *others.split())}

_LABELS = {
    Meaning.RE: "x, x centre, x place, x centre place, x centre zoom, x place zoom",
    Meaning.IM: "y, img, y centre, img centre, y place, y centre place, y centre zoom, y place zoom",
    Meaning.CENTRE: "centre, place, centre place, centre zoom, place zoom, centre x y, place x y, x y, centre picture",
    Meaning.RE_EDGE: "x min, x max, x start, x end, x first, x second, x third, x range, x left, x right, left, right",
    Meaning.IM_EDGE: "y min, y max, y start, y end, y first, y second, y third, y range, y top, y bottom, top, bottom",
    Meaning.CORNER: ", ".join(
        map(" ".join, itertools.product(("top", "bottom", "min", "max"), ("left", "right"), ("", "corner")))
    ),
    Meaning.ZOOM: "zoom, zoom depth, zoom end, zoom max",
    Meaning.LOG2_ZOOM: "log2 zoom",
    Meaning.LOG10_ZOOM: "log10 zoom",
    Meaning.RADIUS: "radius, half height, half size, half width height, half y size, half y range, zoom radius",
    Meaning.HEIGHT: "height, width height, y size, y size picture, y delta",
    Meaning.WIDTH: "width, x size, x size picture, x delta, zoom width",
    Meaning.HALF_WIDTH: "half width, half x size, half x range",
    Meaning.SIZE: "size, zoom size",
    Meaning.PIXEL: "pixel size, pixel width, pixel height, pixel spacing, pixel scale, per pixel, size per pixel",
    Meaning.VAGUE_SCALE: "scale, depth, range, zoom scale, delta, spacing, zoom power",
    Meaning.PICTURE: "picture, picture size, img size, pixel, picture pixel, picture size pixel",
    Meaning.COLUMNS: "picture width, img width, picture width pixel, picture x",
    Meaning.ROWS: "picture height, img height, picture height pixel, picture y",
    Meaning.ASPECT: "ratio, x y ratio",
    Meaning.ITERATIONS: "iterations, max iterations, iterations depth, letter iterations, letter max",
    Meaning.POWER: "power, power letter",
    Meaning.LETTER: "letter",
    Meaning.ROTATION: "rotation",
    Meaning.START: "z0",
    Meaning.SKEW: "skew, skew rotation",
}
MEANINGS = {_set(label): meaning for meaning, labels in _LABELS.items() for label in labels.split(",")}
# Labels that are known to be of something other than the view.
IRRELEVANT = {_set(label) for label in ("min iterations", "start iterations", "start zoom", "min zoom")}
OF_SOMETHING_ELSE = _set(
    "escape escaping bailout bail line stroke font file color colour palette gradient hue light lighting shadow blur "
    "glow stripe tile block chunk batch buffer thumbnail skipped average avg mean total reference mouse cursor step "
    "zooming sample filter border grid"
)

# They may stand within a label, and change nothing: "real part of the centre".
FILLERS = _set(
    "part number num value val factor limit count level of the and in plane complex view viewport frame region camera "
    "axis target final current approx approximate degrees deg units"
)
# They may stand before a label, or in brackets after a value.
HARMLESS = FILLERS | _set(
    "a an at to on for with from by is are was be has have had it its it's this that these those here there my our "
    "your his her their i we you me then so but also just only now please about around near roughly approximately "
    "exactly exact precise try use using used set see look find found go visit enter type paste check out got get "
    "took take takes taken rendered render shown shows show lies sits located where when which as into onto over via "
    "following same new default initial best good nice great cool pretty beautiful interesting famous classic favorite "
    "favourite deep deeper very spot area mandelbrot multibrot fractal minibrot mini misiurewicz feigenbaum seahorse "
    "elephant scepter sceptre valley spiral spirals double triple quad dendrite needle tip antenna cusp bulb cardioid "
    "island embedded julia morph period tail link source above below parameters parameter params settings setting "
    "config cfg options opts args state self var let const val static public private float long int auto define "
    "export constexpr mut local decimal vec2 dvec2 f32 f64 anticlockwise counterclockwise ccw"
)
# They may follow a number.
CONNECTIVES = _set(
    "and with at in on for is was are gives give shows looks lies has which where there here then but so if when "
    "using you i it this that the a as near around"
)
# Wrapped round a number in code, they leave it as it is.
WRAPPERS = _set("new big decimal complex complex64 mpf mpc mpfr mp gmpy2 np float float64 double vec2 dvec2 point of")
SUFFIXES = _set("f l d q m f32 f64")  # of a number in code, for its type
LINKS = _set("of is at on to about around near approximately roughly by from between")  # from a label to its value

LOGARITHMIC = _set("log log2 log10 ln lg logarithm logarithmic doubling doublings octave octaves halvings decades")
OFF_CENTRE = _set("corner corners edge left right top bottom upper lower min max offset origin relative pixel pixels")
# In a remark on a value, they would make it another.
CHANGING = (
    LOGARITHMIC
    | OFF_CENTRE
    | _set("half twice px percent radians rad inverse reciprocal negated negative minus conjugate opposite flipped per")
)

_NAMES = {
    "cx": "c x",
    "cy": "c y",
    "xc": "x c",
    "yc": "y c",
    "cr": "c re",
    "ci": "c im",
    "cre": "c re",
    "cim": "c im",
    "dx": "delta x",
    "dy": "delta y",
    "δx": "delta x",
    "δy": "delta y",
    "xy": "x y",
    "nmax": "n max",
    "maxit": "max iter",
    "maxn": "max n",
    "niter": "n iter",
} | {
    f"{axis}{digit}": f"{axis} {ordinal}"
    for axis in ("x", "y", "re", "im")
    for digit, ordinal in enumerate(("first", "second", "third"))
}
_COMPOUNDS = [
    ("x y re im real imag", "min max center centre mid pos coord lim range start end span"),
    ("min max center centre mid pos", "x y re im real imag"),
    ("max num", "iter iters iteration iterations"),
    ("half", "width height size"),
    ("zoom", "factor level"),
    ("c", "real imag"),
    ("pixel", "size width spacing"),
    ("top bottom", "left right"),
]
_NAMES |= {
    first + second: f"{first} {second}"
    for firsts, seconds in _COMPOUNDS
    for first, second in itertools.product(firsts.split(), seconds.split())
}


def parts_of(word: str) -> list[str]:
    """The words of a name that is written as one, such as xmin."""
    return _NAMES.get(word, word).split()
