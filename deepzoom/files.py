"""Write files so that a failure leaves what was there before."""

import itertools
import os
import secrets
import shutil
import tempfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from deepzoom.errors import InputError, OutputError

PathLike = str | os.PathLike[str]

_scratch_files: set[Path] = set()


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
    with tempfile.TemporaryFile(dir=folder):
        pass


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


@contextmanager
def scratch(folder: Path) -> Iterator[Path]:
    """A name for a temporary file, which is removed when the block ends."""
    temporary = folder / f".deepzoom-{secrets.token_hex(6)}.part"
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
        raise OutputError(f"cannot replace {target} ({cause}); is it open? The new file is kept as {other}") from error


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
