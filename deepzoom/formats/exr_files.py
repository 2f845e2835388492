"""Open EXR files safely, whatever their names and headers hold."""

import contextlib
import io
import math
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import OpenEXR

from deepzoom.errors import InputError
from deepzoom.formats.text import MAX_TEXT_BYTES
from deepzoom.support import checks, files

_BEST_RATIO = 4000  # pixels for each byte of the file: more than any compression gives
_LONGEST_NAMES = 512  # of an attribute and its type together
_MOST_ATTRIBUTES = 10_000
_ASCII_ONLY = bytes(range(128)) + b"?" * 128

Attributes = dict[str, str | float | None]


def _repairs(stream: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """Where the header has text that is not UTF-8, which the library refuses, and ASCII of the same length for it."""
    at = 8
    for _ in range(_MOST_ATTRIBUTES):
        stream.seek(at)
        name, kind, rest = [*stream.read(_LONGEST_NAMES + 4).split(b"\0", 2), b"", b""][:3]
        start = at + len(name) + len(kind) + 6
        length = int.from_bytes(rest[:4], "little")
        if not name or len(rest) < 4:
            return
        if kind == b"string" and length <= MAX_TEXT_BYTES:
            stream.seek(start)
            if (text := stream.read(length)).decode(errors="ignore").encode() != text:
                yield start, text.translate(_ASCII_ONLY)
        at = start + length


@contextlib.contextmanager
def opened(path: Path, **options: bool) -> Iterator[OpenEXR.File]:
    with contextlib.ExitStack() as stack:
        with files.refusing("cannot read it"), path.open("rb") as stream:
            if stream.read(4) != b"\x76\x2f\x31\x01":
                raise InputError("it is not an EXR file")
            if repairs := list(_repairs(stream)):
                path = shutil.copyfile(path, Path(stack.enter_context(tempfile.TemporaryDirectory())) / "repaired.exr")
                with path.open("r+b") as copy:
                    for start, text in repairs:
                        copy.seek(start)
                        copy.write(text)
        try:
            with contextlib.redirect_stdout(io.StringIO()), OpenEXR.File(os.fsencode(path), **options) as file:
                yield file
        except InputError:
            raise
        except (RuntimeError, ValueError, IndexError, OSError) as error:
            raise InputError(f"it is damaged ({str(error)[:100]})") from None


def header(path: Path) -> Attributes:
    """The attributes that are text or numbers; None for the others, which may not even print."""
    with opened(path, header_only=True) as file:
        found = {name: each if isinstance(each, str | int | float) else None for name, each in file.header().items()}
        parts = [(dict(part.header)["dataWindow"], len(part.header["channels"])) for part in file.parts]
    values = sum(math.prod(int(b) - int(a) + 1 for a, b in zip(*window, strict=True)) * n for window, n in parts)
    if values > _BEST_RATIO * path.stat().st_size:
        raise InputError("it declares a picture far larger than the file holds")
    checks.memory("it", 16 * values)
    return found
