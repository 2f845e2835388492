"""Fuzz the file readers with atheris; not part of the test run. They must raise only our own errors.

pip install atheris && python tests/fuzz_readers.py -max_total_time=120
"""

import contextlib
import sys
import tempfile
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["deepzoom"], exclude=["deepzoom.kernels"]):
    from deepzoom.formats import exr, imagina, locations, npz, script  # noqa: F401

from formats.test_formats import SAMPLES
from formats.test_more_programs import ECK, GNOFRACT, SHARK
from formats.test_shared_places import PALETTES, PLACES

import deepzoom as dz

FOLDER = Path(tempfile.mkdtemp())
SUFFIXES = [".toml", ".kfr", ".ini", ".imt", ".par", ".map", ".png", ".jpg", ".webp", ".tif", ".npz", ".exr", ".script"]
SUFFIXES += [".txt", ".xpf", ".upr", ".ugr", ".mdz", ".gpl", ".ggr", ".loc", ".fct", ".xml"]


def read(data):
    """The first byte chooses the format."""
    path = FOLDER / ("input" + SUFFIXES[(data or b"\0")[0] % len(SUFFIXES)])
    path.write_bytes(data[1:])
    readers = {".npz": [dz.load_field], ".exr": [dz.load_field]}
    readers[".script"] = [
        lambda path: script.load_script(path, script.Keyframe(0, 0, 0, 0), script.Keyframe(0, 9, 9, 0))
    ]
    for reader in readers.get(path.suffix, [dz.load_view, dz.load_palette]):
        with contextlib.suppress(dz.DeepZoomError):
            reader(path)


def seeds():
    texts = SAMPLES | {
        "b.imt": "Formula: Mandelbrot\nLocation:\n\tRe: -1.c1\n\tIm: 0.0\n\tSize: 1.8@-20\n\tIterations: 99\n",
        "b.map": "1 2 3\n4 5 6 x\n",
        "b.par": "a { corners=-1/1/2/-2/1.5/-2 colors=z00<3>#0011ff }\nb { center-mag=0/0/1/2/30/4 }",
        "b.toml": '[transform]\nreflect = true\nstretch_amount = 3.0\n[[formula]]\nopcodes = "store sqr mul add"\n',
        "c.toml": 're = 0\nim = 0\nzoom = 1\n[style]\npalette = ["red", [1, 2, 3]]\n[[stops]]\nzoom = 3\n',
        "b.script": 'version = 1\n[[keyframe]]\ntime = 0\n[[keyframe]]\ntime = 2\ndepth = "final"\nrotate = 4\n',
    }
    texts |= {f"c{name}": text for name, (text, _) in PLACES.items()} | PALETTES
    texts |= {"d.fct": GNOFRACT, "d.xml": ECK, "d.txt": SHARK}
    for name, text in texts.items():
        yield name, text.encode()
    for suffix in SUFFIXES[6:12]:
        dz.render(dz.View(), (2, 2)).save(FOLDER / f"seed{suffix}")
        yield f"seed{suffix}", (FOLDER / f"seed{suffix}").read_bytes()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    (corpus := FOLDER / "corpus").mkdir()
    for name, content in seeds():
        (corpus / name).write_bytes(bytes([SUFFIXES.index(Path(name).suffix)]) + content)
    atheris.Setup([*sys.argv, str(corpus)], read)
    atheris.Fuzz()
