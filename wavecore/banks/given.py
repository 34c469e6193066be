"""The bank that a `wavelet` argument means."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np

from .._caches import cached
from .base import Bank
from .filter_bank import FilterBank


class HasFilterBank(Protocol):
    """Another library's wavelet, such as a ``pywt.Wavelet``."""

    @property
    def filter_bank(self) -> Sequence[Any]:
        """dec_lo, dec_hi, rec_lo and rec_hi."""


WaveletLike: TypeAlias = str | Bank | HasFilterBank

_lookup: Callable[[str], Bank]


def set_lookup(lookup: Callable[[str], Bank]) -> None:
    """Say what finds a name. The catalog does, so designs can take names and yet lie below it."""
    global _lookup
    _lookup = lookup


@cached()
def _foreign(filters: tuple[tuple[float, ...], ...], name: str | None) -> FilterBank:
    return FilterBank._restore(tuple(FilterBank._checked(*map(np.array, filters))), name)


def as_bank(given: WaveletLike) -> Bank:
    """The bank for a name, a bank, or another library's wavelet."""
    if isinstance(given, str):
        return _lookup(given)
    if isinstance(given, Bank):
        return given
    try:
        filters = tuple(map(tuple, given.filter_bank))
        hash(filters)
    except (AttributeError, TypeError):
        filters = ()
    if len(filters) != 4:
        raise TypeError(
            "wavelet must be a name, a bank, or an object whose filter_bank holds four filters, "
            f"got {given!r}; wrap filters of your own in wavecore.FilterBank"
        )
    name = getattr(given, "name", None)
    bank = _foreign(filters, name if name and isinstance(name, str) else None)
    bank._warn_if_inexact()
    return bank
