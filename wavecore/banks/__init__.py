"""Filter banks as immutable data."""

from .base import Bank
from .filter_bank import FilterBank
from .lifting import LiftingScheme
from .spectral import SpectralBank

__all__ = ["Bank", "FilterBank", "LiftingScheme", "SpectralBank"]
