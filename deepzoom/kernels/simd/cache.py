"""Compiled kernels on disk, in the user's cache folder.

Numba's own cache misses a change in a callee from another file, writes beside the source, and
trusts a damaged file. Here one file holds one kernel; its name covers all of `kernels/`, the
compiler and the processor; and it starts with its checksum. Processes that share the folder share the work.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
import time
from pathlib import Path

import llvmlite
import numba
import platformdirs
import psutil
from numba.core import caching, compiler, serialize
from numba.core.base import BaseContext
from numba.core.codegen import Codegen

from deepzoom.errors import OutputError
from deepzoom.support import cancellation, files, progress

_CHECKSUM_BYTES = 32
_LONGEST_COMPILATION, _POLL_SECONDS = 60, 0.02


@functools.cache
def _source_hash() -> str:
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {llvmlite.__version__}".encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _folder() -> Path:
    root = os.environ.get("DEEPZOOM_CACHE_DIR") or platformdirs.user_cache_dir("deepzoom")
    return Path(root) / f"kernels-{_source_hash()}"


def is_kept(name: str) -> bool:
    """Whether a kernel of this name has been compiled before, for any arguments."""
    return any(_folder().glob(f"{name}-*.bin"))


def _is_being_compiled(claim: Path) -> bool:
    with contextlib.suppress(OSError, ValueError, psutil.Error):
        owner = psutil.Process(int(claim.read_text()))
        is_recent = time.time() - claim.stat().st_mtime < _LONGEST_COMPILATION
        return is_recent and owner.pid != os.getpid() and owner.status() != psutil.STATUS_ZOMBIE
    return False


def _claimed(path: Path) -> Path | None:
    """Wait for any other process that is compiling this file; and if none has, say that this one does."""
    claim = path.with_suffix(".claim")
    was_claimed = False
    while _is_being_compiled(claim):
        was_claimed = True
        cancellation.check()
        time.sleep(_POLL_SECONDS)
    if was_claimed and path.exists():
        return None
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    claim.write_text(str(os.getpid()))
    return claim


class KernelCache(caching.NullCache):
    def __init__(self, name: str) -> None:
        self._name = name
        self._claim: Path | None = None

    def _path(self, signature: object, codegen: Codegen) -> Path:
        key = hashlib.sha256(f"{signature} {codegen.magic_tuple()}".encode()).hexdigest()[:16]
        return _folder() / f"{self._name}-{key}.bin"

    def _load(self, sig: object, context: BaseContext) -> compiler.CompileResult | None:
        # Whatever goes wrong, with the file or with a Numba that has changed, compiling still works.
        with contextlib.suppress(Exception):
            stored = self._path(sig, context.codegen()).read_bytes()
            checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if hashlib.sha256(payload).digest() == checksum:
                return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def load_overload(self, sig: object, target_context: BaseContext) -> compiler.CompileResult | None:
        if loaded := self._load(sig, target_context):
            return loaded
        progress.note("Compiling kernels for this processor: 10 to 30 s in all, each when it is first needed.")
        with contextlib.suppress(Exception):
            self._claim = _claimed(self._path(sig, target_context.codegen()))
        return self._load(sig, target_context)

    def save_overload(self, sig: object, cres: compiler.CompileResult) -> None:
        self._save(sig, cres)
        if self._claim:
            with contextlib.suppress(OSError):
                self._claim.unlink()

    def _save(self, sig: object, cres: compiler.CompileResult) -> None:
        try:
            payload = serialize.dumps(cres._reduce())
            path = self._path(sig, cres.codegen)
        except Exception:
            progress.note(f"Compiled kernels cannot be kept with Numba {numba.__version__}, so each start is slow.")
            return
        try:
            path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            with files.atomic(path) as temporary:
                temporary.write_bytes(hashlib.sha256(payload).digest() + payload)
        except (OSError, OutputError):
            progress.note(f"Cannot keep compiled kernels in {path.parent.parent}; set DEEPZOOM_CACHE_DIR.")
