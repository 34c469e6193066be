"""Sample data. The pictures and records are read from an installed PyWavelets."""

import os
from functools import cache

import numpy as np

from ..._checks import Array, Floats
from .._installed import real_folder
from ._signals import demo_signal

__all__ = ["aero", "ascent", "camera", "demo_signal", "ecg", "nino"]


@cache
def _stored(name: str) -> Array:
    folder = real_folder()
    if folder is None or not os.path.exists(path := os.path.join(folder, "data", f"{name}.npz")):
        raise ImportError(
            f"the data {name!r} come with PyWavelets, which is missing: pip install PyWavelets"
        )
    with np.load(path) as archive:
        return np.asarray(archive["data"])


def aero() -> Array:
    """Return an aerial photograph.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.data.aero().shape
    (512, 512)
    """
    return _stored("aero").copy()


def ascent() -> Array:
    """Return a photograph of a staircase.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.data.ascent().shape
    (512, 512)
    """
    return _stored("ascent").copy()


def camera() -> Array:
    """Return a photograph of a man with a camera.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.data.camera().dtype
    dtype('uint8')
    """
    return _stored("camera").copy()


def ecg() -> Array:
    """Return an electrocardiogram.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.data.ecg().shape
    (1024,)
    """
    return _stored("ecg").copy()


def nino() -> tuple[Floats, Floats]:
    """Return the quarters from 1950, and the standardised temperature of the eastern Pacific.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.data.nino()[0][:2]
    array([1950.  , 1950.25])
    """
    months = _stored("sst_nino3")[:, 4]
    quarters = months[: len(months) // 12 * 12].reshape(-1, 3).mean(axis=1)
    return 1950 + np.arange(quarters.size) / 4, (quarters - quarters.mean()) / quarters.std(ddof=1)
