"""Camera scripts: TOML keyframes."""

import numpy as np

from deepzoom.errors import InputError
from deepzoom.files import PathLike, as_path
from deepzoom.formats import native, toml
from deepzoom.formats.locations import naming
from deepzoom.formats.text import read_text
from deepzoom.video.camera import Camera, Pose
from deepzoom.view import log2_of

VERSION = 1
_FINAL = "final"  # as a depth or a rotation: the destination's


def parse(text: str, start: Pose, end: Pose) -> Camera:
    """A key that a keyframe leaves out keeps its value from the one before."""
    keys = toml.keys(toml.parse(text))
    native.check_version(keys, VERSION)
    toml.refuse_unknown(keys, ("version", "keyframe"))
    times, poses, pose = [], [], start
    for number, frame in enumerate(toml.tables(keys, "keyframe"), 1):
        with naming(f"keyframe {number}"):
            toml.refuse_unknown(frame, ("time", "depth", "rotate", "offset"))
            frame.get("time")
            times.append(float(frame.decimal("time")))
            if times[-1] < 0 or (number > 1 and times[-1] <= times[-2]):
                raise InputError("time must be 0 or more, and later than the keyframe before")
            if "depth" in frame:
                pose = pose._replace(depth=end.depth if frame.get("depth") == _FINAL else log2_of(frame.zoom("depth")))
            if "rotate" in frame:
                pose = pose._replace(
                    rotate=end.rotate if frame.get("rotate") == _FINAL else float(frame.decimal("rotate"))
                )
            if "offset" in frame:
                pose = pose._replace(offset=float(frame.decimal("offset")))
            poses.append(pose)
    if len(times) < 2:
        raise InputError("a script needs at least two [[keyframe]] tables")
    held = int(times[0] > 0)
    return Camera(np.array([0.0] * held + times), np.array(poses[:held] + poses))


def load_script(path: PathLike, start: Pose, end: Pose) -> Camera:
    path = as_path(path, "script")
    with naming(path):
        return parse(read_text(path), start, end)
