"""Store a field's arrays, as a picture or raw, and read them back."""

from collections.abc import Callable

import numpy as np

from deepzoom import color
from deepzoom.arrays import FieldArrays
from deepzoom.color import Style
from deepzoom.errors import InputError, naming
from deepzoom.formats import native, npz, pictures
from deepzoom.formats.locations import load_view
from deepzoom.formats.table import check_output, holds_field
from deepzoom.support import files
from deepzoom.support.files import PathLike

_BAND_ROWS = 256


def save_field(field: FieldArrays, path: PathLike, style: Style, light: Callable[[], np.ndarray]) -> None:
    """`light` gives its picture, in linear light."""
    path = check_output(path, "still")
    height, width = field.escape_time.shape
    suffix = path.suffix.lower()
    text = native.metadata(field.view, style, (width, height))
    if suffix == ".npz":
        npz.write(path, field, text)
    elif suffix == ".exr":
        from deepzoom.formats import exr

        exr.write(path, field, text, light())
    else:
        pictures.check_picture_size(path, (width, height))
        linear = light()
        depth = pictures.bits_of(path)
        bands = (color.quantise(linear[top : top + _BAND_ROWS], depth, top) for top in range(0, height, _BAND_ROWS))
        pictures.write_picture(path, (width, height), bands, text)


def load_arrays(path: PathLike) -> FieldArrays:
    path = files.as_path(path)
    if not holds_field(path):
        raise InputError(f"{path}: a field is stored as .npz or .exr; a picture holds only colours")
    view = load_view(path)
    with naming(path):
        if path.suffix.lower() == ".npz":
            return npz.read(path, view)
        from deepzoom.formats import exr

        return exr.read(path, view)
