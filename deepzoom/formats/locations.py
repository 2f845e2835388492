"""Read and write locations and palettes, whatever their format."""

import contextlib
import dataclasses
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from deepzoom import files
from deepzoom.errors import InputError
from deepzoom.files import PathLike
from deepzoom.formats import deepdrill, embedded, fractint, fraktaler3, kalles, native, rust_fractal, toml
from deepzoom.formats.document import ONLY_A_PALETTE, Document
from deepzoom.formats.text import read_text
from deepzoom.view import View, check_view

if TYPE_CHECKING:
    from deepzoom.color.style import Style

WRITABLE = (".toml", ".kfr", ".f3.toml")
_TEXTS = (".toml", ".kfr", ".kfp", ".ini", ".imt", ".par", ".map")
_PICTURES = (".png", ".jpg", ".jpeg", ".webp", ".tif", ".tiff")
_VIDEOS = (".mp4", ".mkv", ".mov", ".webm")
READABLE = (*_TEXTS, *_PICTURES, *_VIDEOS, ".exr", ".npz")


@contextlib.contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put a file's name before what is wrong with it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _from_toml(text: str) -> Document:
    """Three programs use TOML; their keys tell them apart."""
    keys = toml.keys(toml.parse(text))
    tops = {key.partition(".")[0] for key in keys.values}
    if tops & {"format", "re", "im"}:
        if keys.get("format", native.FORMAT) != native.FORMAT:
            raise InputError("it is not a location: its format key says otherwise")
        return native.read(keys)
    if tops & {"program", "location", "bailout", "transform", "formula"}:
        return fraktaler3.read(keys)
    if tops & {"real", "imag", "palette"}:
        return rust_fractal.read(keys)
    raise InputError("it holds no location: expected the keys re, im and zoom")


def from_embedded(text: str) -> Document:
    if re.search(r"^[ \t]*+Re:", text, re.MULTILINE | re.IGNORECASE):
        return kalles.read(text)
    if "=" not in text:
        raise InputError("the picture carries no location")
    return _from_toml(text)


def from_text(text: str, suffix: str, entry: str | None = None) -> Document:
    if suffix == ".imt":
        from deepzoom.formats import imagina  # needs gmpy2, which the others do without

        return imagina.read(text)
    if suffix == ".par":
        return fractint.read(text, entry)
    readers = {".toml": _from_toml, ".ini": deepdrill.read, ".map": fractint.read_map}
    return readers.get(suffix, kalles.read)(text)


def _read(path: Path) -> Document:
    entry = None
    if match := re.fullmatch(r"(.*\.par)#(.+)", path.name, re.IGNORECASE):
        path, entry = path.with_name(match[1]), match[2]
    suffix = path.suffix.lower()
    if suffix in _TEXTS:
        return from_text(read_text(path), suffix, entry)
    if suffix in _PICTURES:
        with files.refusing("cannot read it"), path.open("rb") as stream:
            return from_embedded(embedded.embedded_text(stream))
    if suffix in _VIDEOS:
        from deepzoom.formats import media

        return from_embedded(media.comment(path))
    if suffix == ".npz":
        from deepzoom.formats import npz

        return from_embedded(npz.read_text(path))
    if suffix == ".exr":
        from deepzoom.formats import exr

        return from_embedded(exr.text_of(exr.header(path)))
    raise InputError(f"unknown suffix {path.suffix or '(none)'}; deepzoom reads {' '.join(READABLE)}")


def load_document(path: PathLike, palette_will_do: bool = False) -> Document:
    """One that holds a view or, if asked, one that is nothing but a palette."""
    with naming(path):
        document = _read(files.as_path(path))
        if not (palette_will_do and document.refusal == ONLY_A_PALETTE):
            document.require_view()
    return document


def style_of(document: Document) -> "Style":
    from deepzoom.color.style import Style

    if unknown := document.style.keys() - {each.name for each in dataclasses.fields(Style)}:
        raise InputError(f"unknown key {'style.' + min(unknown)[:60]!r}")
    return Style(**document.style)


def load_view(path: PathLike) -> View:
    """The view in a location file, or in a picture or field that carries one. No digit is lost."""
    return load_document(path).require_view()


def load_palette(path: PathLike) -> tuple[str, ...]:
    """The colours of a palette file, a location file or one of our pictures, for `Style(palette=...)`."""
    from deepzoom.color import palettes

    with naming(path):
        document = _read(files.as_path(path))
        if not document.palette and not document.style:
            raise InputError("it holds no colours that can be read")
        return palettes.keys(palettes.normalise(document.palette or style_of(document).palette))


def save_document(document: Document, path: PathLike) -> None:
    path = files.check_output(path, WRITABLE)
    name = path.name.lower()
    writer = kalles if name.endswith(".kfr") else fraktaler3 if name.endswith(".f3.toml") else native
    with naming(f"cannot write {path}"):
        text = writer.write(document)
    with files.atomic(path) as temporary:
        temporary.write_bytes(text.encode())


def save_view(view: View, path: PathLike) -> None:
    """Write deepzoom's `.toml`, Kalles Fraktaler's `.kfr` or Fraktaler 3's `.f3.toml`, as the name says."""
    save_document(Document(check_view(view)), path)
