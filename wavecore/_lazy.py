"""Loading on first use, which keeps the import quick."""

import _thread
import importlib
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from types import ModuleType
from typing import Any

# Held round every import that is not at the top of a module. `fork` waits for it, since a child
# would inherit the lock of a half-imported module from a thread that it does not have.
importing = _thread.RLock()

# NumPy loads these on first use, at times from inside its own functions.
NUMPY_PARTS = ("numpy.fft", "numpy.ma", "numpy.polynomial", "numpy.random")


def _finish_imports() -> None:
    importing.acquire()
    if len(sys._current_frames()) > 1:
        for name in NUMPY_PARTS:
            importlib.import_module(name)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_finish_imports, after_in_parent=importing.release, after_in_child=importing.release
    )


def load(name: str, package: str | None = None) -> ModuleType:
    """The module of that name."""
    with importing:
        return importlib.import_module(name, package)


def exports(package: str, names: Mapping[str, Sequence[str]]) -> Callable[[str], Any]:
    """A package's ``__getattr__``, from the names that each of its modules gives it.

    The module "" stands for subpackages, which are their own value.
    """
    homes = {name: module for module, given in names.items() for name in given}

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module = load(homes[name] or f".{name}", package)
        value = getattr(module, name) if homes[name] else module
        return vars(sys.modules[package]).setdefault(name, value)

    return find
