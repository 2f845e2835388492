"""Options that several commands share. Numbers arrive as text, and the library checks them."""

import dataclasses
import functools
import inspect
import itertools
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from deepzoom.formats.document import Document
from deepzoom.view import View

if TYPE_CHECKING:
    from deepzoom.color.style import Style


def option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


def flag(name: str, text: str) -> Any:
    return typer.Option(name, help=text)


Text = str | None
ViewFile = Annotated[Text, typer.Argument(metavar="[VIEW]", help="A location file, or a picture that carries one.")]
Json = Annotated[bool, flag("--json", "Print JSON.")]
Size = Annotated[Text, option("WxH", "Width and height.  [default: 1280x720]")]
Threads = Annotated[Text, option("N", "Threads to use.  [default: every core]")]
Scheduler = Annotated[Text, option("ADDRESS", "Spread the work over this Dask scheduler's workers.")]
Work = Annotated[Text, option("FOLDER", "Keep finished pieces here, so that the same command resumes.")]
Seed = Annotated[Text, option("N", "Chooses among dives.  [default: 0]")]
DiveStyle = Annotated[Text, option("NAME", "The kind of dive: mix, spiral, julia or morph.  [default: mix]")]

DEFAULT_SIZE = "1280x720"


def given(**values: Any) -> dict[str, Any]:
    """Without those that were left out, so that the library's defaults apply."""
    return {name: value for name, value in values.items() if value is not None}


@dataclass
class ViewFlags:
    re: Annotated[Text, option("X", "The centre's real part, with any number of digits.")] = None
    im: Annotated[Text, option("Y", "The centre's imaginary part.")] = None
    zoom: Annotated[Text, option("Z", "At zoom 1 the view is 4 units high.")] = None
    rotate: Annotated[Text, option("DEGREES", "Turn the frame anticlockwise.")] = None
    power: Annotated[Text, option("K", "Iterate z^K + c.  [default: 2]")] = None
    iterations: Annotated[Text, option("N", "The iteration limit, or 'auto'.  [default: the file's, else auto]")] = None

    def read(self, file: str | None) -> Document:
        """The file's content, or the whole set, with these flags laid over it."""
        from deepzoom.formats.locations import load_document
        from deepzoom.formats.text import tidy_number

        document = Document(View()) if file is None else load_document(file)
        kinds = {"zoom": "real", "iterations": "whole", "power": "whole"}
        changes = {key: tidy_number(key, text, kinds.get(key, "small")) for key, text in given(**vars(self)).items()}
        if changes.get("iterations", "").lower() == "auto":
            changes["iterations"] = None
        if changes.keys() & {"re", "im", "power"}:  # it is no longer that minibrot
            document = dataclasses.replace(document, minibrot={}, stops=())
        return dataclasses.replace(document, view=document.require_view().replace(**changes)) if changes else document


@dataclass
class StyleFlags:
    look: Annotated[
        Text, option("NAME", "In place of the file's style: default, smooth, lines, relief, atoms or interior.")
    ] = None
    palette: Annotated[
        Text,
        option(
            "PALETTE",
            "dusk, ember, glacier, lagoon, orchid, gold, silver or paper; a cmap name; a list of colours; a file.",
        ),
    ] = None
    density: Annotated[Text, option("X", "Cycle the palette X times as fast.")] = None
    cycle: Annotated[Text, option("N", "Cycle the palette every N iterations, not automatically.")] = None
    offset: Annotated[Text, option("CYCLES", "Shift the palette.")] = None
    lines: Annotated[Text, option("0..1", "Strength of the line along the set.")] = None
    line_width: Annotated[Text, option("PIXELS", "Its width.")] = None
    line_color: Annotated[Text, option("COLOUR", "Its colour.")] = None
    relief: Annotated[Text, option("0..1", "Strength of the lighting.")] = None
    light: Annotated[Text, option("DEGREES", "Where the light comes from.")] = None
    atoms: Annotated[Text, option("0..1", "Strength of the hues of atom domains.")] = None
    interior: Annotated[Text, option("0..1", "Strength of the shading inside the set.")] = None
    interior_color: Annotated[Text, option("COLOUR", "The colour inside the set.")] = None

    def over(self, document: Document, file: str | None) -> "Style":
        """The look, or else the file's own style, with these flags laid over it."""
        from deepzoom.color.style import Style
        from deepzoom.formats.locations import READABLE, load_palette, naming, style_of

        changes = given(**vars(self))
        if self.palette and Path(self.palette).suffix.lower().partition("#")[0] in READABLE:
            changes["palette"] = load_palette(self.palette)
        if look := changes.pop("look", None):
            return Style.preset(look).replace(**changes)
        with naming(file or ""):
            style = style_of(document)
        return style.replace(**changes)


def expanded(command: Callable[..., Any]) -> Callable[..., Any]:
    """Show Typer the fields of each dataclass parameter as options of their own."""
    parameters: list[inspect.Parameter] = []
    groups = {}
    for name, parameter in inspect.signature(command).parameters.items():
        if dataclasses.is_dataclass(parameter.annotation):
            groups[name] = inspect.signature(parameter.annotation).parameters  # type: ignore[arg-type]
        parameters += groups[name].values() if name in groups else [parameter]

    @functools.wraps(command)
    def call(**values: Any) -> Any:
        for name, fields in groups.items():
            values[name] = command.__annotations__[name](**{field: values.pop(field) for field in fields})
        return command(**values)

    call.__signature__ = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in parameters])  # type: ignore[attr-defined]
    call.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return call


def unused(path: Path) -> Path:
    """A name that we chose ourselves replaces nothing."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(each for each in itertools.chain([path], numbered) if not each.exists())
