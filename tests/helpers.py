"""What tests of several packages need: processes, and frames read back."""

import math
import os
import signal
import socket
import subprocess
import sys
import time
import wave

import av
import numpy as np
from PIL import Image

from deepzoom.support import progress

DEEPZOOM = [sys.executable, "-m", "deepzoom"]


class Notes(progress.Listener, list):
    note = list.append


def _hear_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background job would pass on its deafness
    signal.signal(signal.SIGHUP, signal.SIG_DFL)  # which nohup would have it ignore


def start(command, **environment):
    return subprocess.Popen(
        command,
        preexec_fn=_hear_ctrl_c if os.name == "posix" else None,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def finish(process):
    out, err = process.communicate()
    assert process.returncode == 0, err
    return out, err


def decoded(path):
    with av.open(str(path)) as container:
        return [frame.to_ndarray(format="rgb24", src_colorspace="itu709") for frame in container.decode(video=0)]


def numbered(folder):
    return [np.asarray(Image.open(path)) for path in sorted(folder.iterdir())]


def psnr(a, b):
    return 10 * math.log10(255**2 / (np.mean((a.astype(float) - b) ** 2) + 1e-9))


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def write_clicks(path, bpm, seconds, first=0.0, rate=48_000):
    """Returns their times."""
    sound, times = np.zeros(round(seconds * rate)), np.arange(first, seconds - 0.05, 60 / bpm)
    ticks = np.arange(rate // 50)
    for start in times:
        sound[round(start * rate) :][: len(ticks)] = np.sin(ticks * 0.15) * np.exp(-ticks / 200)
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, rate, 0, "NONE", ""))
        file.writeframes((sound * 25_000).astype("<i2").tobytes())
    return times
