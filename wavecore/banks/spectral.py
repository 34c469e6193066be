"""Orthogonal two-channel banks that are known by their frequency response."""

import sys
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._algebra.alignment import EXACT_ENOUGH
from .._caches import lazy
from .._checks import Array, Floats, real_in_range
from .._kernels import core
from .._pickles import public
from .base import Bank
from .filter_bank import MAX_TAPS, FilterBank

_GRID = 1 << 16
_SAME_FREQUENCY = 1e-15
_SYMMETRY_GRID = 250


def turns_of(count: int) -> Floats:
    """The frequencies of a real FFT of `count` samples, in cycles per sample."""
    return np.arange(count // 2 + 1, dtype=np.float64) / count


def frequencies_used(shape: Sequence[int], axes: Sequence[int], level: int, mode: str) -> Floats:
    """Where a transform evaluates the response, in rising order."""
    depths = range(1, min(level, core.MAX_LEVELS) + 1)
    counts = {1, *(-(-shape[axis] >> depth) for axis in axes for depth in depths)}
    if mode == "folded":  # a band's period is the length that is split, or one less
        lengths = {*counts, *(shape[axis] for axis in axes)}
        counts = {_SYMMETRY_GRID, *lengths, *(max(n - 1, 1) for n in lengths)}
    turns = np.concatenate(list(map(turns_of, counts)))
    return np.unique(np.pi * np.concatenate([turns, 1 - turns]))


@public("wavecore.banks")
class SampledResponse:
    """A user's response at the frequencies that one transform needs, which is what a file keeps."""

    def __init__(self, omega: Floats, values: Array) -> None:
        self._omega, self._values = omega, values

    def __call__(self, omega: Floats) -> Array:
        """The response, which is never guessed."""
        nearest = np.searchsorted(self._omega[:-1], omega - _SAME_FREQUENCY)
        if not np.abs(self._omega[nearest] - omega).max() <= _SAME_FREQUENCY:
            raise ValueError(
                "a loaded SpectralBank has its response only where the saved transform needed it; "
                "for other uses, build the bank from its function again"
            )
        return np.asarray(self._values[nearest])

    def __sizeof__(self) -> int:
        return self._omega.nbytes + self._values.nbytes


@public("wavecore")
class SpectralBank(Bank):
    """An orthogonal two-channel bank whose filters may be infinite, applied by FFT.

    With H the low-pass response, the high-pass one is ``exp(-1j * w) * conj(H(w + pi))``.

    Parameters
    ----------
    response : callable
        H for an array of frequencies from 0 to pi. It must be that of a real filter, with
        ``abs(H(w))**2 + abs(H(pi - w))**2 == 2``. Banks are equal if their callables are.
    name : str, optional
        A label. It plays no part in comparisons.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> def butterworth(w):
    ...     return np.sqrt(2 / (1 + np.tan(w / 2) ** 8))
    >>> c = wc.decompose(np.ones(8), wc.SpectralBank(butterworth), level=2)
    >>> c.approx
    array([2., 2.])
    """

    _low_pass: Callable[[Floats], ArrayLike]
    _kind = "spectral"
    _is_numbers = False
    _way_to_truncate = "; its truncated(tolerance) is a FilterBank"

    def __init__(self, response: Callable[[Floats], ArrayLike], name: str | None = None) -> None:
        if not callable(response) or not isinstance(response, Hashable):
            raise TypeError(f"response must be a hashable function of frequency, got {response!r}")
        self._assign(response)
        self._set_name(name)
        omega = np.pi * np.linspace(0, 1, 257)
        values = np.asarray(response(omega))
        if values.shape != omega.shape or values.dtype.kind not in "iufc":
            raise ValueError(f"response must return a number for each frequency, got {values!r}")
        power = np.abs(values) ** 2
        defect = np.max([*np.abs(power + power[::-1] - 2), *np.abs(values[[0, -1]].imag)])
        if not defect <= EXACT_ENOUGH:
            raise ValueError(
                "response must be real at 0 and pi and have |H(w)|^2 + |H(pi - w)|^2 = 2, "
                f"but is off by {defect:.2e}"
            )

    def response(self, omega: ArrayLike) -> Array:
        """Return the low-pass response, ``sum(h[n] * exp(-1j * omega * n))``.

        Parameters
        ----------
        omega : array_like
            Any frequencies, in radians per sample.

        Returns
        -------
        ndarray of complex

        Examples
        --------
        >>> import numpy as np, wavecore as wc
        >>> wc.wavelet("meyer").response([0, np.pi / 2, np.pi]).real
        array([1.41421356, 1.        , 0.        ])
        """
        given = np.asarray(omega, np.float64)
        reduced = (given - 2 * np.pi * np.rint(given / (2 * np.pi))).ravel()
        values = np.asarray(self._low_pass(np.minimum(np.abs(reduced), np.pi)), np.complex128)
        return np.where(reduced < 0, values.conj(), values).reshape(given.shape)

    def truncated(self, tolerance: float) -> FilterBank:
        """Return the finite bank that leaves out the tails whose taps are below `tolerance`.

        It has the boundary modes of any `FilterBank`, and reconstructs to a few times `tolerance`.

        Parameters
        ----------
        tolerance : float
            From 1e-16 to 0.1, and large enough to leave at most 1024 taps.

        Returns
        -------
        FilterBank

        Examples
        --------
        >>> import wavecore as wc
        >>> wc.wavelet("battle3").truncated(1e-4).rec_lo.size
        44
        """
        tolerance = real_in_range("tolerance", tolerance, 1e-16, 0.1)
        positions = np.fft.ifftshift(np.arange(-_GRID // 2, _GRID // 2))  # which also index `taps`
        taps = np.fft.irfft(self.response(np.pi * np.linspace(0, 1, _GRID // 2 + 1)))
        left_out = np.abs(taps[np.maximum(positions, 1 - positions) > MAX_TAPS // 2]).max()
        if tolerance < left_out:
            raise ValueError(
                f"tolerance={tolerance} would leave {self!r} more than {MAX_TAPS} taps; "
                f"use {1.1 * left_out:.1e} or more"
            )
        kept = positions[np.abs(taps) > tolerance]
        half = np.maximum(kept, 1 - kept).max(initial=1)
        n = np.arange(1 - half, half + 1)
        low = np.where((n >= kept.min(initial=0)) & (n <= kept.max(initial=0)), taps[n], 0)
        high = np.where(n % 2, 1, -1) * low[::-1]
        return FilterBank._restore((low[::-1], high[::-1], low, high), None)

    @lazy
    def _centre(self) -> float | None:
        """0 or 1/2 if the low-pass filter is symmetric about that."""
        omega = np.pi * np.concatenate([turns := turns_of(_SYMMETRY_GRID), 1 - turns])
        for centre in (0, 0.5):
            if np.abs((self.response(omega) * np.exp(1j * centre * omega)).imag).max() < 1e-14:
                return centre
        return None

    def _samples(
        self, shape: Sequence[int], axes: Sequence[int], level: int, mode: str
    ) -> dict[str, Array]:
        omega = frequencies_used(shape, axes, level, mode)
        return {"frequencies": omega, "response": self.response(omega)}

    def _responses(self, omega: Floats, *, synthesis: bool) -> Array:
        return np.array([self.response(omega), np.exp(-1j * omega) * self.response(np.pi - omega)])

    def _assign(self, *arguments: Any) -> None:
        self._set(_low_pass=arguments[0])

    def _arguments(self) -> tuple[Hashable, ...]:
        return (self._low_pass,)

    def _summary(self) -> str:
        return "orthogonal, by its frequency response"

    def __sizeof__(self) -> int:
        return sys.getsizeof(self._low_pass)
