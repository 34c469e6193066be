"""The dual of an interpolating function, which projects on its shifts (Mallat, 7.6.1)."""

import numpy as np

from ..._checks import Floats
from ...banks import Bank
from .._side import Side
from .line import WINDOW, WaveletFunctions

_LAGS = 2048
_REFINEMENTS = 60


def _gram_spectrum(side: Side) -> Floats:
    """That of the inner products of the function with its shifts, which refine as it does."""
    channels = side.channels
    gain = np.abs(side.spectra(channels * _LAGS)[0])
    weights, spectrum = (gain / gain[0]) ** 4, np.ones(_LAGS // 2 + 1)
    for _ in range(_REFINEMENTS):
        lags = np.insert(np.fft.irfft(spectrum), _LAGS // 2, np.zeros((channels - 1) * _LAGS))
        spectrum = np.fft.rfft(np.fft.irfft(np.fft.rfft(lags) * weights)[::channels]).real
        spectrum /= spectrum[0]
    return spectrum


def with_dual(bank: Bank, f: WaveletFunctions) -> WaveletFunctions:
    """The interpolating functions `f` over a window that is wide enough for the dual too."""
    per_unit = round(1 / (f.t[1] - f.t[0]))
    margin = 0 if bank._taps is None else WINDOW * per_unit
    phi, psi = (np.pad(g, [(0, 0)] * (g.ndim - 1) + [(margin, margin)]) for g in (f.phi, f.psi))
    weights = np.fft.irfft(1 / _gram_spectrum(Side(bank, False)))
    units = np.arange(-(-phi.size // per_unit))
    phases = np.pad(phi, (0, -phi.size % per_unit)).reshape(-1, per_unit)
    dual = (weights[np.subtract.outer(units, units) % _LAGS] @ phases).ravel()[: phi.size]
    return WaveletFunctions(f.t[0] + (np.arange(phi.size) - margin) / per_unit, phi, psi, dual)
