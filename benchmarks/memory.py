"""Peak memory, which needs a process of its own to measure."""

import os
import subprocess
import sys


def peak_megabytes(*arguments):
    """Of one `deepzoom` command."""
    with subprocess.Popen(
        [sys.executable, "-m", "deepzoom", *map(str, arguments)], stdout=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
