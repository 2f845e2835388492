"""One background job, as a process of its own at a low priority, so that exploring stays quick.

It reads its order as a line of JSON, writes lines of JSON about it, and stops when its input is closed.
"""

import json
import os
import sys
import threading
import tomllib
import warnings

import psutil

from deepzoom.errors import ARGUMENT, DeepZoomWarning
from deepzoom.explorer.reporting import Reporter, explained, without_arguments
from deepzoom.formats import parse_location
from deepzoom.precision import verify
from deepzoom.stills import render_file
from deepzoom.support import cancellation, files, machine, progress, workers
from deepzoom.video import zoom_video
from deepzoom.view import View

_NICENESS = 10
_VERIFY_SECONDS = 10
_GRACE_SECONDS = 3  # for it to unwind; it may be inside the compiler


def _tell(**news: object) -> None:
    print(json.dumps(news), flush=True)


def _run(line: str) -> None:
    order = json.loads(line)
    location = parse_location(order["location"])
    size = order["size"]
    if order["what"] == "still":
        render_file(location.view, order["path"], size, style=location.style())
    elif order["tour"]:
        zoom_video(View(), order["path"], size, script=tomllib.loads(order["tour"]), **order["film"])
    elif order["what"] == "film":
        zoom_video(location, order["path"], size, style=location.style(), **order["film"])
    else:
        report, _, verdict = str(verify(location.view, size, seconds=_VERIFY_SECONDS)).rpartition("\n")
        _tell(report=report, verdict=verdict)


def _moved_input() -> int:
    """A descriptor for what was standard input. On Windows, some libraries cannot load while that is being read."""
    moved = os.dup(0)
    null = os.open(os.devnull, os.O_RDONLY)
    os.dup2(null, 0)
    os.close(null)
    return moved


def _note(text: str) -> None:
    if not ARGUMENT.search(text):  # advice for a command or a script
        _tell(note=text)


def _watch(descriptor: int, is_over: threading.Event) -> None:
    while os.read(descriptor, 1):
        pass
    is_over.set()
    threading.Event().wait(_GRACE_SECONDS)
    files.remove_scratch_files()
    os._exit(1)


def main() -> None:
    psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", max(psutil.Process().nice(), _NICENESS)))
    machine.keep_freed_memory()
    line = sys.stdin.readline()
    is_over = threading.Event()
    workers.start(_watch, _moved_input(), is_over)
    warnings.simplefilter("always", DeepZoomWarning)
    warnings.showwarning = lambda message, *_, **__: _tell(warning=without_arguments(str(message)))
    reporter = Reporter(_note, lambda stage, share: _tell(stage=stage, share=share))
    try:
        with progress.listening(reporter), cancellation.when(is_over.is_set):
            _run(line)
        _tell(state="done")
    except (cancellation.Unwinding, KeyboardInterrupt):
        files.remove_scratch_files()
    except Exception as error:
        _tell(state="failed", note=explained(error))


if __name__ == "__main__":
    main()
