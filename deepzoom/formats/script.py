"""Camera scripts: TOML keyframes."""

from typing import NamedTuple

from deepzoom.errors import InputError, naming
from deepzoom.formats import toml
from deepzoom.formats.text import Keys, read_text, unfenced
from deepzoom.support import files
from deepzoom.support.files import PathLike
from deepzoom.view import log2_of

VERSION = 1
_FINAL = "final"  # as a depth or a rotation: the destination's


class Keyframe(NamedTuple):
    time: float
    depth: float  # log₂ of the zoom
    rotate: float
    offset: float


def _keyframe(keys: Keys, before: Keyframe, final: Keyframe) -> Keyframe:
    toml.refuse_unknown(keys, Keyframe._fields)
    keys.get("time")
    frame = before._replace(time=float(keys.decimal("time")))
    if "depth" in keys:
        frame = frame._replace(depth=final.depth if keys.get("depth") == _FINAL else log2_of(keys.zoom("depth")))
    if "rotate" in keys:
        frame = frame._replace(rotate=final.rotate if keys.get("rotate") == _FINAL else float(keys.decimal("rotate")))
    if "offset" in keys:
        frame = frame._replace(offset=float(keys.decimal("offset")))
    return frame


def load_script(path: PathLike, first: Keyframe, final: Keyframe) -> list[Keyframe]:
    """A key that a keyframe leaves out keeps its value from the one before, or from `first`."""
    path = files.as_path(path, "script")
    frames = [first]
    with naming(path):
        keys = toml.keys(toml.parse(unfenced(read_text(path))))
        toml.check_version(keys, VERSION)
        toml.refuse_unknown(keys, ("version", "keyframe"))
        for number, table in enumerate(toml.tables(keys, "keyframe"), 1):
            with naming(f"keyframe {number}"):
                frame = _keyframe(table, frames[-1], final)
                if frame.time < 0 or (number > 1 and frame.time <= frames[-1].time):
                    raise InputError("time must be 0 or more, and later than the keyframe before")
            frames.append(frame)
        if len(frames) < 3:
            raise InputError("a script needs at least two [[keyframe]] tables")
    return frames[1:]
