"""The instruction set and the number of threads."""

import os
import platform
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, suppress
from contextvars import ContextVar
from typing import Any

import numpy as np

from .._caches import clear_caches, on_clear
from .._checks import Array, as_integer
from .._kernels import core
from .._quota import cpu_quota
from .._version import __version__


def _choose_isa() -> str:
    forced = os.environ.get("WAVECORE_ISA", "").strip().lower()
    if forced and forced not in core.USABLE_ISAS:
        problem = "this processor cannot run" if forced in core.ISAS else "does not exist"
        raise ValueError(
            f"WAVECORE_ISA={forced!r} names an instruction set that {problem}; "
            f"unset it or choose from {', '.join(core.USABLE_ISAS)}"
        )
    return forced or core.USABLE_ISAS[-1]


core.use_isa(_choose_isa())
on_clear(core.forget_plans)
_default_workers = ContextVar("wavecore_workers", default=1)
default_workers = _default_workers.get


def _visible_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _usable_cores() -> int:
    asked = sys._xoptions.get("cpu_count") or os.environ.get("PYTHON_CPU_COUNT", "")
    if str(asked).isdecimal() and int(asked) > 0:
        return int(asked)
    return min(_visible_cores(), cpu_quota() or core.MAX_WORKERS)


def worker_count(workers: int | None, name: str = "workers") -> int:
    """The number of threads that a `workers` argument asks for."""
    if workers is None:
        return default_workers()
    count = as_integer(name, workers)
    if 0 < count <= core.MAX_WORKERS:
        return count
    cores = min(_usable_cores(), core.MAX_WORKERS)
    if -max(cores, _visible_cores()) <= count < 0:
        return max(cores + 1 + count, 1)
    raise ValueError(
        f"{name} must be from 1 to {core.MAX_WORKERS}, or from -1 (all {cores} usable cores) "
        f"to {-cores}, got {count}"
    )


def share_out(work: Callable[..., None], tasks: Iterable[tuple[Any, ...]], workers: int) -> None:
    """Call `work` with each task's arguments, on this thread and as many more as will start."""
    waiting, failures = deque(tasks), list[BaseException]()

    def take_tasks() -> None:
        while not failures:
            try:
                task = waiting.popleft()
            except IndexError:
                return
            try:
                work(*task)
            except BaseException as failure:
                failures.append(failure)

    helpers = []
    with suppress(RuntimeError):
        for _ in range(workers - 1):
            (thread := threading.Thread(target=take_tasks)).start()
            helpers.append(thread)
    take_tasks()
    for thread in helpers:
        thread.join()
    if failures:
        raise failures[0]


def fft_on_threads(fft: Callable[..., Array], *arguments: Any, workers: int, **more: Any) -> Array:
    """One of SciPy's, on this thread alone if no other will start."""
    try:
        return fft(*arguments, workers=workers, **more)
    except RuntimeError:
        return fft(*arguments, workers=1, **more)


class _RestoreWorkers(AbstractContextManager[None]):
    def __init__(self, previous: int) -> None:
        self._previous = previous

    def __enter__(self) -> None:
        return None

    def __exit__(self, *exception: object) -> None:
        _default_workers.set(self._previous)


def set_workers(n: int) -> AbstractContextManager[None]:
    """Set how many threads a transform uses when its `workers` is not given.

    The setting takes effect at once, for the calling thread or task. Used in a ``with`` statement,
    it ends with the block. Results are the same to the bit for any number.

    Parameters
    ----------
    n : int
        The number of threads, 1 at start-up. -1 means every usable core, -2 all but one. The
        usable cores allow for ``PYTHON_CPU_COUNT``, the affinity mask and a container's quota.

    Returns
    -------
    context manager
        Restores the previous number on exit.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> with wc.set_workers(-1):
    ...     c = wc.decompose(np.ones((1024, 1024)), "db4")
    """
    restore = _RestoreWorkers(_default_workers.get())
    _default_workers.set(worker_count(as_integer("n", n), "n"))
    return restore


def release_memory() -> None:
    """Give back the memory that is kept to make repeated calls fast.

    That is the freed results that a loop was reusing, the cached plans and tables, and the calling
    thread's scratch memory. Arrays, plans and coefficients that are still in use are not affected.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> for _ in range(3):
    ...     energy = np.square(wc.decompose(np.ones(1 << 20), "db4").data).sum()
    >>> wc.release_memory()
    """
    clear_caches()
    core.release_memory()


def show_config() -> None:
    """Print the version, the compiler and the instruction set in use.

    The environment variable ``WAVECORE_ISA``, read at import, forces ``baseline``, ``avx2`` or
    ``avx512``.

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.show_config()
    wavecore ...
    instruction set ...
    """
    rows = {
        "wavecore": __version__,
        "Python": platform.python_version(),
        "NumPy": np.__version__,
        "compiler": core.COMPILER,
        "instruction set": core.current_isa(),
        "workers": f"{_default_workers.get()} (usable cores: {_usable_cores()})",
    }
    for label, value in rows.items():
        print(f"{label:<17}{value}")
