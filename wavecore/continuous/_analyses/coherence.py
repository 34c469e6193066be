"""How alike two signals are, at each frequency and time.

The method is that of Grinsted, Moore and Jevrejeva, "Application of the cross wavelet transform and
wavelet coherence to geophysical time series". Its windows, for Morlet's wavelet, are here stretched
to the duration and the bandwidth of any other.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..._checks import Array, Floats
from ..._lazy import importing
from ..._pickles import public
from .._functions import as_scalogram
from .._inverse import shares
from .._profile import profile_of
from .._rows import SPILL
from .._scalogram import Plane, Scalogram
from .._setting import Setting
from .._wavelets import Morlet
from .significance import checked_level

_OCTAVES = 0.6  # of Morlet's box
_GRID, _MODES, _DRAWS = 96, 32, 20_000


def _durations(setting: Setting) -> Floats:
    """The deviation of each row's window in time, in samples."""
    return setting.e_foldings / math.sqrt(2)


def _boxes(setting: Setting) -> Iterator[tuple[Array, Floats]]:
    """For each row, the rows that it averages and their weights, which include one over scale."""
    ratio = setting.rows.profile.bandwidth / profile_of(Morlet()).bandwidth
    half, logs = _OCTAVES * math.log(2) * ratio / 2, np.log(setting.frequencies)
    cells = np.minimum(shares(setting.frequencies), 2 * half) / 2
    for centre in logs:
        overlaps = np.minimum(logs + cells, centre + half) - np.maximum(logs - cells, centre - half)
        near = np.flatnonzero(overlaps > 0)
        weights = overlaps[near] * setting.frequencies[near]
        yield near, weights / weights.sum()


def _smoothed(values: Array, setting: Setting) -> Array:
    """[..., row, time], which is overwritten, through both windows."""
    with importing:
        import scipy.fft

    count, wraps = values.shape[-1], setting.mode == "periodic"
    there, back = (scipy.fft.fft, scipy.fft.ifft) if wraps else (scipy.fft.dct, scipy.fft.idct)
    omega = 2 * np.pi * np.fft.fftfreq(count) if wraps else np.pi * np.arange(count) / count
    spectra = there(values, overwrite_x=True)
    for row, duration in enumerate(_durations(setting) / setting.step):
        spectra[..., row, :] *= np.exp(-0.5 * (duration * omega) ** 2)
    averaged = np.empty_like(spectra)
    for row, (near, weights) in enumerate(_boxes(setting)):
        averaged[..., row, :] = weights.astype(spectra.dtype) @ spectra[..., near, :]
    result: Array = back(averaged, overwrite_x=True)
    return result if values.dtype.kind == "c" else result.real


@cache
def _draws() -> tuple[Array, Floats, Floats]:
    """For pairs of independent complex normals, their products and each one's power."""
    x, y = np.random.default_rng(0).standard_normal((2, _DRAWS, 2 * _MODES)).view(complex)
    return x * y.conj(), np.abs(x) ** 2, np.abs(y) ** 2


def _noise_levels(setting: Setting, level: float) -> Iterator[float]:
    """Smoothing is a quadratic form in the noise, whose eigenvalues settle the law."""
    profile, durations = setting.rows.profile, _durations(setting)
    cross, *powers = _draws()
    for near, weights in _boxes(setting):
        rows = setting.rows[near]
        low = profile.lower(0.01) / (2 * np.pi * rows.scales.max())
        grid = np.linspace(low, min(rows.tops(0.01).max(), SPILL), _GRID)
        gaps = (2 * np.pi * np.subtract.outer(grid, grid)) ** 2
        gains = rows.shapes(grid) * setting.rows.heights[near, None]
        form = sum(
            weight * np.outer(gain, gain.conj()) * np.exp(-0.5 * duration**2 * gaps)
            for weight, gain, duration in zip(weights, gains, durations[near], strict=True)
        )
        sizes = np.linalg.eigvalsh(form)[-_MODES:]
        sizes /= sizes[-1]
        samples = np.abs(cross @ sizes) ** 2 / ((powers[0] @ sizes) * (powers[1] @ sizes))
        yield float(np.quantile(samples, level))


@public("wavecore.continuous")
class Coherence(Plane):
    """The result of `coherence`. Each array is ``(..., frequency, time)``.

    Attributes
    ----------
    data : ndarray
        The squared coherence, from 0 to 1.
    cross : ndarray
        The cross spectrum: the rows of x times the conjugate of those of y, not smoothed.
    phase : ndarray
        The angle of the smoothed cross spectrum, in radians. It is positive where x leads y.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> x = np.random.default_rng(0).standard_normal(300)
    >>> c = wc.continuous.coherence(x, -2 * x)
    >>> np.allclose(c.data, 1), np.allclose(abs(c.phase), np.pi)
    (True, True)
    """

    data: Array
    cross: Array
    phase: Array

    def __init__(self) -> None:
        raise TypeError("a Coherence comes from wavecore.continuous.coherence")

    @classmethod
    def _of(cls, setting: Setting, data: Array, cross: Array, phase: Array) -> Self:
        self = object.__new__(cls)
        self._setting, self.data, self.cross, self.phase = setting, data, cross, phase
        return self

    def significance(self, level: float = 0.95) -> Floats:
        """Return the coherence that independent noises stay under with a given probability.

        It holds outside the cone, for noise whose spectrum changes little within an octave. It is
        estimated from 20000 draws that are the same on every call.

        Parameters
        ----------
        level : float, optional
            The probability.

        Returns
        -------
        ndarray
            A value for each frequency.

        Examples
        --------
        >>> import numpy as np, wavecore as wc
        >>> x, y = np.random.default_rng(0).standard_normal((2, 300))
        >>> float(wc.continuous.coherence(x, y, "morlet").significance()[20].round(1))
        0.7
        """
        return np.array(list(_noise_levels(self._setting, checked_level(level))))

    def __repr__(self) -> str:
        return f"<Coherence of {self._setting}>"


def _unit_rows(s: Scalogram) -> Array:
    """Scaled to stay in range, and in double precision, so that a loud stretch drowns no other."""
    sizes = np.abs(s.data).max(axis=(-2, -1), keepdims=True)
    return np.asarray(s.data / np.where(sizes > 0, sizes, 1).astype(float))


def coherence(
    x: ArrayLike | Scalogram, y: ArrayLike | Scalogram, *arguments: Any, **options: Any
) -> Coherence:
    """Compute the wavelet coherence of two signals, with their cross spectrum and phase.

    Parameters
    ----------
    x, y : array_like or Scalogram
        Signals of one shape, or their transforms.
    *arguments, **options
        Those of `wavecore.cwt`, with an analytic wavelet.

    Returns
    -------
    Coherence

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> t, noise = np.arange(2000) / 100, np.random.default_rng(0).normal(0, 0.1, (2, 2000))
    >>> x, y = np.cos([10 * np.pi * t, 10 * np.pi * t - 1]) + noise
    >>> c = wc.continuous.coherence(x, y, fs=100)
    >>> row = abs(c.frequencies - 5).argmin()
    >>> float(c.data[row, 1000].round(1)), float(c.phase[row, 1000].round(1))
    (1.0, 1.0)
    """
    if "out" in options:
        raise TypeError("coherence makes two transforms, so it takes no out")
    first, second = (
        as_scalogram("x", x, arguments, options),
        as_scalogram("y", y, arguments, options),
    )
    setting, other = first._setting, second._setting
    if (
        setting.shape != other.shape
        or setting.step != other.step
        or setting.rows.key != other.rows.key
    ):
        raise ValueError(
            f"x and y must have the same shape and the same options, got {setting} and {other}"
        )
    if setting.step > max(shortest := _durations(setting).min(), 1):
        raise ValueError(
            f"step={setting.step} leaves too little to average; use at most "
            f"{max(int(shortest), 1)}, or lower frequencies"
        )
    a, b = _unit_rows(first), _unit_rows(second)
    smooth = _smoothed(a * b.conj(), setting)
    norms = np.ones(smooth.shape, smooth.real.dtype)
    for rows in (a, b):
        power = _smoothed(rows.real**2 + rows.imag**2, setting)
        # The FFT leaves rounding noise where a signal is silent.
        floor = 64 * np.finfo(power.dtype).eps * power.max(axis=-1, keepdims=True)
        norms *= np.sqrt(np.where(power > floor, power, np.inf))
    data = np.minimum(np.abs(smooth) / norms, 1) ** 2
    cross = first.data * second.data.conj()
    real = cross.real.dtype
    return Coherence._of(setting, data.astype(real), cross, np.angle(smooth).astype(real))
