"""Work in which every shape or every bank is new to the process.

Each workload prepares its data, and returns the call to time for the library that it is given.
That may run only once in a process, so asv runs each sample in a new one.
"""

import importlib
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

import numpy as np

Work = Callable[[], object]


def _forward(library: ModuleType, ndim: int = 1) -> Callable[..., object]:
    if hasattr(library, "decompose"):
        return library.decompose
    split = library.wavedec if ndim == 1 else library.wavedec2
    return lambda x, wavelet, level=None: split(x, wavelet, level=level)


def _round_trip(library: ModuleType) -> Callable[..., object]:
    if hasattr(library, "decompose"):
        return lambda x, wavelet: library.reconstruct(library.decompose(x, wavelet))
    return lambda x, wavelet: library.waverec(library.wavedec(x, wavelet), wavelet)


def _each(call: Callable[..., object], arguments: list[tuple]) -> Work:
    def work() -> None:
        for each in arguments:
            call(*each)

    return work


def _records() -> list[tuple]:
    rng = np.random.default_rng(0)
    return [(rng.standard_normal(n), "db4") for n in rng.integers(100, 3001, 3000)]


def lengths(library: ModuleType) -> Work:
    return _each(_forward(library), _records())


def lengths_and_back(library: ModuleType) -> Work:
    return _each(_round_trip(library), _records())


def patches(library: ModuleType) -> Work:
    rng = np.random.default_rng(0)
    shapes = rng.integers(20, 121, (1000, 2))
    return _each(_forward(library, 2), [(rng.standard_normal(shape), "db2", 2) for shape in shapes])


def _orthogonal(angles: np.ndarray) -> list[list[float]]:
    """The four filters of a chain of rotations."""
    low = np.array([np.cos(angles[0]), np.sin(angles[0])])
    for angle in angles[1:]:
        high = low[::-1] * (-1) ** np.arange(low.size)
        low = np.cos(angle) * np.r_[low, 0, 0] + np.sin(angle) * np.r_[0, 0, high]
    high = low[::-1] * (-1) ** np.arange(low.size)
    return [taps.tolist() for taps in (low[::-1], high[::-1], low, high)]


def own_banks(library: ModuleType) -> Work:
    """Making each bank from its filters is part of the work."""
    rng, forward = np.random.default_rng(0), _forward(library)
    x, banks = rng.standard_normal(2000), list(map(_orthogonal, rng.uniform(-3, 3, (200, 4))))
    if hasattr(library, "FilterBank"):
        return _each(lambda *filters: forward(x, library.FilterBank(*filters)), banks)
    return _each(lambda *filters: forward(x, library.Wavelet("own", filters)), banks)


def named_banks(library: ModuleType) -> Work:
    """PyWavelets' 106 names. The main interface has all but dmey."""
    pairs = "1.1 1.3 1.5 2.2 2.4 2.6 2.8 3.1 3.3 3.5 3.7 3.9 4.4 5.5 6.8"
    names = ["haar", *["dmey"] * hasattr(library, "wavedec")]
    for family, orders in {"db": range(1, 39), "sym": range(2, 21), "coif": range(1, 18)}.items():
        names += (f"{family}{order}" for order in orders)
    names += (family + pair for family in ("bior", "rbio") for pair in pairs.split())
    x = np.random.default_rng(0).standard_normal(2000)
    return _each(_round_trip(library), [(x, name) for name in names])


WORKLOADS = {
    "3000 lengths from 100 to 3000, db4": lengths,
    "the same there and back": lengths_and_back,
    "1000 patches of 20 to 120 a side, db2 L2": patches,
    "200 banks of one's own, 8 taps, 2000 samples": own_banks,
    "each named wavelet, there and back, 2000 samples": named_banks,
}
START_UP = "import and the first transform"
INTERVALS = [(name, mode) for name in ("db4", "sym8", "db16") for mode in ("interval", "cdv")]


def prepared(workload: str, library: str) -> Work:
    """The call to time, in a process that has NumPy and has not used `library`."""
    if workload == START_UP:
        x = np.ones(2000)
        return lambda: _forward(importlib.import_module(library))(x, "db4")
    module = importlib.import_module(library)
    if workload in WORKLOADS:
        return WORKLOADS[workload](module)
    (name, mode), x = workload.split(), np.ones(10_003)
    module.decompose(x, "haar")
    return lambda: module.decompose(x, name, mode=mode)


def script(workload: str, library: str) -> str:
    """Code that leaves that call in `work`."""
    return (
        f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r}); import first_use\n"
        f"work = first_use.prepared({workload!r}, {library!r})"
    )


class FirstUse:
    params = ([*WORKLOADS, START_UP], ["wavecore", "wavecore.pywt"])
    param_names = ("work", "interface")
    number = 1

    def timeraw_once(self, workload, library):
        return "work()", script(workload, library)


class FirstInterval:
    params = ([" ".join(pair) for pair in INTERVALS],)
    param_names = ("case",)
    number = 1

    def timeraw_once(self, case):
        return "work()", script(case, "wavecore")
