"""How nearly the complex wavelet of a dual tree keeps to positive frequencies."""

from typing import cast

import numpy as np

from .._checks import as_flag
from ..banks import DualTreeBank
from ..banks.given import WaveletLike, as_bank
from ._spectra import spectra

_BANDWIDTH = 32 * np.pi
_FREQUENCIES = 4096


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
    negative, positive = (np.abs(spectra(bank, w, dual=dual)[2]).sum() for w in (-omega, omega))
    return float(negative / positive)
