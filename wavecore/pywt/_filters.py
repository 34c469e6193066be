"""Making filters from a scaling filter, and the frequency of a wavelet."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Floats
from ._continuous import as_either
from ._wavelet import warn_renamed


def qmf(filt: ArrayLike) -> Array:
    """Return the quadrature mirror of a filter: reversed, with its odd taps negated.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.qmf([1, 2, 3, 4])
    array([ 4, -3,  2, -1])
    """
    mirror = np.array(filt)[::-1]
    mirror[1::2] *= -1
    return mirror


def orthogonal_filter_bank(scaling_filter: ArrayLike) -> tuple[Floats, Floats, Floats, Floats]:
    """Return dec_lo, dec_hi, rec_lo and rec_hi for a scaling filter of even length and any gain.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.orthogonal_filter_bank([1, 1])[1].round(3)
    array([-0.707,  0.707])
    """
    taps = np.asarray(scaling_filter, np.float64)
    if len(taps) % 2:
        raise ValueError(f"scaling_filter must have an even length, got {len(taps)}")
    low = taps * (2**0.5 / taps.sum())
    high = qmf(low)
    return low[::-1], high[::-1], low, high


def integrate_wavelet(wavelet: Any, precision: int = 8) -> tuple[Floats, ...]:
    """Return the running integral of each psi of a wavelet's ``wavefun``, and then the grid.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.integrate_wavelet("haar", 2)[0].round(2)[:4]
    array([0.  , 0.25, 0.5 , 0.25])
    """
    if isinstance(wavelet, tuple | list):
        warn_renamed("integrating samples", "numpy.cumsum")
        *wavelets, x = map(np.asarray, wavelet)
    else:
        *functions, x = as_either(wavelet).wavefun(precision)
        wavelets = functions[1::2] or functions
    return *(psi.cumsum() * (x[1] - x[0]) for psi in wavelets), x


def central_frequency(wavelet: Any, precision: int = 8) -> float:
    """Return the frequency of the peak in the discrete spectrum of the decomposing psi.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> float(pywt.central_frequency("db3"))
    0.8
    """
    *functions, x = as_either(wavelet).wavefun(precision)
    psi = functions[len(functions) > 1]
    cycles = int(np.abs(np.fft.fft(psi)[1:]).argmax()) + 1
    return 1 / (
        np.float64(x[-1] - x[0]) / (psi.size - cycles if 2 * cycles + 2 > psi.size else cycles)
    )


def scale2frequency(wavelet: Any, scale: Any, precision: int = 8) -> Any:
    """Return the central frequency at a scale, in cycles per sample.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.scale2frequency("db3", [2, 4])
    array([0.4, 0.2])
    """
    return central_frequency(wavelet, precision) / scale


def frequency2scale(wavelet: Any, freq: Any, precision: int = 8) -> Any:
    """Return the scale whose central frequency is `freq` cycles per sample.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.frequency2scale("db3", [0.4, 0.2])
    array([2., 4.])
    """
    return central_frequency(wavelet, precision) / freq


def _retired(name: str, function: Callable[..., Any]) -> Callable[..., Any]:
    def alias(*arguments: Any, **options: Any) -> Any:
        warn_renamed(name, function.__name__)
        return function(*arguments, **options)

    alias.__name__ = alias.__qualname__ = name
    alias.__doc__ = f"Call `{function.__name__}`. Deprecated."
    return alias


intwave = _retired("intwave", integrate_wavelet)
centrfrq = _retired("centrfrq", central_frequency)
scal2frq = _retired("scal2frq", scale2frequency)
orthfilt = _retired("orthfilt", orthogonal_filter_bank)
