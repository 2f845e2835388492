"""Where a film goes: numbered frames, an animation, or a video made of segments that can be resumed."""

import collections
import contextlib
import math
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import av
import numpy as np

from deepzoom.errors import InputError, OutputError, warn
from deepzoom.formats import metadata, write_picture
from deepzoom.support import files, machine, progress, workers
from deepzoom.support.files import PathLike
from deepzoom.video.encoding import encoder, sound
from deepzoom.video.encoding.codecs import CONTAINERS, DEFAULT_QUALITY, EFFORTS, Codec, choose_codec
from deepzoom.video.estimate import Forecast
from deepzoom.video.film import Film
from deepzoom.video.making.flats import Format, Pixels
from deepzoom.video.options import FilmOptions
from deepzoom.video.segments import Segments

_PICTURES = (".png", ".jpg", ".jpeg")  # which hold one frame


@dataclass(frozen=True)
class Output:
    path: Path
    codec: Codec | None  # None for numbered frames, or one picture
    song: sound.Song | None
    format: Format

    @property
    def is_picture(self) -> bool:
        return self.codec is None and self.path.suffix.lower() in _PICTURES and not self.path.is_dir()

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


def choose_output(target: PathLike, options: FilmOptions, song: sound.Song | None) -> Output:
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
    elif path.suffix.lower() in _PICTURES:
        if not options.is_one_frame or codec or (options.bits == 16 and path.suffix.lower() != ".png"):
            raise InputError(f"{path} holds one frame, with no codec: give its time, as in `part=0:40`, or name a film")
        files.check_output(path, _PICTURES)
    else:
        chosen = choose_codec(files.check_output(path, CONTAINERS), codec, options.size, options.fps, options.bits)
    if chosen is None and options.bits == 10:
        raise InputError("PNG files have 8 or 16 bits, not 10")
    if quality != DEFAULT_QUALITY and (chosen is None or chosen.name == "gif"):
        raise InputError(f"{path} has no quality to set")
    if options.effort != EFFORTS[0] and not (chosen and chosen.presets):
        raise InputError(f"{path} has no effort to set")
    if audio is not None and (chosen is None or chosen.is_animation) and not options.is_timed_by_audio:
        raise InputError(f"{path} cannot hold sound")
    return Output(
        path,
        chosen,
        song if chosen and not chosen.is_animation else None,
        encoder.format_for(chosen) if chosen else Format(options.bits or 8),
    )


def encoder_settings(codec: Codec, options: FilmOptions, movement: float = math.inf) -> dict[str, str]:
    return codec.options(options.quality, options.encoder_effort, options.size, options.fps, movement)


def try_output(output: Output, options: FilmOptions) -> None:
    """Make a film of one blank frame in the same way, since only an encoder knows all that it refuses."""
    codec = output.codec
    width, height = options.size
    folder = output.path.parent
    if codec is None:
        return
    blank = output.format.blank(options.size)
    container = codec.name if codec.is_animation else codec.segment_container
    settings = encoder_settings(codec, options)
    try:
        with files.scratch(folder) as segment, files.scratch(folder) as joined:
            encoder.encode(segment, container, codec, settings, options.size, options.fps, [blank], 1)
            if not codec.is_animation:
                encoder.join(joined, output.container, [(segment, 0)], options.fps, None, "")
    except (av.FFmpegError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        what = f"{codec.name} of {width}x{height} at {options.fps:g} frames a second"
        raise InputError(f"cannot write {output.path}: the encoder refuses {what} ({cause})") from None


def _destination(film: Film) -> str:
    """Where the film goes, as a location."""
    return metadata(film.destination, film.direction.styles.all[-1], film.options.size)


def _numbered(film: Film, folder: Path, frames: Iterator[Pixels]) -> None:
    """A part's frames have the numbers that they have in the whole."""
    with files.refusing(f"cannot write {folder}"):
        folder.mkdir(exist_ok=True)
    text = _destination(film)
    with workers.Pool(film.options.thread_count) as pool:
        writing: collections.deque[Callable[[], None]] = collections.deque()
        for number, frame in zip(film.numbers, frames, strict=True):
            writing.append(
                pool.submit(write_picture, folder / f"frame-{number:07d}.png", film.options.size, [frame], text)
            )
            while len(writing) > (pool.threads if number < film.numbers[-1] else 0):
                writing.popleft()()
    if (stale := folder / f"frame-{len(film.shots.times):07d}.png").exists():
        warn(f"{stale} and those after it are left from an earlier film")


def _excerpt(film: Film, song: sound.Song) -> sound.Excerpt:
    start, end = (number / film.options.fps for number in (film.numbers.start, film.numbers.stop))
    is_cut = song.seconds > end + 1 / film.options.fps and not film.options.loop
    return sound.Excerpt(song.path, start, end - start, fades=is_cut and film.numbers.stop == len(film.shots.times))


def _join(film: Film, output: Output, segments: list[tuple[Path, int]], text: str) -> None:
    song = (
        _excerpt(film, output.song)
        if output.song and output.song.seconds > film.numbers.start / film.options.fps
        else None
    )
    fps = film.options.fps
    trouble = None
    with encoder.reporting(output.path), files.atomic(output.path) as temporary:
        try:
            encoder.join(temporary, output.container, segments, fps, song, text)
        except Exception as error:  # whatever the song did, the picture is finished and is kept
            if song is None:
                raise
            encoder.join(temporary, output.container, segments, fps, None, text)
            trouble = error
    if song and trouble:
        warn(f"{output.path} has no sound, as {song.path} failed: {trouble}")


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
    if film.options.work is None:
        return
    needed = set(film.schedule.arrivals(runs))
    if segments and segments.kept_frames:
        progress.note(f"Resuming: {segments.kept_frames:,} of {len(film.numbers):,} frames are in the work folder.")
    elif kept := sum(film.strips[leg].is_kept(key) for leg, key in needed):
        progress.note(f"Resuming: {kept:,} of {len(needed):,} strips are in the work folder.")


def write_film(film: Film, output: Output, started: float) -> None:
    """`started` is when the job began, by `time.monotonic`."""
    options = film.options
    codec = output.codec
    text = _destination(film)
    if film.layouts[0].is_large:
        machine.keep_less_freed_memory()
    settings = encoder_settings(codec, options, film.shots.movement) if codec else {}
    segments = Segments(film, codec, settings, text) if codec and not codec.is_animation else None
    local, remote = (segments.local, segments.remote) if segments else ([film.numbers], [])
    forecast = Forecast(film, codec, output.format, local, remote)
    _say_if_resuming(film, segments, local + remote)
    forecast.announce(output.path.parent, started)
    with encoder.reporting(output.path), contextlib.ExitStack() as stack:
        stack.enter_context(forecast.running())
        if segments and codec:
            made = segments.make(output.path.parent, stack, forecast)
            if options.work is None:
                stack.enter_context(_rescuing(made, output, codec.segment_container))
            _join(film, output, made, text)
            return
        frames = forecast.counted(stack.enter_context(film.running(local, output.format)), local)
        if output.is_picture:
            text = metadata(film.view_of(film.numbers[0]), film.direction.styles.all[-1], options.size)
            write_picture(output.path, options.size, map(np.asarray, frames), text)
            return
        if codec is None:
            _numbered(film, output.path, frames)
            return
        with files.atomic(output.path) as temporary:
            encoder.encode(temporary, codec.name, codec, settings, options.size, options.fps, frames, 1)
