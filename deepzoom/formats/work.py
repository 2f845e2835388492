"""Work folders: the finished pieces of a long job, which let it resume."""

import contextlib
import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from deepzoom.errors import InputError
from deepzoom.formats import npz
from deepzoom.formats.compatibility import with_current_names, with_stored_names
from deepzoom.support import files, progress
from deepzoom.support.files import PathLike

VERSION = 1
_ABANDONED_SECONDS = 600  # a piece takes less to write
_LONG_JOB_SECONDS = 120


def suggest_work_folder(seconds: float) -> None:
    """To a job that has none, and expects to take so long."""
    if seconds > _LONG_JOB_SECONDS:
        progress.note("This is a long job. With `work=FOLDER` it could resume after an interruption.")


class WorkFolder:
    """One job's pieces, in a subfolder named after everything that decides their content.

    Each piece also holds that name and its own, under the archive's checksums, so one that is
    damaged, renamed or from another job counts as missing.
    """

    def __init__(self, root: PathLike, kind: str, job: Mapping[str, object]) -> None:
        description = json.dumps({"version": VERSION, "kind": kind, **with_stored_names(job)}, sort_keys=True, indent=1)
        self.key = f"{kind}-{hashlib.sha256(description.encode()).hexdigest()[:20]}"
        self.path = files.as_path(root, "work") / self.key
        with files.refusing(f"cannot use {root} as a work folder"):
            self.path.mkdir(parents=True, exist_ok=True)
            files.remove_abandoned(self.path, _ABANDONED_SECONDS)
        with files.atomic(self.path / "job.json") as temporary:  # for people
            temporary.write_text(description)

    def _file(self, name: str) -> Path:
        return self.path / f"{name}.npz"

    def names(self) -> list[str]:
        return [path.stem for path in self.path.glob("*.npz")]

    def has(self, name: str) -> bool:
        """Without checking that it is whole."""
        return self._file(name).exists()

    def get(self, name: str, *wanted: str) -> dict[str, np.ndarray] | None:
        with contextlib.suppress(InputError):
            arrays = with_current_names(npz.read_arrays(self._file(name)))
            if str(arrays.pop("piece", "")) == f"{self.key}/{name}" and arrays.keys() >= set(wanted):
                return arrays
        return None

    def put(self, name: str, **arrays: ArrayLike) -> None:
        npz.write_arrays(self._file(name), {"piece": f"{self.key}/{name}", **with_stored_names(arrays)})
