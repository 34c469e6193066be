"""Fast, exact wavelet transforms: discrete in any number of dimensions, and continuous."""

from typing import TYPE_CHECKING

from ._engine import (
    Bands,
    Coefficients,
    Plan,
    decompose,
    reconstruct,
    release_memory,
    set_workers,
    show_config,
)
from ._lazy import exports
from ._pickles import keep_old_paths
from ._version import __version__
from .catalog import wavelet, wavelist

# Nearly every program needs this kind of transform; the others load when they are used.
from .transforms import fir as _fir  # noqa: F401

if TYPE_CHECKING:
    from . import capi, continuous, design, measure, plot
    from ._engine.storage.loading import load
    from ._tools.boundary_functions import boundary_functions
    from ._tools.components import components
    from ._tools.denoise import denoise, estimate_noise
    from ._tools.statistics import ByScale, correlation, covariance, variance
    from ._tools.stream import InverseStream, Piece, Stream
    from ._tools.threshold import threshold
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
    from .capi import get_include
    from .continuous import cwt, icwt
    from .measure._cascade import WaveletFunctions, cascade
    from .transforms.lifting.in_place import lift, unlift
    from .transforms.packets import Packets, packets
    from .transforms.starlet import starlet
    from .transforms.stationary import stationary

__all__ = [
    "AllpassBank",
    "Bands",
    "ByScale",
    "Coefficients",
    "DualTreeBank",
    "FilterBank",
    "InverseStream",
    "LiftingScheme",
    "MBandBank",
    "Packets",
    "Piece",
    "Plan",
    "QuincunxAllpassBank",
    "QuincunxBank",
    "SpectralBank",
    "Stream",
    "WaveletFunctions",
    "__version__",
    "boundary_functions",
    "capi",
    "cascade",
    "components",
    "continuous",
    "correlation",
    "covariance",
    "cwt",
    "decompose",
    "denoise",
    "design",
    "estimate_noise",
    "get_include",
    "icwt",
    "lift",
    "load",
    "measure",
    "packets",
    "plot",
    "reconstruct",
    "release_memory",
    "set_workers",
    "show_config",
    "starlet",
    "stationary",
    "threshold",
    "unlift",
    "variance",
    "wavelet",
    "wavelist",
]

__getattr__ = exports(
    __name__,
    {
        "": ["capi", "continuous", "design", "measure", "plot"],
        ".banks": [
            "AllpassBank",
            "DualTreeBank",
            "FilterBank",
            "LiftingScheme",
            "MBandBank",
            "QuincunxAllpassBank",
            "QuincunxBank",
            "SpectralBank",
        ],
        "._engine.storage.loading": ["load"],
        "._tools.boundary_functions": ["boundary_functions"],
        "._tools.components": ["components"],
        "._tools.denoise": ["denoise", "estimate_noise"],
        "._tools.statistics": ["ByScale", "correlation", "covariance", "variance"],
        "._tools.stream": ["InverseStream", "Piece", "Stream"],
        "._tools.threshold": ["threshold"],
        ".capi": ["get_include"],
        ".continuous": ["cwt", "icwt"],
        ".measure._cascade": ["WaveletFunctions", "cascade"],
        ".transforms.lifting.in_place": ["lift", "unlift"],
        ".transforms.packets": ["Packets", "packets"],
        ".transforms.starlet": ["starlet"],
        ".transforms.stationary": ["stationary"],
    },
)


def __dir__() -> list[str]:
    return __all__


keep_old_paths()
