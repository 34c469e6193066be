"""Fast, exact discrete wavelet transforms in any number of dimensions."""

import importlib
from typing import TYPE_CHECKING

from ._version import __version__
from .banks import (
    AllpassBank,
    DualTreeBank,
    FilterBank,
    LiftingScheme,
    MBandBank,
    QuincunxAllpassBank,
    QuincunxBank,
    SpectralBank,
)
from .catalog import wavelet, wavelist
from .transforms import Coefficients, Plan, decompose, reconstruct, set_workers, show_config

if TYPE_CHECKING:
    from . import design, measure, plot
    from .transforms.cascade import cascade
    from .transforms.in_place import lift, unlift

__all__ = [
    "AllpassBank",
    "Coefficients",
    "DualTreeBank",
    "FilterBank",
    "LiftingScheme",
    "MBandBank",
    "Plan",
    "QuincunxAllpassBank",
    "QuincunxBank",
    "SpectralBank",
    "__version__",
    "cascade",
    "decompose",
    "design",
    "lift",
    "measure",
    "plot",
    "reconstruct",
    "set_workers",
    "show_config",
    "unlift",
    "wavelet",
    "wavelist",
]

# These load on first use, which keeps the import quick.
_SUBPACKAGES = ("design", "measure", "plot")
_FUNCTIONS = {"cascade": "cascade", "lift": "in_place", "unlift": "in_place"}


def __getattr__(name: str) -> object:
    if name in _SUBPACKAGES:
        return importlib.import_module(f".{name}", __name__)
    if name not in _FUNCTIONS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = importlib.import_module(f".transforms.{_FUNCTIONS[name]}", __name__)
    return globals().setdefault(name, getattr(module, name))


def __dir__() -> list[str]:
    return __all__
