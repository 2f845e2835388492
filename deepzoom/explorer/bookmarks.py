"""Bookmarks. Each is a small picture in the user's data folder, which carries its view and style like any other."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import platformdirs

from deepzoom.errors import DeepZoomError, InputError
from deepzoom.formats import load_location, write_fragment, write_picture
from deepzoom.support import files

MOST_BOOKMARKS = 200


def _folder() -> Path:
    return Path(os.environ.get("DEEPZOOM_DATA_DIR") or platformdirs.user_data_dir("deepzoom")) / "bookmarks"


def _paths() -> list[Path]:
    return sorted(_folder().glob("*.jpg"), key=lambda path: -path.stat().st_mtime_ns)


def add_bookmark(stem: str, rgb: np.ndarray, text: str) -> None:
    with files.refusing(f"cannot keep bookmarks in {_folder()}"):
        _folder().mkdir(parents=True, exist_ok=True)
        if len(_paths()) >= MOST_BOOKMARKS:
            raise InputError(f"there may be {MOST_BOOKMARKS} bookmarks; remove one first")
    write_picture(files.unused(_folder() / f"{stem}.jpg"), (rgb.shape[1], rgb.shape[0]), [rgb], text)


def remove_bookmark(stem: str) -> None:
    with files.refusing("cannot remove the bookmark"):
        for path in _paths():
            if path.stem == stem:
                path.unlink()


def bookmarks() -> Iterator[tuple[str, str, bytes]]:
    """Each one's name, fragment and picture, the newest first. Any that cannot be read is passed over."""
    for path in _paths():
        with contextlib.suppress(DeepZoomError, OSError):
            location = load_location(path)
            yield path.stem, write_fragment(location.view, location.style()), path.read_bytes()
