"""The names by which pickles know our classes and functions."""

import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeVar

_Named = TypeVar("_Named", bound=Callable[..., Any])

# Modules that pickles of a release name, and what they had; all is now in `wavecore` itself.
_MOVED = {
    "_components": ["components"],
    "_denoise": ["denoise"],
    "_stream": ["InverseStream", "Piece", "Stream"],
    "_threshold": ["threshold"],
    "transforms.cascade": ["WaveletFunctions", "cascade"],
    "transforms.coefficients": ["Coefficients"],
    "transforms.functions": ["decompose", "reconstruct"],
    "transforms.in_place": ["lift", "unlift"],
    "transforms.plan": ["Plan"],
    "transforms.runtime": ["set_workers", "show_config"],
    "transforms.storage": ["load"],
}


def public(package: str) -> Callable[[_Named], _Named]:
    """Have pickles name the `package` that exports something, so that its file may move."""

    def rename(item: _Named) -> _Named:
        item.__module__ = package
        return item

    return rename


class _Moved(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name not in _MOVED[self.__name__.partition(".")[2]]:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(sys.modules[__package__], name)


def keep_old_paths() -> None:
    """Make the modules that have moved importable."""
    for path in (f"{__package__}.{each}" for each in _MOVED):
        parent, _, name = path.rpartition(".")
        sys.modules[path] = vars(sys.modules[parent])[name] = _Moved(path)
