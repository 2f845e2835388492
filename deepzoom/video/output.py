"""Where a film goes: numbered frames, an animation, or a video made of segments that can be resumed."""

import collections
import contextlib
import os
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from deepzoom import files, workers
from deepzoom.errors import DeepZoomWarning, InputError
from deepzoom.files import PathLike
from deepzoom.formats import metadata, write_picture
from deepzoom.video.encoding import encoder, sound
from deepzoom.video.encoding.codecs import CONTAINERS, DEFAULT_QUALITY, EFFORTS, SMALL_SLOWNESS, Codec, choose_codec
from deepzoom.video.estimate import Forecast
from deepzoom.video.film import Film
from deepzoom.video.options import FilmOptions
from deepzoom.video.segments import Segments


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
    if options.effort != EFFORTS[0] and not (chosen and chosen.presets):
        raise InputError(f"{path} has no effort to set")
    if audio is not None:
        if chosen is None or chosen.is_animation:
            raise InputError(f"{path} cannot hold sound")
        sound.check_audio(files.as_path(audio, "audio"))
    return Output(
        path,
        chosen,
        chosen.options(quality, "draft" if options.preview else options.effort, options.size[1]) if chosen else {},
        None if audio is None else Path(audio),
    )


def _destination(film: Film) -> str:
    """Where the film goes, as a location."""
    return metadata(film.shot.view, film.shot.options.look, film.shot.options.size)


def _numbered(film: Film, folder: Path, frames: Iterator[np.ndarray]) -> None:
    with files.refusing(f"cannot write {folder}"):
        folder.mkdir(exist_ok=True)
    shot, count = film.shot, film.shot.frame_count
    text = _destination(film)
    with workers.Pool(shot.options.thread_count) as pool:
        writing: collections.deque[Callable[[], None]] = collections.deque()
        for number, frame in enumerate(frames):
            writing.append(
                pool.submit(write_picture, folder / f"frame-{number:07d}.png", shot.options.size, [frame], text)
            )
            while len(writing) > (pool.threads if number + 1 < count else 0):
                writing.popleft()()
    if (stale := folder / f"frame-{count:07d}.png").exists():
        warnings.warn(f"{stale} and those after it are left from an earlier film", DeepZoomWarning, stacklevel=2)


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


def write_film(film: Film, output: Output, started: float) -> None:
    """`started` is when the job began, by `time.monotonic`."""
    options, codec, count, text = film.shot.options, output.codec, film.shot.frame_count, _destination(film)
    segments = Segments(film, codec, output.options, text) if codec and not codec.is_animation else None
    local, remote = (segments.local, segments.remote) if segments else ([range(count)], [])
    forecast = Forecast(film, codec, SMALL_SLOWNESS if options.effort == "small" else 1, local, remote)
    forecast.announce(output.path.parent, started)
    with encoder.reporting(output.path), contextlib.ExitStack() as stack:
        stack.enter_context(forecast.running())
        if segments:
            _join(output, segments.make(output.path.parent, stack, forecast), options.fps, count, text)
            return
        frames = forecast.counted(stack.enter_context(film.running(local)), local)
        if codec is None:
            _numbered(film, output.path, frames)
            return
        with files.atomic(output.path) as temporary:
            encoder.encode(temporary, codec.name, codec, output.options, options.size, options.fps, frames, 1)
