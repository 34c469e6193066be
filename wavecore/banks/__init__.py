"""Filter banks as immutable data."""

from .base import Bank
from .filter_bank import FilterBank

__all__ = ["Bank", "FilterBank"]
