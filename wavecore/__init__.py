"""Fast, exact discrete wavelet transforms in any number of dimensions."""

from . import design, measure, plot
from ._version import __version__
from .banks import FilterBank, LiftingScheme, MBandBank, QuincunxBank, SpectralBank
from .catalog import wavelet, wavelist
from .transforms import (
    Coefficients,
    Plan,
    cascade,
    decompose,
    lift,
    reconstruct,
    set_workers,
    show_config,
    unlift,
)

__all__ = [
    "Coefficients",
    "FilterBank",
    "LiftingScheme",
    "MBandBank",
    "Plan",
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
