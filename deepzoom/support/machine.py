"""The cores and memory that this process may use: the machine's, or less in a container or a batch job."""

import contextlib
import ctypes
import functools
import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path

MEMBERSHIP, CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
_MALLOC_PARAMETERS = -1, -2, -3  # M_TRIM_THRESHOLD, M_TOP_PAD and M_MMAP_THRESHOLD
_KEEPING_MUCH, _KEEPING_LITTLE = (2**27, 2**25, 2**25), (2**25, 2**22, 2**23)  # their values, in bytes
_is_keeping = False


def _groups(controller: str) -> Iterator[Path]:
    """The folder of each control group that this process is in, in either version, and of all above it."""
    with contextlib.suppress(OSError, ValueError):
        for line in MEMBERSHIP.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(name.lstrip("/"))
                yield from (CGROUPS / controllers / group for group in (own, *own.parents))


def _numbers(*paths: Path) -> list[float]:
    """Empty if there is no such file, or it says that there is no limit."""
    try:
        numbers = [float(word) for path in paths for word in path.read_text().split()]
    except (OSError, ValueError):
        return []
    return numbers if all(number > 0 for number in numbers) else []


@functools.cache
def _cpu_quota() -> float:
    quotas = [
        _numbers(group / "cpu.max") or _numbers(group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us")
        for group in _groups("cpu")
    ]
    return min((quota[0] / quota[1] for quota in quotas if len(quota) == 2), default=math.inf)


@functools.cache
def _memory_limit() -> float:
    names = ("memory.max", "memory.limit_in_bytes")
    return min((n for group in _groups("memory") for name in names for n in _numbers(group / name)), default=math.inf)


def cores() -> int:
    present = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(present, _cpu_quota()))


def memory() -> float:
    """In bytes."""
    import psutil

    return min(psutil.virtual_memory().total, _memory_limit())


def _set_malloc(sizes: tuple[int, int, int]) -> None:
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        for parameter, size in zip(_MALLOC_PARAMETERS, sizes, strict=True):
            mallopt(parameter, size)


def keep_freed_memory() -> None:
    """For a process that is all ours. Else glibc returns each frame's buffers, and the system must clear new ones."""
    global _is_keeping
    _is_keeping = True
    _set_malloc(_KEEPING_MUCH)


def keep_less_freed_memory() -> None:
    """In such a process, for a job whose buffers are so large that keeping them would take hundreds of megabytes."""
    if _is_keeping:
        _set_malloc(_KEEPING_LITTLE)
