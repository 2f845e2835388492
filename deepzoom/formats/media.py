"""Open video and sound files with PyAV."""

from pathlib import Path
from typing import Any

import av

from deepzoom.errors import InputError

# Tags are often not UTF-8. PyAV 19 accepts them always, and refuses the option that earlier versions need.
_ANY_TAGS: dict[str, Any] = {"metadata_errors": "replace"} if int(av.__version__.partition(".")[0]) < 19 else {}
_NO_DECODING = {"skip_frame": "all", "probesize": "32"}  # else FFmpeg decodes some frames, to learn about them


def _local(path: Path) -> str:
    """A local file, whatever its name looks like to FFmpeg."""
    return f"file:{path.absolute()}"


def open_media(path: Path, *, only_packets: bool = False) -> av.container.InputContainer:
    """Only files are followed, so a playlist cannot reach the network."""
    options = {"protocol_whitelist": "file"} | (_NO_DECODING if only_packets else {})
    return av.open(_local(path), options=options, **_ANY_TAGS)


def create_media(path: Path, container: str, options: dict[str, str]) -> av.container.OutputContainer:
    return av.open(_local(path), "w", format=container, options=options)


def read_text(path: Path) -> str:
    try:
        with open_media(path) as video:
            return next((text for key, text in video.metadata.items() if key.lower() == "comment"), "")
    except av.FFmpegError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
