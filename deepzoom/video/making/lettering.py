"""Titles, captions and the zoom counter: white, over a soft shadow, so that they can be read on any picture."""

import functools
import io
import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from font_source_sans_pro import SourceSansProSemibold
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from deepzoom.errors import InputError
from deepzoom.kernels.picture import FRACTION_BITS, WHITE
from deepzoom.support import checks, files
from deepzoom.support.files import PathLike
from deepzoom.video.directing.timeline import Caption
from deepzoom.video.making.flats import Planes

# Heights of type, as shares of the frame's shorter side, and in pixels.
_TITLE, _CAPTION, _COUNTER = 0.11, 0.06, 0.05
_SMALLEST_TYPE, _SHRINKING = 9, 0.92
_EXPONENT, _RAISED = 0.7, 0.36  # of the counter's type
_WIDEST, _HIGHEST = 0.86, {True: 0.5, False: 0.25}  # of the frame, for a title or not
_TITLE_MIDDLE, _CAPTION_FOOT, _CORNER = 0.5, 0.87, 0.04
_LEADING = 1.2
# Of the type's height: the shadow's close edge, its wide halo, and how dark each is.
_EDGE, _HALO, _EDGE_DARK, _HALO_DARK = 0.05, 0.3, 0.85, 0.55
_MOST_LETTERS, _LARGEST_FONT = 1000, 2**26
_NO_GLYPH = "\uffff"
_LUMA_AND_CHROMA = ((16, 235), (128, 128), (128, 128))  # of black and of white

Run = tuple[str, int, float, float]  # some text, the height of its type, and where its baseline starts


@functools.lru_cache(16)
def _font(data: bytes, height: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(io.BytesIO(data), height)


def load_font(path: PathLike | None) -> bytes:
    file = files.as_path(SourceSansProSemibold if path is None else path, "font")
    with files.refusing(f"cannot read {file}"), file.open("rb") as stream:
        data = stream.read(_LARGEST_FONT)
    try:
        _font(data, _SMALLEST_TYPE)
    except OSError:
        raise InputError(f"{file} is not a TrueType or OpenType font") from None
    return data


class _Label(NamedTuple):
    left: int
    top: int
    ink: np.ndarray  # from 0 to 1
    shadow: np.ndarray


def _drawn(font: bytes, runs: Sequence[Run]) -> _Label:
    height = max(run[1] for run in runs)
    border = math.ceil(3 * _HALO * height)
    boxes = np.array([np.add(_font(font, size).getbbox(text, anchor="ls"), (x, y, x, y)) for text, size, x, y in runs])
    left, top = (2 * math.floor((edge - border) / 2) for edge in boxes[:, :2].min(axis=0))
    right, bottom = (2 * math.ceil((edge + border) / 2) for edge in boxes[:, 2:].max(axis=0))

    def layer(stroke: int, blur: float) -> np.ndarray:
        image = Image.new("L", (right - left, bottom - top))
        for text, size, x, y in runs:
            ImageDraw.Draw(image).text(
                (round(x) - left, round(y) - top), text, 255, _font(font, size), "ls", stroke_width=stroke
            )
        return np.asarray(image.filter(ImageFilter.GaussianBlur(blur)) if blur else image, np.float32) / 255

    edge = _EDGE_DARK * layer(max(round(_EDGE * height), 1), _EDGE * height)
    halo = _HALO_DARK * layer(round(_HALO * height / 2), _HALO * height)
    return _Label(left, top, layer(0, 0), 1 - (1 - edge) * (1 - halo))


def _wrapped(text: str, font: ImageFont.FreeTypeFont, width: float) -> list[str]:
    lines: list[str] = []
    for paragraph in text.splitlines():
        lines.append("")
        for word in paragraph.split():
            if lines[-1] and font.getlength(f"{lines[-1]} {word}") > width:
                lines.append(word)
            else:
                lines[-1] = f"{lines[-1]} {word}".lstrip()
    return lines


def _balanced(text: str, font: ImageFont.FreeTypeFont, width: float) -> list[str]:
    """As few lines as fit, of about one length."""
    lines = _wrapped(text, font, width)
    while width > font.size and len(narrower := _wrapped(text, font, width := width * 0.96)) == len(lines):
        lines = narrower
    return lines


@functools.lru_cache(4)
def _caption_label(font: bytes, text: str, is_title: bool, size: tuple[int, int]) -> _Label:
    """In the largest type with which it fits."""
    width, height = size
    wanted = min(size) * (_TITLE if is_title else _CAPTION)
    while True:
        type_size = max(round(wanted), _SMALLEST_TYPE)
        face = _font(font, type_size)
        lines = _balanced(text, face, _WIDEST * width)
        block = (len(lines) - 1) * _LEADING * type_size
        fits = max(map(face.getlength, lines)) <= _WIDEST * width and block + type_size <= _HIGHEST[is_title] * height
        if fits or type_size == _SMALLEST_TYPE:
            break
        wanted *= _SHRINKING
    first = _TITLE_MIDDLE * height - block / 2 + type_size / 3 if is_title else _CAPTION_FOOT * height - block
    starts = [((width - face.getlength(line)) / 2, first + at * _LEADING * type_size) for at, line in enumerate(lines)]
    return _drawn(font, [(line, type_size, *start) for line, start in zip(lines, starts, strict=True)])


def zoom_text(depth: float) -> tuple[str, str]:
    """A zoom of 2^depth, and the exponent that follows it if it needs one."""
    digits = depth * math.log10(2)
    if -1 <= digits < math.log10(999.5):
        return f"{10**digits:.{1 if digits < 2 else 0}f}×", ""
    mantissa, carried = f"{10 ** (digits % 1):.1e}".split("e")
    return f"{mantissa} × 10", str(math.floor(digits) + int(carried)).replace("-", "−")


@functools.lru_cache(2)
def _counter_label(font: bytes, text: str, exponent: str, size: tuple[int, int]) -> _Label:
    type_size = max(round(_COUNTER * min(size)), _SMALLEST_TYPE)
    x, y = _CORNER * min(size), size[1] - _CORNER * min(size)
    raised = exponent, round(_EXPONENT * type_size), x + _font(font, type_size).getlength(text), y - _RAISED * type_size
    return _drawn(font, [(text, type_size, x, y), raised])


def _halved(values: np.ndarray) -> np.ndarray:
    return (values[::2, ::2] + values[::2, 1::2] + values[1::2, ::2] + values[1::2, 1::2]) / 4


def _lay_over(frame: Planes, label: _Label, opacity: float) -> None:
    for plane, size, levels in zip(frame.arrays, frame.sizes, _LUMA_AND_CHROMA, strict=True):
        black, white = (level << FRACTION_BITS for level in levels) if frame.format.has_chroma else (0, WHITE)
        left, top, ink, shadow = label
        if size != frame.sizes[0]:
            left, top, ink, shadow = left // 2, top // 2, _halved(ink), _halved(shadow)
        ink, shadow = (each[max(-top, 0) :, max(-left, 0) :] for each in (ink, shadow))
        part = plane[max(top, 0) :, max(left, 0) :][: len(ink), : ink.shape[1]]
        ink, shadow = (each[: len(part), : part.shape[1]] for each in (ink, shadow))
        shaded = part + (black - part) * (opacity * shadow)
        part[:] = np.rint(shaded + (white - shaded) * (opacity * ink))


@dataclass(frozen=True)
class Lettering:
    font: bytes
    captions: tuple[Caption, ...]
    has_counter: bool

    def __post_init__(self) -> None:
        face = _font(self.font, 2 * _SMALLEST_TYPE)
        missing = face.getmask(_NO_GLYPH)
        for text in (*map(self._text, self.captions), "0123456789.×−" * self.has_counter):
            if len(text) > _MOST_LETTERS:
                raise InputError(f"a text may have {_MOST_LETTERS:,} letters, and {checks.brief(text)} has more")
            for letter in sorted(set("".join(text.split()))):
                if unicodedata.category(letter) in ("Cc", "Cs") or bytes(face.getmask(letter)) == bytes(missing) != b"":
                    raise InputError(
                        f"the font has no {letter!r}, for {checks.brief(text)}; give one that has, as `font=FILE`"
                    )

    @staticmethod
    def _text(caption: Caption) -> str:
        return unicodedata.normalize("NFC", caption.text.strip())

    def shown(self, time: float) -> list[tuple[Caption, float]]:
        """With the opacity of each."""
        near = [each for each in self.captions if each.start - 1 < time < each.end + 1]
        return [(each, opacity) for each in near if (opacity := each.opacity(time))]

    def draw(self, frame: Planes, time: float, depth: float) -> None:
        for caption, opacity in self.shown(time):
            _lay_over(frame, _caption_label(self.font, self._text(caption), caption.is_title, frame.sizes[0]), opacity)
        if self.has_counter:
            _lay_over(frame, _counter_label(self.font, *zoom_text(depth), frame.sizes[0]), 1)
