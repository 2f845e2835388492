"""A reference orbit's file: a NumPy archive, with no pickle. `orbit/arrays.py` names the orbit's own arrays."""

import dataclasses
import json
from pathlib import Path

import numpy as np

from deepzoom.engine import Reference
from deepzoom.errors import InputError, naming
from deepzoom.formats import npz
from deepzoom.orbit import orbit_arrays, orbit_from
from deepzoom.support import checks
from deepzoom.view import View

VERSION = 1
_KIND = "deepzoom reference"


def write_reference(reference: Reference, path: Path) -> None:
    mantissa, exponent = reference.offset
    header = {
        "kind": _KIND,
        "version": VERSION,
        "view": dataclasses.asdict(reference.view),
        "log2_spacing": reference.log2_spacing,
        "centre": [reference.centre.real, reference.centre.imag],
        "offset": [mantissa.real, mantissa.imag, int(exponent)],
    }
    text = np.frombuffer(json.dumps(header).encode(), np.uint8)
    npz.write_arrays(path, {"header": text, **orbit_arrays(reference.orbit)})


def _reference(arrays: dict[str, np.ndarray]) -> Reference:
    header = json.loads(arrays["header"].tobytes())
    if header["kind"] != _KIND:
        raise KeyError(_KIND)
    if (version := checks.integer("version", header["version"], 1, 10**6)) > VERSION:
        raise InputError(f"it has format version {version}, and this deepzoom reads up to {VERSION}: upgrade")
    real, imag, exponent = header["offset"]
    offset = complex(real, imag), int(exponent)
    log2_spacing = checks.real("log2_spacing", header["log2_spacing"])
    return Reference(orbit_from(arrays), complex(*header["centre"]), offset, View(**header["view"]), log2_spacing)


def read_reference(path: Path) -> Reference:
    with naming(path):
        arrays = npz.read_arrays(path)
        try:
            return _reference(arrays)
        except InputError:
            raise
        except (KeyError, TypeError, ValueError):
            raise InputError("it is not a reference that deepzoom wrote") from None
