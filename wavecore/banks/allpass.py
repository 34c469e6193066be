"""Orthogonal recursive banks: a delay in parallel with an allpass filter."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from .._algebra.denominators import MAX_POLE, largest_pole, zero_on_torus
from .._algebra.recursion import Recursion
from .._caches import lazy
from .._checks import Array, Floats, frozen, real_array
from .._kernels import core
from .._pickles import public
from .base import Bank, PlanarBank

MAX_ORDER = core.ALLPASS_MAX_ORDER


def _checked(denominator: ArrayLike, ndim: int) -> Floats:
    array = real_array("denominator", denominator)
    if array.ndim != ndim or len(set(array.shape)) > 1 or not 2 <= len(array) <= MAX_ORDER + 1:
        raise ValueError(
            f"denominator must have shape {'(N + 1,)' if ndim == 1 else '(N + 1, N + 1)'}, for an "
            f"order N from 1 to {MAX_ORDER}, got shape {array.shape}"
        )
    if not abs(array.flat[0]) > 1e-12 * np.abs(array).max():
        raise ValueError(f"denominator must not start with zero, got {denominator!r}")
    return np.asarray(array / array.flat[0])


def _parallel(omega: Floats, denominator: Array) -> Array:
    """The sum and the difference of the two branches, from the values of the denominator."""
    branch = np.exp(1j * omega) * denominator / denominator.conj()
    return np.asarray(np.array([1 + branch, 1 - branch]) / np.sqrt(2))


@public("wavecore")
class AllpassBank(Bank):
    """A recursive two-channel bank that is orthogonal by its structure.

    With D the denominator, of order N, and ``A(z) = z**-N * D(1/z) / D(z)``, the low-pass filter is
    ``(z**(-2*N) + A(z**2) / z) / sqrt(2)``, and the high-pass one has a minus for the plus.

    Parameters
    ----------
    denominator : array_like
        The coefficients of D, by rising power of 1/z, for an order from 1 to 32. No pole may be
        larger than 0.999.
    name : str, optional
        A label. It plays no part in comparisons.

    Attributes
    ----------
    denominator : ndarray
        Scaled to start with 1, and read-only.

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.AllpassBank([3, 1]) == wc.wavelet("allpass1")
    True
    """

    denominator: Floats
    _kind = "allpass"

    def __init__(self, denominator: ArrayLike, name: str | None = None) -> None:
        self._assign(_checked(denominator, 1))
        self._set_name(name)
        if abs(pole := largest_pole(self.denominator)) > MAX_POLE:
            raise ValueError(
                f"the filter is unstable, or nearly: it has a pole at {pole:.6g}, of magnitude "
                f"{abs(pole):.6g}; all must be at most {MAX_POLE}"
            )

    @lazy
    def _recursion(self) -> Recursion:
        return Recursion(self.denominator)

    def _responses(self, omega: Floats, *, synthesis: bool) -> Array:
        return _parallel(omega, polynomial.polyval(np.exp(-2j * omega), self.denominator))

    @property
    def _fraction(self) -> tuple[Floats, Floats]:
        order = self.denominator.size - 1
        spread = np.zeros(2 * order + 1)
        spread[::2] = self.denominator
        direct, delayed = (
            np.pad(spread[::-1], (0, 2 * order - 1)),
            np.pad(spread, (2 * order - 1, 0)),
        )
        return np.array([direct + delayed, direct - delayed]), spread

    def _assign(self, *arguments: Any) -> None:
        self._set(denominator=frozen(np.array(arguments[0], np.float64)))

    def _arguments(self) -> tuple[Hashable, ...]:
        return (tuple(self.denominator.tolist()),)

    def _summary(self) -> str:
        return f"order {self.denominator.size - 1}"


@public("wavecore")
class QuincunxAllpassBank(PlanarBank):
    """The recursive orthogonal bank for images, which halves their size at each level.

    The low-pass filter is ``(z1**(-2*N) + A(z1 * z2, z1 / z2) / z1) / sqrt(2)``, where A is the
    allpass filter with the given denominator. If that is the outer product of a stable sequence
    with itself, the bank runs as recursions along the two diagonals; otherwise it runs by FFT.

    Parameters
    ----------
    denominator : 2-D array_like
        A square of side 2 to 33, by rising powers of the inverse of each variable. It need not be
        stable, but must not vanish at any frequency.
    name : str, optional
        A label. It plays no part in comparisons.

    Attributes
    ----------
    denominator : ndarray
        Scaled to start with 1, and read-only.

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.QuincunxAllpassBank([[9, 3], [3, 1]])
    <QuincunxAllpassBank: order 1, by recursion>
    """

    denominator: Floats
    _kind = "quincunx.allpass"

    def __init__(self, denominator: ArrayLike, name: str | None = None) -> None:
        self._assign(_checked(denominator, 2))
        self._set_name(name)
        if self._factor is None and (zero := zero_on_torus(self.denominator)):
            raise ValueError(
                "the denominator vanishes on the torus, or nearly, where its variables have the "
                f"angles ({zero[0]:.4f}, {zero[1]:.4f}); the filter has no response there"
            )

    @lazy
    def _factor(self) -> AllpassBank | None:
        """The one-dimensional bank of which this is the product, if there is one."""
        row = self.denominator[0]
        is_product = np.allclose(self.denominator, np.outer(row, row), rtol=1e-15, atol=0)
        if is_product and abs(largest_pole(row)) <= MAX_POLE:
            return AllpassBank._restore((row,), None)
        return None

    def _planar_responses(self, first: Floats, second: Floats, *, synthesis: bool) -> Array:
        down, up = np.exp(-1j * (first + second)), np.exp(-1j * (first - second))
        if self._factor is None:
            values = np.zeros(down.shape, complex)
            for row in self.denominator[::-1]:
                values = values * down + polynomial.polyval(up, row)
        else:
            row = self.denominator[0]
            values = polynomial.polyval(down, row) * polynomial.polyval(up, row)
        responses = _parallel(first, values)
        responses[1] *= np.exp(1j * second)
        return responses

    def _high_pass_numerator(self, *, synthesis: bool) -> Floats:
        m, n = np.indices(self.denominator.shape)
        order = len(self.denominator) - 1
        taps = np.zeros((4 * order + 1, 2 * order + 1))
        taps[2 * order - m - n, order - m + n] += self.denominator
        taps[2 * order + m + n - 1, order + m - n] -= self.denominator
        return taps

    def _assign(self, *arguments: Any) -> None:
        self._set(denominator=frozen(np.array(arguments[0], np.float64)))

    def _arguments(self) -> tuple[Hashable, ...]:
        return (tuple(map(tuple, self.denominator.tolist())),)

    def _summary(self) -> str:
        return f"order {len(self.denominator) - 1}, by {'recursion' if self._factor else 'FFT'}"
