"""Other Python processes, which are spoken to in lines of JSON.

They are plain programs, because multiprocessing would run the caller's script again in each.
"""

import contextlib
import json
import subprocess
import sys
from collections.abc import Iterator
from typing import Any


class Child:
    def __init__(self, *arguments: str, is_silent: bool = False, is_apart: bool = False) -> None:
        """`arguments` are Python's own. One that `is_apart` from our process group gets none of its signals."""
        self._process = subprocess.Popen(  # noqa: TID251
            [sys.executable, "-P", *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if is_silent else None,
            text=True,
            start_new_session=is_apart,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) if is_apart else 0,
        )

    def send(self, value: object) -> None:
        """If it has ended, this is lost, and `answers` ends too."""
        with contextlib.suppress(OSError, ValueError):
            print(json.dumps(value), file=self._process.stdin, flush=True)

    def answers(self) -> Iterator[Any]:
        """Until it ends. A line that is not JSON, such as one that was cut short, is passed over."""
        with contextlib.suppress(OSError, ValueError):
            for line in self._process.stdout or ():
                try:
                    value = json.loads(line)
                except ValueError:
                    continue
                yield value

    def close_input(self) -> None:
        with contextlib.suppress(OSError):
            assert self._process.stdin
            self._process.stdin.close()

    def kill(self) -> None:
        self._process.kill()

    def wait(self) -> None:
        """For it to end; and then free its pipes."""
        self.close_input()
        self._process.wait()
        assert self._process.stdout
        self._process.stdout.close()
