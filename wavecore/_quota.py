"""The machine's memory, and the share of the processor that Linux's control groups allow."""

import ctypes
import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache


def _words(*path: str) -> list[str]:
    with suppress(OSError), open(os.path.join(*path)) as file:
        return file.read().split()
    return []


def _folders(root: str) -> Iterator[str]:
    """The process's groups and their ancestors. In a container, only the topmost may exist."""
    for entry in _words(root, "proc/self/cgroup"):
        controllers, _, path = entry.partition(":")[2].partition(":")
        if not controllers or "cpu" in controllers.split(","):
            names = path.split("/")
            for depth in range(len(names)):
                yield os.path.join(root, "sys/fs/cgroup", controllers, *names[: depth + 1])


@cache
def cpu_quota(root: str = "/") -> int | None:
    """The cores that the tightest quota comes to, rounded up, or None if there is none."""
    cores = []
    for folder in _folders(root):
        words = _words(folder, "cpu.max") or (
            _words(folder, "cpu.cfs_quota_us") + _words(folder, "cpu.cfs_period_us")
        )
        if len(words) == 2 and all(word.isdecimal() and int(word) > 0 for word in words):
            cores.append(math.ceil(int(words[0]) / int(words[1])))
    return min(cores, default=None)


def memory_bytes() -> int:
    """All that the machine has."""
    if sys.platform == "win32":
        status = (ctypes.c_uint64 * 8)(64)  # a MEMORYSTATUSEX, which starts with its own size
        ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        return int(status[1])
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
