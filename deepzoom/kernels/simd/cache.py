"""Compiled kernels on disk, in the user's cache folder.

Numba's own cache misses a change in a callee from another file, writes beside the source, and
trusts a damaged file. Here one file holds one kernel; its name covers all of `kernels/`, the
compiler and the processor; and it starts with its checksum.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import sys
from pathlib import Path

import llvmlite
import numba
import platformdirs
from numba.core import caching, compiler, serialize
from numba.core.base import BaseContext
from numba.core.codegen import Codegen

from deepzoom.errors import OutputError
from deepzoom.support import files, progress

_CHECKSUM_BYTES = 32


@functools.cache
def _source_hash() -> str:
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {llvmlite.__version__}".encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _folder() -> Path:
    root = os.environ.get("DEEPZOOM_CACHE_DIR") or platformdirs.user_cache_dir("deepzoom")
    return Path(root) / f"kernels-{_source_hash()}"


class KernelCache(caching.NullCache):
    def __init__(self, name: str) -> None:
        self._name = name

    def _path(self, signature: object, codegen: Codegen) -> Path:
        key = hashlib.sha256(f"{signature} {codegen.magic_tuple()}".encode()).hexdigest()[:16]
        return _folder() / f"{self._name}-{key}.bin"

    def load_overload(self, sig: object, target_context: BaseContext) -> compiler.CompileResult | None:
        # Whatever goes wrong, with the file or with a Numba that has changed, compiling still works.
        with contextlib.suppress(Exception):
            stored = self._path(sig, target_context.codegen()).read_bytes()
            checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if hashlib.sha256(payload).digest() == checksum:
                return compiler.CompileResult._rebuild(target_context, *pickle.loads(payload))
        progress.note("Compiling kernels for this processor: 15 to 30 s in all, each when it is first needed.")
        return None

    def save_overload(self, sig: object, cres: compiler.CompileResult) -> None:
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
