"""Write pictures band by band, with text that says what they show."""

import html
import struct
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np
from PIL import Image

from deepzoom import checks, files
from deepzoom.errors import InputError
from deepzoom.formats.embedded import XMP_NAMESPACE

_LONGEST_SIDE = {".jpg": 65500, ".jpeg": 65500, ".webp": 16383}
_JPEG_SEGMENT = 65533

Bands = Iterable[np.ndarray]  # sRGB rows from the top; all but the last band are equally high


def depth_of(path: Path) -> int:
    return 16 if path.suffix.lower() in (".tif", ".tiff") else 8


def check_picture_size(path: Path, size: tuple[int, int]) -> None:
    if longest := _LONGEST_SIDE.get(path.suffix.lower()):
        if max(size) > longest:
            raise InputError(f"cannot write {path}: its format holds at most {longest} pixels a side; use .png or .tif")
        checks.memory(f"a {path.suffix} of this size", 4 * size[0] * size[1])


def _png(stream: BinaryIO, size: tuple[int, int], bands: Bands, text: str) -> None:
    """Pillow needs a whole picture in memory, which a poster cannot afford."""

    def chunk(kind: bytes, data: bytes) -> None:
        stream.write(struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data)))

    stream.write(b"\x89PNG\r\n\x1a\n")
    chunk(b"IHDR", struct.pack(">IIBBBBB", *size, 8, 2, 0, 0, 0))
    chunk(b"sRGB", b"\0")
    chunk(b"iTXt", b"deepzoom\0\0\0\0\0" + text.encode())
    packer = zlib.compressobj(3)
    for band in bands:
        rows = band.reshape(len(band), -1)
        filtered = np.ones((len(rows), rows.shape[1] + 1), np.uint8)  # filter 1: each pixel less its left neighbour
        filtered[:, 1:4], filtered[:, 4:] = rows[:, :3], rows[:, 3:] - rows[:, :-3]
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
    picture, top = Image.new("RGB", size), 0
    for band in bands:
        picture.paste(Image.fromarray(band), (0, top))
        top += len(band)
    return picture


def _jpeg(stream: BinaryIO, size: tuple[int, int], bands: Bands, text: str) -> None:
    data = text.encode()
    parts = [data[at : at + _JPEG_SEGMENT] for at in range(0, len(data), _JPEG_SEGMENT)]
    comments = b"".join(b"\xff\xfe" + struct.pack(">H", len(part) + 2) + part for part in parts)
    _assembled(size, bands).save(stream, "JPEG", quality=95, subsampling=0, extra=comments)


def _webp(stream: BinaryIO, size: tuple[int, int], bands: Bands, text: str) -> None:
    xmp = (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        f'<rdf:Description xmlns:dz="{XMP_NAMESPACE}"><dz:view>{html.escape(text)}</dz:view>'
        "</rdf:Description></rdf:RDF></x:xmpmeta>"
    )
    _assembled(size, bands).save(stream, "WEBP", quality=92, xmp=xmp.encode())


_WRITERS = {".png": _png, ".jpg": _jpeg, ".jpeg": _jpeg, ".webp": _webp, ".tif": _tiff, ".tiff": _tiff}


def write_picture(path: Path, size: tuple[int, int], bands: Bands, text: str) -> None:
    with files.atomic(path) as temporary, temporary.open("wb") as stream:
        _WRITERS[path.suffix.lower()](stream, size, bands, text)
