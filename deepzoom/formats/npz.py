"""NumPy archives: a field's arrays under their own names, and its view as text."""

import math
import tokenize
import zipfile
import zlib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from deepzoom.arrays import FieldArrays
from deepzoom.errors import InputError
from deepzoom.formats.text import MAX_TEXT_BYTES
from deepzoom.support import checks, files
from deepzoom.view import View

VERSION = 1

_KINDS = {
    "escape_time": "f",
    "distance": "f",
    "direction": "f",
    "atom_period": "i",
    "interior_period": "i",
    "interior_distance": "f",
    "phase": "f",
}
_BEST_DEFLATE = 1100  # no real data shrinks more
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    tokenize.TokenError,
    SyntaxError,
    EOFError,
    ValueError,
    TypeError,
    RuntimeError,
    OverflowError,
    OSError,
)


def write_arrays(path: Path, arrays: Mapping[str, Any]) -> None:
    with files.atomic(path) as temporary, temporary.open("wb") as stream:
        np.savez(stream, **arrays)


def _array(archive: zipfile.ZipFile, member: zipfile.ZipInfo, file_size: int) -> np.ndarray:
    """Check what the header declares before anything is allocated."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("it is compressed in a way that NumPy does not write")
    with archive.open(member) as stream:
        is_old = np.lib.format.read_magic(stream) == (1, 0)
        shape, _, dtype = (np.lib.format.read_array_header_1_0 if is_old else np.lib.format.read_array_header_2_0)(
            stream
        )
    declared = math.prod(shape) * dtype.itemsize
    if declared > min(member.file_size, file_size * _BEST_DEFLATE) or (
        dtype.kind in "SU" and declared > 4 * MAX_TEXT_BYTES
    ):
        raise InputError(f"{member.filename[:40]} declares an array far larger than the file holds")
    checks.memory(member.filename[:40], 3 * declared)
    with archive.open(member) as stream:
        array = np.lib.format.read_array(stream, allow_pickle=False)
        stream.read(1)  # the checksum is tested at the end
    return array


def read_arrays(path: Path, names: Collection[str] | None = None) -> dict[str, np.ndarray]:
    with files.refusing("cannot read it"), path.open("rb") as stream:
        try:
            with zipfile.ZipFile(stream) as archive:
                members = {member.filename.removesuffix(".npy"): member for member in archive.infolist()}
                size = path.stat().st_size
                return {
                    name: _array(archive, member, size)
                    for name, member in members.items()
                    if names is None or name in names
                }
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(f"it is damaged, or not a NumPy archive ({str(error)[:80]})") from None


def _scalar(arrays: dict[str, np.ndarray], name: str, kind: str) -> Any:
    if name not in arrays or arrays[name].shape or arrays[name].dtype.kind != kind:
        raise InputError(f"it is not a field that deepzoom wrote: {name} is missing or malformed")
    if kind == "U":  # by hand, since NumPy lets code points through that Python cannot hold
        return (
            arrays[name]
            .astype(arrays[name].dtype.newbyteorder("<"))
            .tobytes()
            .decode("utf-32-le", "replace")
            .rstrip("\0")
        )
    return arrays[name].item()


def read_text(path: Path) -> str:
    arrays = read_arrays(path, ("version", "deepzoom"))
    if (version := _scalar(arrays, "version", "i")) > VERSION:
        raise InputError(f"it has format version {version}, and this deepzoom reads up to {VERSION}: upgrade")
    return str(_scalar(arrays, "deepzoom", "U"))


def read(path: Path, view: View) -> FieldArrays:
    arrays = read_arrays(path, (*_KINDS, "iterations", "undecided"))
    counts = {name: _scalar(arrays, name, "i") for name in ("iterations", "undecided")}
    needed = ["escape_time", "distance", "direction"]
    needed += ["interior_period", "interior_distance"] if any(name.startswith("interior") for name in arrays) else []
    found: dict[str, Any] = {}
    for name, kind in _KINDS.items():
        if name not in arrays and name not in needed:
            continue
        array = arrays.get(name, np.zeros(0))
        if array.ndim != 2 or not array.size or array.dtype.kind != kind or array.shape != arrays["escape_time"].shape:
            raise InputError(f"{name} is missing, or is not an array of the picture's shape")
        if name == "phase" and not ((array >= 0) & (array <= 1)).all():
            raise InputError("phase is not in turns, from 0 to 1")
        if kind == "f" and not (array > -np.inf).all():
            raise InputError(f"{name} holds NaN")
        found[name] = array
    return FieldArrays(view=view, **found, **counts)


def write(path: Path, field: FieldArrays, text: str) -> None:
    arrays = {name: getattr(field, name) for name in (*_KINDS, "iterations", "undecided")}
    write_arrays(path, {"version": VERSION, "deepzoom": text} | {k: v for k, v in arrays.items() if v is not None})
