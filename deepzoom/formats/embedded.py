"""Find the text that a picture file carries, without decoding its pixels."""

import html
import io
import re
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from deepzoom.errors import InputError
from deepzoom.formats.text import MAX_TEXT_BYTES, decode
from deepzoom.support import files

XMP_NAMESPACE = "urn:deepzoom:1"
_PNG_KEYWORDS = (b"deepzoom", b"mandelbrot:url", b"metadata", b"comment")  # ours, mandelbrot.site's, XaoS's, the rest's


def _read(stream: BinaryIO, length: int) -> bytes:
    if not 0 <= length <= MAX_TEXT_BYTES:
        raise InputError(f"its metadata is damaged, or larger than {MAX_TEXT_BYTES >> 20} MB")
    return stream.read(length)


def _png(stream: BinaryIO) -> Iterator[str]:
    texts: dict[bytes, bytes] = {}
    stream.seek(8)
    while len(head := stream.read(8)) == 8:
        length, kind = struct.unpack(">I4s", head)
        if kind not in (b"tEXt", b"iTXt", b"zTXt"):
            stream.seek(length + 4, io.SEEK_CUR)
            continue
        keyword, _, body = _read(stream, length + 4)[:-4].partition(b"\0")
        if keyword.lower() not in _PNG_KEYWORDS or keyword.lower() in texts:
            continue
        compressed = kind == b"zTXt" or (kind == b"iTXt" and body[:1] == b"\1")
        body = body[2:].split(b"\0", 2)[-1] if kind == b"iTXt" else body[compressed:]
        texts[keyword.lower()] = zlib.decompressobj().decompress(body, MAX_TEXT_BYTES) if compressed else body
        if _PNG_KEYWORDS[0] in texts:
            break
    yield from (decode(texts[keyword]) for keyword in _PNG_KEYWORDS if texts.get(keyword))


def _jpeg(stream: BinaryIO) -> Iterator[str]:
    stream.seek(2)
    comments = bytearray()
    while len(head := stream.read(4)) == 4 and head[0] == 0xFF and head[1] != 0xDA and len(comments) < MAX_TEXT_BYTES:
        segment = _read(stream, int.from_bytes(head[2:]) - 2)
        comments += segment if head[1] == 0xFE else b""
    yield decode(bytes(comments).rstrip(b"\0"))


def _webp(stream: BinaryIO) -> Iterator[str]:
    stream.seek(12)
    while len(head := stream.read(8)) == 8:
        kind, length = struct.unpack("<4sI", head)
        if kind != b"XMP ":
            stream.seek(length + length % 2, io.SEEK_CUR)
        elif match := re.search(r"<dz:view>([^<]*+)<", decode(_read(stream, length))):
            yield html.unescape(match[1])


def _tiff(stream: BinaryIO) -> Iterator[str]:
    stream.seek(0)
    head = stream.read(16)
    order = "<" if head[:2] == b"II" else ">"
    is_big = 43 in head[2:4]
    count_code, word = ("Q", "Q") if is_big else ("H", "I")
    stream.seek(min(struct.unpack_from(order + word, head, 8 if is_big else 4)[0], 2**40))
    entry = struct.Struct(f"{order}HH{word}{word}")
    for _ in range(min(struct.unpack(order + count_code, stream.read(struct.calcsize(count_code)))[0], 4096)):
        tag, _kind, length, offset = entry.unpack(stream.read(entry.size))
        if tag == 270 and length > 8:  # ImageDescription
            stream.seek(min(offset, 2**40))
            yield decode(_read(stream, length).rstrip(b"\0"))
            return


_READERS = {b"\x89PNG": _png, b"\xff\xd8": _jpeg, b"RIFF": _webp, b"II": _tiff, b"MM": _tiff}


def read_text(path: Path) -> str:
    """Empty if there is none. The container is told by its content."""
    with files.refusing("cannot read it"), path.open("rb") as stream:
        return _embedded_text(stream)


def _embedded_text(stream: BinaryIO) -> str:
    head = stream.read(4)
    for signature, reader in _READERS.items():
        if head.startswith(signature):
            try:
                return next(reader(stream), "")
            except (struct.error, zlib.error):
                raise InputError("its metadata is damaged") from None
    raise InputError("it is not a PNG, JPEG, WebP or TIFF picture")
