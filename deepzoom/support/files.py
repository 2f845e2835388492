"""Write files so that a failure leaves what was there before."""

import functools
import hashlib
import itertools
import os
import re
import secrets
import shutil
import socket
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from deepzoom.errors import InputError, OutputError

PathLike = str | os.PathLike[str]

_SCRATCH_NAME = re.compile(r"\.deepzoom-(?:(?P<host>[0-9a-f]{8})-(?P<process>[0-9]{1,9})-)?[0-9a-f]{12}\.part")
_ABANDONED_SECONDS = 7 * 24 * 3600  # longer than any job takes
_CLOCK_SLACK_SECONDS = 60

_scratch_files: set[Path] = set()


class KeptElsewhereError(OutputError):
    """A file was written whole, but under another name."""


def as_path(value: object, name: str = "path") -> Path:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be a file's name, not {type(value).__name__}")
    if "\0" in str(value):
        raise InputError(f"{name} has a null character in it")
    return Path(value)


def check_work_folder(work: PathLike | None) -> None:
    if work is not None:
        folder = as_path(work, "work")
        with refusing(f"cannot use {work} as a work folder"):
            folder.mkdir(parents=True, exist_ok=True)
            check_folder(folder, folder)


def check_folder(folder: Path, target: Path) -> None:
    """Refuse a folder in which `target` could not be made. Only trying tells for certain."""
    if not folder.is_dir():
        raise InputError(f"cannot write {target}: there is no folder {folder}")
    remove_abandoned(folder)
    with scratch(folder) as trial:  # not through tempfile, which on Windows retries a refusal for hours
        trial.touch()


def check_output(path: PathLike, suffixes: Collection[str]) -> Path:
    """Refuse, before any work, a file that has an unknown suffix or cannot be written."""
    path = as_path(path)
    if path.suffix.lower() not in suffixes:
        cause = f"unknown suffix {path.suffix}" if path.suffix else "it has no suffix"
        raise InputError(f"cannot write {path}: {cause}; use {', '.join(suffixes)}")
    with refusing(f"cannot write {path}"):
        if path.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        check_folder(path.parent, path)
    return path


@contextmanager
def refusing(action: str) -> Iterator[None]:
    """Report a file system's refusal as bad input."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{action}: {error.strerror or error}") from None


@functools.cache
def _host() -> str:
    """Names the set of processes whose numbers mean something here. Containers may share a host's name."""
    namespace = os.path.realpath("/proc/self/ns/pid").rpartition("/")[2]
    return hashlib.sha256(f"{socket.gethostname()} {namespace}".encode(errors="replace")).hexdigest()[:8]


def _has_lost_its_writer(name: re.Match[str], written: float) -> bool:
    import psutil

    if name["host"] != _host():
        return False
    try:
        writer = psutil.Process(int(name["process"]))
        return writer.status() == psutil.STATUS_ZOMBIE or writer.create_time() > written + _CLOCK_SLACK_SECONDS
    except psutil.Error as error:
        return isinstance(error, psutil.NoSuchProcess)


def remove_abandoned(folder: Path, seconds: float = _ABANDONED_SECONDS) -> None:
    """Remove the temporary files of killed jobs: at once if they ran here, or else when they are so old."""
    for path in folder.glob(".deepzoom-*.part"):
        with suppress(OSError):
            name = _SCRATCH_NAME.fullmatch(path.name)
            written = path.stat().st_mtime
            if name and (time.time() > written + seconds or _has_lost_its_writer(name, written)):
                path.unlink()


@contextmanager
def scratch(folder: Path) -> Iterator[Path]:
    """A name for a temporary file, which is removed when the block ends."""
    temporary = folder / f".deepzoom-{_host()}-{os.getpid()}-{secrets.token_hex(6)}.part"
    _scratch_files.add(temporary)
    try:
        yield temporary
    finally:
        _remove(temporary)


def _remove(temporary: Path) -> None:
    with suppress(OSError):
        temporary.unlink()
    _scratch_files.discard(temporary)


def remove_scratch_files() -> None:
    """For a process that must end without unwinding."""
    for temporary in list(_scratch_files):
        _remove(temporary)


def unused(path: Path) -> Path:
    """The path itself, or else the first with a number after its stem, that names no file."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(each for each in itertools.chain([path], numbered) if not each.exists())


def _replace(temporary: Path, target: Path) -> None:
    try:
        temporary.replace(target)
    except OSError as error:  # on Windows, a file that is open in a player cannot be replaced
        if not target.exists():
            raise
        temporary.replace(other := unused(target))
        cause = error.strerror or error
        message = f"cannot replace {target} ({cause}); is it open? The new file is kept as {other}"
        raise KeptElsewhereError(message) from error


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a temporary path, which takes the place of `path` only if the block ends well."""
    target = Path(os.path.realpath(path))  # write through a link, not over it
    try:
        with scratch(target.parent) as temporary:
            yield temporary
            with suppress(OSError):  # a private file stays private
                shutil.copymode(target, temporary)
            _replace(temporary, target)
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror or error}") from error
