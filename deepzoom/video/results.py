"""What the calls that film return."""

import base64
import contextlib
import html
import os
import urllib.parse
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from deepzoom.view import View

_MOST_EMBEDDED = 2**24  # bytes: a notebook links to a larger film
_MEDIA = {".mp4": "video/mp4", ".webm": "video/webm", ".gif": "image/gif", ".webp": "image/webp"}
_MEDIA |= {".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg"}


@dataclass(frozen=True)
class Video:
    """A film that has been written. It can be used as its path, and plays in a notebook.

    Attributes:
        path: The file, or the folder of frames.
        frames, fps: How many it has, and how many a second.

    >>> dz.zoom_video(dz.View(re=0, im=1, zoom=30), "zoom.gif", (64, 36), fps=5, duration=1).frames
    5
    """

    path: Path
    frames: int
    fps: float

    def __fspath__(self) -> str:
        return str(self.path)

    def _repr_html_(self) -> str | None:
        if not (kind := _MEDIA.get(self.path.suffix.lower())) or not self.path.is_file():
            return None
        source = urllib.parse.quote(self.path.as_posix())
        with contextlib.suppress(ValueError):  # it may be on another drive
            source = urllib.parse.quote(Path(os.path.relpath(self.path)).as_posix())
        if self.path.stat().st_size <= _MOST_EMBEDDED:
            source = f"data:{kind};base64,{base64.b64encode(self.path.read_bytes()).decode()}"
        attributes = f'src="{html.escape(source)}" style="max-width: 100%"'
        return f"<video {attributes} controls></video>" if kind.startswith("video") else f"<img {attributes}>"


@dataclass(frozen=True, eq=False)
class Frame:
    """One frame of a film, from `frames`.

    Attributes:
        rgb: sRGB, by row, column and channel: uint8, or uint16 if 16 bits were asked for. It is yours to change.
        number, time: In the whole film: from 0, and in seconds.
        view: What it shows.

    >>> next(dz.frames(dz.View(re=0, im=1, zoom=30), (64, 36), fps=5, duration=1)).rgb.shape
    (36, 64, 3)
    """

    rgb: np.ndarray = field(repr=False)
    number: int
    time: float
    view: View
