"""Standard error: progress, notes, warnings and errors. And leaving promptly on Ctrl-C."""

import contextlib
import io
import json
import os
import re
import signal
import socket
import sys
import time
import warnings
from collections.abc import Iterator, Mapping, Sequence

import deepzoom as dz
from deepzoom.errors import ARGUMENT
from deepzoom.support import files, progress, workers
from deepzoom.support.displays import Bars

_SIGNALLED = 128  # an exit status is this plus the number of the signal
INTERRUPTED = _SIGNALLED + signal.SIGINT
_GRACE_SECONDS = 0.6
_LEADING_NAME = re.compile(r"^[a-z_]+(?= must| has | is |: )")
_STRENGTHS = ("atoms", "interior")  # which Python switches on, and a command sets from 0 to 1

_received: list[int] = []  # signals
_typed_flags: list[str] = []


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def note_typed_flags(arguments: Sequence[str]) -> None:
    _typed_flags[:] = [argument.partition("=")[0] for argument in arguments]


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def with_flags(text: str) -> str:
    """The library names an argument as `name` or `name=value`, or begins a sentence with it. Here it is a flag."""

    def named(match: re.Match[str]) -> str:
        name, value = match.groups()
        if value == "True":
            return f"{_flag(name)} 1" if name in _STRENGTHS else _flag(name)
        return f"{_flag(name)} {value}" if value else _flag(name)

    def leading(match: re.Match[str]) -> str:
        return _flag(match[0]) if _flag(match[0]) in _typed_flags else match[0]  # or else the value is a file's

    return _LEADING_NAME.sub(leading, ARGUMENT.sub(named, text))


def accept_any_text() -> None:
    """A narrow code page, or a file's name that is not text, must not end a command."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="surrogateescape" if stream.encoding.lower() == "utf-8" else "backslashreplace")


def report(error: dz.DeepZoomError) -> int:
    """Print an error, and return the exit status for it."""
    say("error: " + " ".join(with_flags(str(error)).split("\n")))
    return 2 if isinstance(error, dz.InputError) else 1


def show(values: Mapping[str, object], as_json: bool) -> None:
    """A result, on standard output."""
    if as_json:
        print(json.dumps(values))
    else:
        width = max(map(len, values))
        for key, value in values.items():
            print(f"{key:{width}} ", *(value if isinstance(value, list) else [value]))


def table(rows: Sequence[Mapping[str, object]], floats: str = ".3g") -> str:
    cells = [
        list(rows[0]),
        *([f"{v:{floats}}" if isinstance(v, float) else str(v) for v in row.values()] for row in rows),
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.rjust, line, widths)) for line in cells)


class _Display(Bars):
    def worded(self, text: str) -> str:
        return with_flags(text)


@contextlib.contextmanager
def display() -> Iterator[None]:
    listener = _Display()
    with warnings.catch_warnings(action="always", category=dz.DeepZoomWarning), progress.listening(listener):
        warnings.showwarning = lambda message, *_, **__: listener.note(f"warning: {message}")
        yield


def leave_now() -> None:
    """Exit without waiting for threads, which may be inside the compiler or an encoder."""
    files.remove_scratch_files()
    with contextlib.suppress(OSError):  # the terminal may have been closed
        os.write(2, b"\x1b[?25h\ninterrupted\n" if os.isatty(2) else b"interrupted\n")
    os._exit(_SIGNALLED + _received[0] if _received else INTERRUPTED)


def watch_for_interrupt() -> None:
    """Make sure that Ctrl-C, or a request to end, tidies up and ends the process, wherever it lands."""
    numbers = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
    heard = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]  # as under nohup

    def leave(*_: object) -> None:
        leave_now()

    def interrupt(number: int, _: object) -> None:
        _received.append(number)
        # A callback from C swallows the KeyboardInterrupt, and an import may turn it into another error.
        sys.unraisablehook = sys.excepthook = leave
        raise KeyboardInterrupt

    for number in heard:
        signal.signal(number, interrupt)
    # Python runs that handler only between its own instructions; this thread does not wait for one.
    sender, receiver = socket.socketpair()
    sender.setblocking(False)
    signal.set_wakeup_fd(sender.fileno())

    def listen(sender: socket.socket) -> None:  # holds the sender open
        while (number := receiver.recv(1)[0]) not in heard:
            pass
        _received.append(number)
        time.sleep(_GRACE_SECONDS)
        leave_now()

    workers.start(listen, sender)
