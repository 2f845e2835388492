"""Where a film goes: numbered frames, an animation, or a video made of segments that can be resumed."""

import collections
import contextlib
import os
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import av
import numpy as np

from deepzoom.errors import DeepZoomWarning, InputError, OutputError
from deepzoom.formats import metadata, write_picture
from deepzoom.support import files, progress, workers
from deepzoom.support.files import PathLike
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
    song: sound.Song | None

    @property
    def container(self) -> str:
        return CONTAINERS[self.path.suffix.lower()][0]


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
    path = files.as_path(target)
    chosen = None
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
    if audio is not None and (chosen is None or chosen.is_animation):
        raise InputError(f"{path} cannot hold sound")
    return Output(
        path,
        chosen,
        chosen.options(quality, "draft" if options.preview else options.effort, options.size) if chosen else {},
        None if audio is None else sound.check_audio(files.as_path(audio, "audio")),
    )


def try_output(output: Output, options: FilmOptions) -> None:
    """Make a film of one blank frame in the same way, since only an encoder knows all that it refuses."""
    codec = output.codec
    width, height = options.size
    folder = output.path.parent
    if codec is None:
        return
    blank = np.zeros((height * 3 // 2, width) if codec.takes_planes else (height, width, 3), np.uint8)
    container = codec.name if codec.is_animation else codec.segment_container
    try:
        with files.scratch(folder) as segment, files.scratch(folder) as joined:
            encoder.encode(segment, container, codec, output.options, options.size, options.fps, [blank], 1)
            if not codec.is_animation:
                encoder.join(joined, output.container, [(segment, 0)], options.fps, 0, None, "")
    except (av.FFmpegError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        what = f"{codec.name} of {width}x{height} at {options.fps:g} frames a second"
        raise InputError(f"cannot write {output.path}: the encoder refuses {what} ({cause})") from None


def _destination(film: Film) -> str:
    """Where the film goes, as a location."""
    return metadata(film.spec.view, film.spec.options.chosen_style, film.spec.options.size)


def _numbered(film: Film, folder: Path, frames: Iterator[np.ndarray]) -> None:
    with files.refusing(f"cannot write {folder}"):
        folder.mkdir(exist_ok=True)
    spec, count = film.spec, film.spec.frame_count
    text = _destination(film)
    with workers.Pool(spec.options.thread_count) as pool:
        writing: collections.deque[Callable[[], None]] = collections.deque()
        for number, frame in enumerate(frames):
            writing.append(
                pool.submit(write_picture, folder / f"frame-{number:07d}.png", spec.options.size, [frame], text)
            )
            while len(writing) > (pool.threads if number + 1 < count else 0):
                writing.popleft()()
    if (stale := folder / f"frame-{count:07d}.png").exists():
        warnings.warn(f"{stale} and those after it are left from an earlier film", DeepZoomWarning, stacklevel=2)


def _join(output: Output, segments: list[tuple[Path, int]], fps: float, count: int, text: str) -> None:
    song = output.song.path if output.song else None
    trouble = None
    with encoder.reporting(output.path), files.atomic(output.path) as temporary:
        try:
            encoder.join(temporary, output.container, segments, fps, count / fps, song, text)
        except Exception as error:  # whatever the song did, the picture is finished and is kept
            if song is None:
                raise
            encoder.join(temporary, output.container, segments, fps, count / fps, None, text)
            trouble = error
    if trouble:
        warnings.warn(f"{output.path} has no sound, as {song} failed: {trouble}", DeepZoomWarning, stacklevel=2)


@contextlib.contextmanager
def _rescuing(segments: list[tuple[Path, int]], output: Output, suffix: str) -> Iterator[None]:
    """If the block fails, as on a full disk, the finished segments get names of their own. Renaming needs no room."""
    try:
        yield
    except OutputError as error:
        if isinstance(error, files.KeptElsewhereError):
            raise
        names = [output.path.with_name(f"{output.path.stem}-part{n:03d}.{suffix}") for n in range(1, len(segments) + 1)]
        with contextlib.suppress(OSError):
            first, *_ = [path.replace(files.unused(name)) for (path, _), name in zip(segments, names, strict=True)]
            raise OutputError(f"{error}; its frames are kept in {len(names)} parts, from {first}") from error
        raise


def _say_if_resuming(film: Film, segments: Segments | None, runs: list[range]) -> None:
    if film.spec.options.work is None:
        return
    if segments and segments.kept_frames:
        progress.note(f"Resuming: {segments.kept_frames:,} of {film.spec.frame_count:,} frames are in the work folder.")
    elif kept := sum(map(film.strips.is_kept, needed := set(film.maker.arrivals(runs)))):
        progress.note(f"Resuming: {kept:,} of {len(needed):,} strips are in the work folder.")


def write_film(film: Film, output: Output, started: float) -> None:
    """`started` is when the job began, by `time.monotonic`."""
    options = film.spec.options
    codec = output.codec
    count = film.spec.frame_count
    text = _destination(film)
    segments = Segments(film, codec, output.options, text) if codec and not codec.is_animation else None
    local, remote = (segments.local, segments.remote) if segments else ([range(count)], [])
    forecast = Forecast(film, codec, SMALL_SLOWNESS if options.effort == "small" else 1, local, remote)
    _say_if_resuming(film, segments, local + remote)
    forecast.announce(output.path.parent, started)
    with encoder.reporting(output.path), contextlib.ExitStack() as stack:
        stack.enter_context(forecast.running())
        if segments and codec:
            made = segments.make(output.path.parent, stack, forecast)
            if options.work is None:
                stack.enter_context(_rescuing(made, output, codec.segment_container))
            _join(output, made, options.fps, count, text)
            return
        frames = forecast.counted(stack.enter_context(film.running(local)), local)
        if codec is None:
            _numbered(film, output.path, frames)
            return
        with files.atomic(output.path) as temporary:
            encoder.encode(temporary, codec.name, codec, output.options, options.size, options.fps, frames, 1)
