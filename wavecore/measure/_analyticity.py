"""How nearly the complex wavelet of a dual tree keeps to positive frequencies."""

from typing import cast

import numpy as np

from .._checks import Array, Floats, as_flag
from ..banks import DualTreeBank, FilterBank
from ..banks.given import WaveletLike, as_bank
from ._side import Side

_BANDWIDTH = 32 * np.pi
_FREQUENCIES = 4096
_OCTAVES = 48  # the last factor of the infinite product is then 1, to rounding


def _wavelet_spectrum(bank: FilterBank, omega: Floats, dual: bool) -> Array:
    side = Side(bank, dual)
    halvings = omega / 2.0 ** np.arange(1, _OCTAVES)[:, None]
    low, high = side.responses(halvings) / side.responses(np.zeros(1))[0]
    return np.asarray(high[0] * low[1:].prod(axis=0))


def complex_spectrum(bank: DualTreeBank, omega: Floats, dual: bool) -> Array:
    """The Fourier transform of the real tree's wavelet plus j times the other's."""
    real, imag = (_wavelet_spectrum(tree, omega, dual) for tree in (bank.real, bank.imag))
    return real + 1j * imag


def as_dual_tree(wavelet: WaveletLike) -> DualTreeBank:
    """The bank that `wavelet` means, which must have two trees."""
    if not (bank := as_bank(wavelet))._trees:
        raise TypeError(f"wavelet must be a DualTreeBank such as 'hilbert', got {bank!r}")
    return cast(DualTreeBank, bank)


def analyticity(wavelet: WaveletLike, *, dual: bool = False) -> float:
    """Find how much of a dual tree's complex wavelet leaks into negative frequencies.

    Parameters
    ----------
    wavelet : str or DualTreeBank
    dual : bool, optional
        Measure the analysis filters instead of the synthesis filters.

    Returns
    -------
    float
        The integral of the magnitude of its spectrum from -32 pi to 0, over that from 0 to 32 pi.
        An exact Hilbert pair would give 0, and a real wavelet 1.

    Examples
    --------
    >>> from wavecore import measure
    >>> round(measure.analyticity("hilbert2.2"), 4)
    0.0539
    """
    bank, dual = as_dual_tree(wavelet), as_flag("dual", dual)
    omega = _BANDWIDTH * (np.arange(_FREQUENCIES) + 0.5) / _FREQUENCIES
    negative, positive = (np.abs(complex_spectrum(bank, w, dual)).sum() for w in (-omega, omega))
    return float(negative / positive)
