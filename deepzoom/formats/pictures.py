"""Write pictures band by band, with text that says what they show."""

import contextlib
import html
import itertools
import struct
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np
from PIL import Image

from deepzoom.errors import InputError, OutputError
from deepzoom.formats.embedded import XMP_NAMESPACE
from deepzoom.support import checks, files, progress

_LONGEST_SIDE = {".jpg": 65500, ".jpeg": 65500, ".webp": 16383}
_JPEG_SEGMENT = 65533
_MOST_LOSSY_WEBP = 2**27  # pixels: its first partition holds 512 kB, and to find that full takes minutes
_RESCUED_ROWS = 256

Bands = Iterable[np.ndarray]  # sRGB rows from the top; all but the last band are equally high


def bits_of(path: Path) -> int:
    return 16 if path.suffix.lower() in (".tif", ".tiff") else 8


def check_picture_size(path: Path, size: tuple[int, int]) -> None:
    if longest := _LONGEST_SIDE.get(path.suffix.lower()):
        if max(size) > longest:
            raise InputError(f"cannot write {path}: its format holds at most {longest} pixels a side; use .png or .tif")
        checks.memory(f"a {path.suffix} of this size", 4 * size[0] * size[1])


def _png(stream: BinaryIO, size: tuple[int, int], bands: Bands, text: str) -> None:
    """In 8 or 16 bits. Pillow has no colour in 16, and needs more memory than a poster can afford."""
    bands = iter(bands)
    first = next(bands)
    step = 3 * first.itemsize  # bytes of a pixel

    def chunk(kind: bytes, data: bytes) -> None:
        stream.write(struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data)))

    stream.write(b"\x89PNG\r\n\x1a\n")
    chunk(b"IHDR", struct.pack(">IIBBBBB", *size, 8 * first.itemsize, 2, 0, 0, 0))
    chunk(b"sRGB", b"\0")
    chunk(b"iTXt", b"deepzoom\0\0\0\0\0" + text.encode())
    packer = zlib.compressobj(3)
    for band in itertools.chain([first], bands):
        rows = np.ascontiguousarray(band, band.dtype.newbyteorder(">")).view(np.uint8).reshape(len(band), -1)
        filtered = np.ones((len(rows), rows.shape[1] + 1), np.uint8)  # filter 1: each pixel less its left neighbour
        filtered[:, 1 : 1 + step] = rows[:, :step]
        filtered[:, 1 + step :] = rows[:, step:] - rows[:, :-step]
        chunk(b"IDAT", packer.compress(filtered.tobytes()))
    chunk(b"IDAT", packer.flush())
    chunk(b"IEND", b"")


def _tiff(stream: BinaryIO, size: tuple[int, int], bands: Bands, text: str) -> None:
    import tifffile

    rows = (zlib.compress(row.astype("<u2").tobytes(), 1) for band in bands for row in band)
    tifffile.imwrite(
        stream,
        rows,
        shape=(size[1], size[0], 3),
        dtype="<u2",
        byteorder="<",
        photometric="rgb",
        compression="zlib",
        rowsperstrip=1,
        description=text,
        metadata=None,
        bigtiff=6 * size[0] * size[1] > 2**32 - 2**25,
    )


def _assembled(size: tuple[int, int], bands: Bands) -> Image.Image:
    picture = Image.new("RGB", size)
    top = 0
    for band in bands:
        picture.paste(Image.fromarray(band), (0, top))
        top += len(band)
    return picture


def _jpeg(stream: BinaryIO, picture: Image.Image, text: str) -> None:
    data = text.encode()
    parts = [data[at : at + _JPEG_SEGMENT] for at in range(0, len(data), _JPEG_SEGMENT)]
    comments = b"".join(b"\xff\xfe" + struct.pack(">H", len(part) + 2) + part for part in parts)
    picture.save(stream, "JPEG", quality=95, subsampling=0, extra=comments)


def _webp(stream: BinaryIO, picture: Image.Image, text: str) -> None:
    xmp = (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        f'<rdf:Description xmlns:dz="{XMP_NAMESPACE}"><dz:view>{html.escape(text)}</dz:view>'
        "</rdf:Description></rdf:RDF></x:xmpmeta>"
    )
    if picture.width * picture.height <= _MOST_LOSSY_WEBP:
        with contextlib.suppress(ValueError):  # which is raised before anything is written
            return picture.save(stream, "WEBP", quality=92, xmp=xmp.encode())
    progress.note("This picture has more detail than lossy WebP can hold, so it is lossless.")
    return picture.save(stream, "WEBP", lossless=True, quality=0, method=0, xmp=xmp.encode())


_BY_BANDS = {".png": _png, ".tif": _tiff, ".tiff": _tiff}
_WHOLE = {".jpg": _jpeg, ".jpeg": _jpeg, ".webp": _webp}


def _bands_of(picture: Image.Image) -> Bands:
    for top in range(0, picture.height, _RESCUED_ROWS):
        yield np.asarray(picture.crop((0, top, picture.width, min(top + _RESCUED_ROWS, picture.height))))


def write_picture(path: Path, size: tuple[int, int], bands: Bands, text: str) -> None:
    """If an encoder fails on the finished picture, that is kept as a PNG."""
    suffix = path.suffix.lower()
    with files.atomic(path) as temporary, temporary.open("wb") as stream:
        if suffix in _BY_BANDS:
            return _BY_BANDS[suffix](stream, size, bands, text)
        picture = _assembled(size, bands)
        try:
            return _WHOLE[suffix](stream, picture, text)
        except (ValueError, OSError, MemoryError) as error:
            write_picture(rescued := files.unused(path.with_suffix(".png")), size, _bands_of(picture), text)
            raise OutputError(f"cannot write {path} ({error}); the picture is kept as {rescued}") from error
