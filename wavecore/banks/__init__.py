"""Filter banks as immutable data."""

from .allpass import AllpassBank, QuincunxAllpassBank
from .base import Bank
from .dual_tree import DualTreeBank
from .filter_bank import FilterBank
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
