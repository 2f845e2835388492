"""Where a film goes: numbered frames, an animation, or a video made of segments that can be resumed."""

import contextlib
import hashlib
import itertools
import os
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from deepzoom import files, progress
from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.files import PathLike
from deepzoom.formats import WorkFolder, metadata, write_picture
from deepzoom.version import PIECES_RELEASE
from deepzoom.video import encoder, sound
from deepzoom.video.codecs import CONTAINERS, DEFAULT_QUALITY, Codec, choose_codec
from deepzoom.video.film import Film
from deepzoom.video.options import FilmOptions

SEGMENT_FRAMES = 250  # x264 starts afresh this often anyway


@dataclass(frozen=True)
class Output:
    path: Path
    codec: Codec | None  # None for numbered frames
    options: dict[str, str]
    audio: Path | None


def _is_folder(path: Path) -> bool:
    with files.refusing(f"cannot write {path}"):
        return path.is_dir()


def check_frames_folder(path: Path) -> None:
    with files.refusing(f"cannot write {path}"):
        if path.exists() and not path.is_dir():
            raise InputError(f"cannot write frames into {path}: it is a file")
        files.check_folder(path if path.is_dir() else path.parent, path)


def choose_output(target: PathLike, options: FilmOptions) -> Output:
    codec, quality, audio = options.codec, options.quality, options.audio
    path, chosen = files.as_path(target), None
    if (
        not path.suffix
        or os.fspath(target).endswith(("/", os.sep))
        or (_is_folder(path) and path.suffix.lower() not in CONTAINERS)
    ):
        check_frames_folder(path)
        if codec:
            raise InputError("numbered frames are PNG files, and have no codec")
    else:
        chosen = choose_codec(files.check_output(path, CONTAINERS), codec, options.size, options.fps)
    if quality != DEFAULT_QUALITY and (chosen is None or chosen.name == "gif"):
        raise InputError(f"{path} has no quality to set")
    if audio is not None:
        if chosen is None or chosen.is_animation:
            raise InputError(f"{path} cannot hold sound")
        sound.check_audio(files.as_path(audio, "audio"))
    return Output(
        path, chosen, chosen.options(quality, options.preview) if chosen else {}, None if audio is None else Path(audio)
    )


def _counted(frames: Iterator[np.ndarray], advance: progress.Advance) -> Iterator[np.ndarray]:
    for done, frame in enumerate(frames, 1):
        yield frame
        advance(done)


def _destination(film: Film) -> str:
    """Where the film goes, as a location."""
    return metadata(film.shot.view, film.shot.options.look, film.shot.options.size)


def _numbered(film: Film, folder: Path, frames: Iterator[np.ndarray]) -> None:
    with files.refusing(f"cannot write {folder}"):
        folder.mkdir(exist_ok=True)
    shot, count = film.shot, film.shot.frame_count
    text = _destination(film)
    for number, frame in enumerate(frames):
        write_picture(folder / f"frame-{number:07d}.png", shot.options.size, [frame], text)
    if (stale := folder / f"frame-{count:07d}.png").exists():
        warnings.warn(f"{stale} and those after it are left from an earlier film", DeepZoomWarning, stacklevel=2)


def _digest(path: Path) -> str:
    with contextlib.suppress(OSError), path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
    return "unreadable"


def _join(output: Output, segments: list[tuple[Path, int]], fps: float, count: int, text: str) -> None:
    container, trouble = CONTAINERS[output.path.suffix.lower()][0], None
    with files.atomic(output.path) as temporary:
        try:
            encoder.join(temporary, container, segments, fps, count / fps, output.audio, text)
        except Exception as error:  # whatever the song did, the picture is finished and is kept
            if output.audio is None:
                raise
            encoder.join(temporary, container, segments, fps, count / fps, None, text)
            trouble = error
    if trouble:
        warnings.warn(f"{output.path} has no sound, as {output.audio} failed: {trouble}", DeepZoomWarning, stacklevel=2)


def _segmented(film: Film, output: Output, codec: Codec, stack: contextlib.ExitStack) -> None:
    shot, count = film.shot, film.shot.frame_count
    text, folder = _destination(film), None
    if (work := shot.options.work) is None:
        runs = {stack.enter_context(files.scratch(output.path.parent)): range(count)}
    else:
        path = hashlib.sha256(shot.camera.times.tobytes() + shot.camera.poses.tobytes()).hexdigest()
        job = {"release": PIECES_RELEASE, "film": text, "camera": path, **shot.options.in_pixels()}
        folder = WorkFolder(work, "video", job | {"codec": codec.name, "options": output.options})
        firsts = range(0, count, SEGMENT_FRAMES)
        runs = {folder.path / f"frames-{first}.mov": range(count)[first : first + SEGMENT_FRAMES] for first in firsts}

    def is_whole(segment: Path) -> bool:
        receipt = folder and folder.get(segment.stem, "sha256")
        return bool(receipt and str(receipt["sha256"]) == _digest(segment))

    missing = {segment: run for segment, run in runs.items() if not is_whole(segment)}
    with progress.stage("Frames", sum(map(len, missing.values()))) as advance:
        frames = _counted(film.frames(list(missing.values())), advance)
        for segment, run in missing.items():
            with files.atomic(segment) as temporary:
                container = "mov" if codec.name == "prores" else "mp4"
                encoder.encode(
                    temporary,
                    container,
                    codec,
                    output.options,
                    shot.options.size,
                    shot.options.fps,
                    itertools.islice(frames, len(run)),
                )
            if folder:
                folder.put(segment.stem, sha256=_digest(segment))
    _join(output, [(segment, run.start) for segment, run in runs.items()], shot.options.fps, count, text)


def write_film(film: Film, output: Output) -> None:
    shot, codec = film.shot, output.codec
    with encoder.reporting(output.path), contextlib.ExitStack() as stack:
        if codec and not codec.is_animation:
            _segmented(film, output, codec, stack)
            return
        advance = stack.enter_context(progress.stage("Frames", shot.frame_count))
        frames = _counted(film.frames([range(shot.frame_count)]), advance)
        if codec is None:
            _numbered(film, output.path, frames)
        else:
            with files.atomic(output.path) as temporary:
                encoder.encode(
                    temporary, codec.name, codec, output.options, shot.options.size, shot.options.fps, frames
                )
