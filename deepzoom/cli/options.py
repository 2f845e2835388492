"""Options that several commands share. Numbers arrive as text, and the library checks them."""

import dataclasses
import functools
import inspect
import runpy
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.models import OptionInfo

import deepzoom as dz
from deepzoom.support import checks, progress
from deepzoom.support.options import with_signature
from deepzoom.support.typed_text import tidy_number


def option(metavar: str, text: str, *names: str) -> OptionInfo:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def flag(name: str, text: str) -> OptionInfo:
    return typer.Option(name, help=text)


VIEW_HELP = "A location file, a picture that carries one, pasted text (.txt, or - for standard input), or a link."
Text = str | None
ViewFile = Annotated[Text, typer.Argument(metavar="[VIEW]", help=VIEW_HELP)]
Json = Annotated[bool, flag("--json", "Print JSON.")]
Size = Annotated[Text, option("WxH", "Width and height.  [default: 1280x720]")]
Threads = Annotated[Text, option("N", "Threads to use.  [default: every core]")]
Scheduler = Annotated[Text, option("ADDRESS", "Spread the work over this Dask scheduler's workers.")]
Work = Annotated[Text, option("FOLDER", "Keep finished pieces here, so that the same command resumes.")]
Reference = Annotated[Text, option("FILE", "Use this orbit, which the reference command wrote for a view nearby.")]
Shader = Annotated[Text, option("FILE.py:NAME", "Colour by this function of yours, in place of a style.")]
Seed = Annotated[Text, option("N", "Chooses among dives.  [default: 0]")]
Route = Annotated[
    Text,
    option(
        "NAME",
        "The kind of dive: mix, tree, cross, evolution, spiral, valley, julia or morph.  [default: mix]",
        "--route",
        "--style",
    ),
]

# Spelled out, since --help must not wait for NumPy.
_LOOKS = (
    "default, smooth, lines, relief, atoms, interior, silk, flame, agate, neon, enamel, aurora, brocade, petal, frost, "
    "chrome, etching, blueprint"
)
_PALETTES = "dusk, ember, glacier, lagoon, orchid, gold, boreal, peacock, poppy, spectrum, silver, paper"

DEFAULT_SIZE = "1280x720"
STANDARD_INPUT = "-"
_SHADER_MODULE = "shader_file"
_MOST_PASTED = 2**25  # bytes: more than the library takes, so that it can say so


def given(**values: object) -> dict[str, Any]:
    """Without those that were left out, so that the library's defaults apply."""
    return {name: value for name, value in values.items() if value is not None}


def check_outputs(**paths: str | None) -> None:
    """Each that was given, by its kind."""
    for kind, path in given(**paths).items():
        dz.check_output(path, kind)


def _load_shader(text: str) -> object:
    """Only this flag, which the user typed, ever runs a file."""
    file, _, name = text.rpartition(":")
    if not (file and name.isidentifier()):
        raise dz.InputError(
            f"--shader must be a Python file and a function in it, as file.py:name, not {checks.brief(text)}"
        )
    if not is_file(file):
        raise dz.InputError(f"--shader: there is no file {file}")
    sys.path.insert(0, str(Path(file).absolute().parent))  # as for a script, so that it can import its neighbours
    names = runpy.run_path(file, run_name=_SHADER_MODULE)
    if name not in names:
        own = [key for key, value in names.items() if getattr(value, "__module__", None) == _SHADER_MODULE]
        raise dz.InputError(f"--shader: {file} has no {name}; it has {', '.join(own) or 'no function'}")
    return names[name]


def with_files(settings: dict[str, Any]) -> dict[str, Any]:
    """These flags name a file, and the library takes what is in it."""
    loaders: dict[str, Callable[[str], object]] = {"reference": dz.load_reference, "shader": _load_shader}
    return settings | {name: load(settings[name]) for name, load in loaders.items() if name in settings}


def is_raw(path: str | Path) -> bool:
    return Path(path).suffix.lower() in (".npz", ".exr")


def is_file(text: str) -> bool:
    try:
        return Path(text).is_file()
    except OSError:  # too long for a name
        return False


def _load(file: str | None, zoom: str | None) -> "dz.Location":
    if file != STANDARD_INPUT:
        return dz.Location(dz.View()) if file is None else dz.load_location(file, zoom=zoom)
    if sys.stdin.isatty():
        progress.note("Paste the place, then press Ctrl-D (on Windows, Ctrl-Z and Enter).")
    return dz.parse_location(getattr(sys.stdin, "buffer", sys.stdin).read(_MOST_PASTED), zoom=zoom)


@dataclass
class ViewFlags:
    re: Annotated[Text, option("X", "The centre's real part, with any number of digits.")] = None
    im: Annotated[Text, option("Y", "The centre's imaginary part.")] = None
    zoom: Annotated[Text, option("Z", "Such as 1e30 or 2^100. At zoom 1 the view is 4 units high.")] = None
    radius: Annotated[Text, option("R", "In place of a zoom: half the view's height.")] = None
    width: Annotated[Text, option("W", "In place of a zoom: the view's width in the plane.")] = None
    rotate: Annotated[Text, option("DEGREES", "Turn the frame anticlockwise.")] = None
    reflect: Annotated[
        bool | None, typer.Option("--reflect/--no-reflect", help="Mirror the frame top to bottom.", show_default=False)
    ] = None
    stretch: Annotated[Text, option("S[,DEGREES]", "Lengthen the frame S times along that angle.")] = None
    power: Annotated[Text, option("K", "Iterate z^K + c.  [default: 2]")] = None
    iterations: Annotated[Text, option("N", "The iteration limit, or 'auto'.  [default: the file's, else auto]")] = None

    def _changes(self) -> dict[str, Any]:
        texts = given(**vars(self))
        kinds = {"zoom": "real", "iterations": "whole", "power": "whole"}
        if len(texts.keys() & {"zoom", "radius", "width"}) > 1:
            raise dz.InputError("give one of --zoom, --radius and --width")
        if self.stretch and "," in self.stretch:
            texts["stretch"], _, texts["stretch_angle"] = self.stretch.partition(",")
        changes = {key: tidy_number(key, text, kinds.get(key, "small")) for key, text in texts.items()}
        if str(changes.get("iterations")).lower() == "auto":
            changes["iterations"] = None
        return changes

    @property
    def has_scale(self) -> bool:
        return (self.zoom, self.radius, self.width) != (None, None, None)

    @property
    def has_centre(self) -> bool:
        return (self.re, self.im) != (None, None)

    def read(self, file: str | None, size: str | None = None) -> "dz.Location":
        """The file's content, or the whole set, with these flags laid over it; for a picture of this size."""
        changes = self._changes()
        location = _load(file, zoom="1" if self.has_scale else None)  # the flag's own may need the file's size
        if location.reading:
            progress.note(location.reading)
        shape = checks.size(size or location.size or DEFAULT_SIZE)
        if file is None and not self.has_scale and not self.has_centre:
            location = dz.Location(dz.View.whole_set(shape, changes.get("power", 2)))
        if lengths := {key: changes.pop(key) for key in ("radius", "width") if key in changes}:
            changes["zoom"] = dz.View().framed(size=shape, **lengths).zoom
        return (location.with_view(**changes) if changes else location).fitted(shape)

    def read_start(self, file: str | None) -> "dz.Location":
        """The start of a dive. A file's limit suits its own depth, so only the flag's is kept."""
        location = self.read(file)
        return location if self.iterations else location.with_view(iterations=None)


@dataclass
class StyleFlags:
    look: Annotated[Text, option("NAME", f"In place of the file's style: {_LOOKS}.")] = None
    palette: Annotated[Text, option("PALETTE", f"{_PALETTES}; a cmap name; a list of colours; a file.")] = None
    density: Annotated[Text, option("X", "Cycle the palette X times as fast.")] = None
    cycle: Annotated[Text, option("N", "Cycle the palette every N iterations, not automatically.")] = None
    fit: Annotated[Text, option("START,SPREAD", "Fit the palette to these escape times, not to the picture's.")] = None
    offset: Annotated[Text, option("CYCLES", "Shift the palette.")] = None
    lines: Annotated[Text, option("0..1", "Strength of the line along the set.")] = None
    line_width: Annotated[Text, option("PIXELS", "Its width.")] = None
    line_color: Annotated[Text, option("COLOUR", "The colour of lines.")] = None
    relief: Annotated[Text, option("0..1", "Strength of the lighting.")] = None
    light: Annotated[Text, option("DEGREES", "Where the light comes from.")] = None
    atoms: Annotated[Text, option("0..1", "Strength of the hues of atom domains.")] = None
    interior: Annotated[Text, option("0..1", "Strength of the shading inside the set.")] = None
    interior_color: Annotated[Text, option("COLOUR", "The colour inside the set.")] = None
    stripes: Annotated[Text, option("0..1", "Strength of the stripes that stream out from the set.")] = None
    waves: Annotated[Text, option("0..1", "Strength of the waves that follow its outline.")] = None
    slopes: Annotated[Text, option("0..1", "Strength of a lighting that steepens towards it.")] = None
    field_lines: Annotated[Text, option("0..1", "Strength of the fine lines that lead in to it.")] = None
    tint: Annotated[Text, option("0..1", "How far dense parts take a deep hue, in place of grey.")] = None
    glow: Annotated[Text, option("0..1", "How far the light fades away from the set.")] = None

    def over(self, location: "dz.Location", field: "dz.Field | None" = None) -> "dz.Style":
        """The look, or else the location's own style as far as a field can show it, with these flags laid over it."""
        changes = given(**vars(self))
        if (
            self.palette
            and Path(self.palette).suffix[1:2].isalpha()
            and ("," not in self.palette or is_file(self.palette))
        ):
            changes["palette"] = dz.load_palette(self.palette)
        if look := changes.pop("look", None):
            return dz.Style.preset(look).replace(**changes)
        return (field.supported(location.style()) if field else location.style()).replace(**changes)


def expanded(command: Callable[..., object]) -> Callable[..., object]:
    """Show Typer the fields of each dataclass parameter as options of their own."""
    parameters: list[inspect.Parameter] = []
    groups = {}
    for name, parameter in inspect.signature(command).parameters.items():
        if isinstance(parameter.annotation, type) and dataclasses.is_dataclass(parameter.annotation):
            groups[name] = inspect.signature(parameter.annotation).parameters
        parameters += groups[name].values() if name in groups else [parameter]

    @functools.wraps(command)
    def call(**values: object) -> object:
        for name, fields in groups.items():
            values[name] = command.__annotations__[name](**{field: values.pop(field) for field in fields})
        return command(**values)

    return with_signature(call, inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in parameters]))
