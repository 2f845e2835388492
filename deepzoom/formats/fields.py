"""Store fields, as pictures or raw, and read them back."""

import dataclasses

import numpy as np
from PIL import Image

from deepzoom import files, workers
from deepzoom.color.painter import painter_for
from deepzoom.color.space import quantise
from deepzoom.color.style import Style, check_style
from deepzoom.errors import InputError
from deepzoom.field import Field
from deepzoom.files import PathLike
from deepzoom.formats import fraktaler3, native, npz, pictures
from deepzoom.formats.document import Document
from deepzoom.formats.locations import load_view, naming

RAW = (".npz", ".exr")
SUFFIXES = (*pictures.SUFFIXES, *RAW)
_BAND_ROWS = 256


def _linear(field: Field, style: Style) -> np.ndarray:
    return painter_for(field, style).linear(field, workers.thread_count(None))


def field_image(field: Field, style: Style | None) -> Image.Image:
    return Image.fromarray(quantise(_linear(field, check_style(style)), 8))


def save_field(field: Field, path: PathLike, style: Style | None) -> None:
    path, style, (height, width) = files.check_output(path, SUFFIXES), check_style(style), field.escape_time.shape
    document = Document(field.view, style=dataclasses.asdict(style), size=(width, height))
    suffix, text = path.suffix.lower(), native.write(document)
    if suffix == ".npz":
        npz.write(path, field, text)
    elif suffix == ".exr":
        from deepzoom.formats import exr

        theirs = fraktaler3.write(dataclasses.replace(document, view=field.view.replace(iterations=field.iterations)))
        exr.write(path, field, exr.FRAKTALER, {exr.OURS: text, exr.FRAKTALER: theirs}, _linear(field, style))
    else:
        pictures.check_size(path, (width, height))
        linear, depth = _linear(field, style), pictures.depth_of(path)
        bands = (quantise(linear[top : top + _BAND_ROWS], depth, top) for top in range(0, height, _BAND_ROWS))
        pictures.write_picture(path, (width, height), bands, text)


def load_field(path: PathLike) -> Field:
    """A field from our `.npz`, or from the raw `.exr` of deepzoom, Kalles Fraktaler or Fraktaler 3."""
    path = files.as_path(path)
    if path.suffix.lower() not in RAW:
        raise InputError(f"{path}: a field is stored as .npz or .exr; a picture holds only colours")
    view = load_view(path)
    with naming(path):
        if path.suffix.lower() == ".npz":
            return Field(view=view, **npz.read(path))
        from deepzoom.formats import exr

        return Field(view=view, **exr.read(path, view.power))
