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
from .transforms import (
    Coefficients,
    Plan,
    decompose,
    reconstruct,
    release_memory,
    set_workers,
    show_config,
)

if TYPE_CHECKING:
    from . import design, measure, plot
    from ._components import components
    from ._denoise import denoise
    from ._stream import InverseStream, Stream
    from ._threshold import threshold
    from .transforms.cascade import cascade
    from .transforms.in_place import lift, unlift
    from .transforms.packets import Packets, packets
    from .transforms.stationary import stationary
    from .transforms.storage import load

__all__ = [
    "AllpassBank",
    "Coefficients",
    "DualTreeBank",
    "FilterBank",
    "InverseStream",
    "LiftingScheme",
    "MBandBank",
    "Packets",
    "Plan",
    "QuincunxAllpassBank",
    "QuincunxBank",
    "SpectralBank",
    "Stream",
    "__version__",
    "cascade",
    "components",
    "decompose",
    "denoise",
    "design",
    "lift",
    "load",
    "measure",
    "packets",
    "plot",
    "reconstruct",
    "release_memory",
    "set_workers",
    "show_config",
    "stationary",
    "threshold",
    "unlift",
    "wavelet",
    "wavelist",
]

# These load on first use, which keeps the import quick.
_SUBPACKAGES = ("design", "measure", "plot")
_MODULES = {
    "InverseStream": "._stream",
    "Packets": ".transforms.packets",
    "Stream": "._stream",
    "cascade": ".transforms.cascade",
    "components": "._components",
    "denoise": "._denoise",
    "lift": ".transforms.in_place",
    "load": ".transforms.storage",
    "packets": ".transforms.packets",
    "stationary": ".transforms.stationary",
    "threshold": "._threshold",
    "unlift": ".transforms.in_place",
}


def __getattr__(name: str) -> object:
    if name in _SUBPACKAGES:
        return importlib.import_module(f".{name}", __name__)
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = importlib.import_module(_MODULES[name], __name__)
    return globals().setdefault(name, getattr(module, name))


def __dir__() -> list[str]:
    return __all__
