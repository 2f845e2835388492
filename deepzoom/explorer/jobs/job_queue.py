"""The files that the explorer makes, and the queue of jobs that make them. They outlast the page that asked."""

import contextlib
import itertools
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from deepzoom.errors import InputError
from deepzoom.explorer.messages import Send
from deepzoom.support import files, workers
from deepzoom.support.files import PathLike
from deepzoom.support.processes import Child

MOST_JOBS, _MOST_LISTED = 8, 50  # unfinished, and in all


@dataclass
class _Job:
    path: Path | None
    order: Mapping[str, object]
    news: dict[str, object]  # what the page is told
    process: Child | None = None

    @property
    def is_over(self) -> bool:
        return self.news["state"] not in ("waiting", "running")


class JobQueue:
    def __init__(self, out: PathLike) -> None:
        self.folder = files.as_path(out, "out").absolute()
        with files.refusing(f"cannot write into {out}"):
            self.folder.mkdir(parents=True, exist_ok=True)
        self._jobs: dict[int, _Job] = {}
        self._numbers = itertools.count(1)
        self._lock = threading.RLock()
        self._pages = list[Send]()
        self._runner: workers.Thread | None = None

    def watch(self, send: Send) -> None:
        with self._lock:
            self._pages += [] if send in self._pages else [send]
            for job in self._jobs.values():
                send(dict(job.news))

    def unwatch(self, send: Send) -> None:
        with self._lock:
            self._pages = [each for each in self._pages if each is not send]

    def _tell(self, job: _Job, **news: object) -> None:
        with self._lock:
            job.news |= news
            for send in self._pages if job.news["number"] in self._jobs else ():
                send(dict(job.news))

    def _reserved(self, stem: str, suffix: str) -> Path:
        """A name that no file had. It now has an empty one, so that nothing else takes it meanwhile."""
        with files.refusing(f"cannot write into {self.folder}"):
            for number in itertools.count(1):
                with contextlib.suppress(FileExistsError):
                    (path := self.folder / f"{stem}{f'-{number}' * (number > 1)}{suffix}").touch(exist_ok=False)
                    break
        return path

    def _add(self, what: str, path: Path | None, order: Mapping[str, object], state: str) -> None:
        number = next(self._numbers)
        self._jobs[number] = _Job(
            path, order, {"kind": "job", "number": number, "what": what, "file": path and path.name}
        )
        self._tell(self._jobs[number], state=state)
        for old in [number for number, job in self._jobs.items() if job.is_over][:-_MOST_LISTED]:
            self.forget(old)

    def save(self, what: str, write: Callable[[Path], None], stem: str, suffix: str) -> Path:
        with self._lock:
            path = self._reserved(stem, suffix)
            try:
                write(path)
            finally:
                _drop_if_empty(path)
            self._add(what, path, {}, "done")
            return path

    def start(self, what: str, order: Mapping[str, object], stem: str, suffix: str) -> None:
        with self._lock:
            if sum(not job.is_over for job in self._jobs.values()) >= MOST_JOBS:
                raise InputError(f"{MOST_JOBS} jobs are waiting already")
            path = self._reserved(stem, suffix) if suffix else None
            self._add(what, path, {"what": what, "path": str(path), **order}, "waiting")
            if self._runner is None:
                self._runner = workers.start(self._serve)

    def _next(self) -> _Job | None:
        with self._lock:
            if not (job := next((job for job in self._jobs.values() if job.news["state"] == "waiting"), None)):
                self._runner = None
                return None
            self._tell(job, state="running")
            # A notebook signals our whole process group when any cell is interrupted.
            job.process = Child("-m", f"{__package__}.process", is_apart=True)
            job.process.send(job.order)
            return job

    def _serve(self) -> None:
        while (job := self._next()) and job.process:
            for news in job.process.answers():
                self._tell(job, **news)
            job.process.wait()
            _drop_if_empty(job.path)
            if not job.is_over:
                self._tell(job, state="failed", note="the job ended without a word; it may have run out of memory")

    def cancel(self, number: int) -> None:
        with self._lock:
            if (job := self._jobs.get(number)) and not job.is_over:
                if job.process:
                    job.process.close_input()
                _drop_if_empty(job.path)
                self._tell(job, state="cancelled")

    def forget(self, number: int) -> None:
        """Take a finished one off the list. Its file stays."""
        with self._lock:
            if (job := self._jobs.get(number)) and job.is_over:
                del self._jobs[number]
                for send in self._pages:
                    send({"kind": "forgotten", "number": number})

    def result(self, number: int) -> Path:
        if not (job := self._jobs.get(number)) or job.news["state"] != "done" or not job.path or not job.path.is_file():
            raise InputError("there is no such file")
        return job.path

    def close(self) -> None:
        for number in list(self._jobs):
            self.cancel(number)
        if runner := self._runner:
            workers.join(runner)


def _drop_if_empty(path: Path | None) -> None:
    with contextlib.suppress(OSError):
        if path and not path.stat().st_size:
            path.unlink()
