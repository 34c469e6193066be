"""Filter banks as immutable data."""

from typing import TYPE_CHECKING

from .._lazy import exports
from .base import Bank
from .filter_bank import FilterBank

if TYPE_CHECKING:
    from .allpass import AllpassBank, QuincunxAllpassBank
    from .dual_tree import DualTreeBank
    from .lifting import LiftingScheme
    from .mband import MBandBank
    from .quincunx import QuincunxBank
    from .spectral import SpectralBank

__all__ = [
    "AllpassBank",
    "Bank",
    "DualTreeBank",
    "FilterBank",
    "LiftingScheme",
    "MBandBank",
    "QuincunxAllpassBank",
    "QuincunxBank",
    "SpectralBank",
]

__getattr__ = exports(
    __name__,
    {
        ".allpass": ["AllpassBank", "QuincunxAllpassBank"],
        ".dual_tree": ["DualTreeBank"],
        ".lifting": ["LiftingScheme", "Step"],
        ".mband": ["MBandBank"],
        ".quincunx": ["QuincunxBank", "QuincunxStep"],
        ".spectral": ["SampledResponse", "SpectralBank"],
    },
)


def __dir__() -> list[str]:
    return __all__
