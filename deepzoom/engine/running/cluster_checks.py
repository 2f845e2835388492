"""Check that a Dask scheduler has workers, and that it and they run this very deepzoom."""

import functools
import hashlib
import pkgutil
from pathlib import Path
from typing import TYPE_CHECKING

from deepzoom.errors import DeepZoomError
from deepzoom.support import progress
from deepzoom.version import __version__

if TYPE_CHECKING:
    from distributed import Client

# The same release number can stand for different code, between releases.
_MODULES = [path for path in Path(__file__).parents[2].rglob("*.py") if path.with_name("__init__.py").exists()]
SOURCE = hashlib.sha256(b"".join(sorted(path.read_bytes().replace(b"\r", b"") for path in _MODULES))).hexdigest()

_ASKED = "deepzoom:__version__", f"{__name__}:SOURCE"


def _check_build(machine: str, release: object, source: object) -> None:
    if (release, source) != (__version__, SOURCE):
        theirs = "no deepzoom" if not isinstance(release, str) else f"deepzoom {release}"
        theirs = "another build of it" if release == __version__ else theirs
        raise DeepZoomError(f"this is deepzoom {__version__}, but {machine} has {theirs}")


class ClusterChecks:
    def __init__(self, client: "Client") -> None:
        self._client = client
        self._checked: set[str] = set()

    def worker_threads(self, wait_seconds: int) -> int:
        """How many tasks can run at once. Waits for a worker if there is none, and checks those that are new."""
        if not (threads := self._client.nthreads()):
            progress.note(f"The scheduler has no workers; waiting up to {wait_seconds} s for one.")
            try:
                self._client.wait_for_workers(1, timeout=wait_seconds)
            except TimeoutError:
                raise DeepZoomError(f"no worker joined the scheduler within {wait_seconds} s") from None
            threads = self._client.nthreads()
        if new := sorted(threads.keys() - self._checked):
            self._check(new)
        return sum(threads.values())

    def _check(self, addresses: list[str]) -> None:
        # Only the standard library is called, as a worker may have nothing else.
        ask = functools.partial(self._client.run, pkgutil.resolve_name, workers=addresses, on_error="return")
        releases, sources = map(ask, _ASKED)
        for address in addresses:
            release = releases.get(address)
            source = sources.get(address)
            if any(answer is None or isinstance(answer, OSError) for answer in (release, source)):
                continue  # it has just gone
            _check_build(f"the worker {address}", release, source)
            self._checked.add(address)

    def check_scheduler(self) -> None:
        """It unpickles every task, so it needs deepzoom as much as a worker does."""
        try:
            release, source = (self._client.run_on_scheduler(pkgutil.resolve_name, name) for name in _ASKED)
        except (ImportError, AttributeError) as error:
            release = source = error
        _check_build("the scheduler", release, source)
