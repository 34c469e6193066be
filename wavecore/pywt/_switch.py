"""Making ``import pywt`` give the drop-in, here and in child processes."""

import os
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from .._checks import warn
from .._lazy import importing, load
from ._installed import SHADOW, real_folder

_PRIVATE_MODULES = (
    *("_c99_config", "_cwt", "_dwt", "_functions", "_mra", "_multidim", "_multilevel", "_swt"),
    *("_thresholding", "_utils", "_wavelet_packets", "version", "_extensions"),
    *(f"_extensions.{name}" for name in ("_cwt", "_dwt", "_pywt", "_swt")),
    *("data._readers", "data._wavelab_signals"),
)


def _is_real(name: object) -> bool:
    return isinstance(name, str) and name.partition(".")[0] == "pywt"


def _libraries_holding(real: dict[str, Any]) -> list[str]:
    """The packages with a global that is one of PyWavelets' modules, functions or classes."""
    known = {id(module) for module in real.values()}
    for module in real.values():
        values = vars(module).values()
        known |= {
            id(value)
            for value in values
            if callable(value) and _is_real(getattr(value, "__module__", None))
        }
    return sorted(
        {
            name.partition(".")[0]
            for name, module in list(sys.modules.items())
            if type(module) is ModuleType and not _is_real(name)
            if not known.isdisjoint(map(id, list(vars(module).values())))
        }
    )


def _private_name(name: str) -> Any:
    """Every private module has every name, since real code finds them in many."""
    if not name.startswith("__"):
        for home in ("._private", ".", ".data"):
            if hasattr(module := load(home, __package__), name):
                return getattr(module, name)
    raise AttributeError(f"wavecore.pywt has nothing in place of PyWavelets' {name!r}")


def _register(drop_in: ModuleType) -> None:
    sys.modules["pywt"], sys.modules["pywt.data"] = drop_in, drop_in.data
    for path in _PRIVATE_MODULES:
        module = sys.modules[f"pywt.{path}"] = ModuleType(f"pywt.{path}")
        spec = ModuleSpec(module.__name__, None, is_package=path == "_extensions")
        vars(module).update(__spec__=spec, __getattr__=_private_name)
        if path == "_extensions":
            module.__path__ = []
        parent, _, name = module.__name__.rpartition(".")
        if parent == "pywt" and os.path.exists(os.path.join(drop_in.__path__[0], f"{name}.py")):
            vars(load(f".{name}", __package__))["__getattr__"] = _private_name  # ours has that name
        else:
            setattr(sys.modules[parent], name, module)
    # Its helpers for pictures and tests transform nothing, so they are lent as they are.
    if (folder := real_folder()) and folder not in drop_in.__path__:
        drop_in.__path__.append(folder)


def _reach_children() -> None:
    if SHADOW not in sys.path:
        sys.path.insert(0, SHADOW)
    inherited = [entry for entry in os.environ.get("PYTHONPATH", "").split(os.pathsep) if entry]
    os.environ["PYTHONPATH"] = os.pathsep.join(dict.fromkeys([SHADOW, *inherited]))


def install() -> None:
    """Make ``import pywt`` give `wavecore.pywt` from now on, also in new child processes.

    Call it before importing anything that uses PyWavelets, which need not be installed. Children
    learn of it through ``PYTHONPATH``. ``python -m wavecore.pywt script.py`` does this for you.

    Warns
    -----
    UserWarning
        Naming each library that has already imported PyWavelets, and so keeps it; and if worker
        processes are already running.

    Examples
    --------
    >>> import subprocess, sys
    >>> code = "import wavecore.pywt; wavecore.pywt.install(); import pywt; print(pywt.__name__)"
    >>> print(subprocess.check_output([sys.executable, "-c", code], text=True))
    wavecore.pywt
    """
    drop_in = sys.modules[__package__]
    with importing:
        real = {
            name: module for name, module in list(sys.modules.items()) if _is_real(name) and module
        }
        if real.get("pywt") is drop_in and "pywt._utils" in real:
            return
        holders = [] if real.get("pywt") is drop_in else _libraries_holding(real)
        for name in real:
            del sys.modules[name]
        _register(drop_in)
        _reach_children()
    if holders:
        warn(
            f"{', '.join(holders)} imported PyWavelets before install() was called, and will go on "
            "using it; call install() first, or run python -m wavecore.pywt"
        )
    if (processes := sys.modules.get("multiprocessing")) and processes.active_children():
        warn("worker processes that are already running will keep PyWavelets; call install() first")
