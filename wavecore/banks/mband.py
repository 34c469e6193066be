"""Orthogonal banks of M channels, as an orthogonal matrix and a chain of unit vectors."""

from collections.abc import Hashable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._algebra import paraunitary
from .._algebra.alignment import EXACT_ENOUGH
from .._caches import lazy
from .._checks import Floats, frozen, real_array
from .._kernels import core
from .._pickles import public
from .base import Bank, Taps

MAX_BANDS = core.MAX_CHANNELS
MAX_SPAN = 8192  # M times one more than the number of vectors

# A block of taps this small, at the end of the filters, is the rounding of one that is zero.
_SPECK = 2.0**-46

# Taps printed to seven digits are this close to orthogonal.
_MAX_DEFECT = 1e-6


def _blocks(filters: ArrayLike) -> Floats:
    """A user's taps as (M, blocks, M), padded with zeros."""
    taps = real_array("filters", filters)
    if taps.ndim != 2 or not (2 <= len(taps) <= MAX_BANDS and 1 <= taps.shape[1] <= MAX_SPAN):
        raise ValueError(
            f"filters must be M x L with M from 2 to {MAX_BANDS} and L from 1 to {MAX_SPAN}, "
            f"got shape {taps.shape}"
        )
    bands, length = taps.shape
    return np.pad(taps, ((0, 0), (0, -length % bands))).reshape(bands, -1, bands)


@public("wavecore")
class MBandBank(Bank):
    """An orthogonal bank of M channels, in the factorised form of Kwon and Lee.

    The signal is cut into blocks of M samples. Each vector v in turn replaces block ``x[n]`` by
    ``x[n] + v * (v @ (x[n + 1] - x[n]))``, and ``unitary @ x[n]`` is then the M coefficients. Any
    such bank is orthogonal, and every orthogonal bank of finite filters has this form.

    Parameters
    ----------
    unitary : (M, M) array_like
        An orthogonal matrix, with M from 2 to 256. For a wavelet, its first row is constant.
    vectors : (K, M) or (M,) array_like, optional
        Unit vectors, with ``(K + 1) * M`` at most 8192. Each makes the filters up to M taps longer.
        With none, the bank is a block transform.
    name : str, optional
        A label. It plays no part in comparisons.

    Attributes
    ----------
    unitary : (M, M) ndarray
    vectors : (K, M) ndarray

    Raises
    ------
    ValueError
        If the matrix is not orthogonal, or a vector not of unit length, to within 1e-8.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> haar = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    >>> db2 = wc.MBandBank(haar, [np.sqrt(0.75), -0.5])
    >>> db2.filters[0].round(4)
    array([ 0.483 ,  0.8365,  0.2241, -0.1294])
    """

    unitary: Floats
    vectors: Floats
    _kind = "mband"

    def __init__(
        self, unitary: ArrayLike, vectors: ArrayLike = (), name: str | None = None
    ) -> None:
        matrix = real_array("unitary", unitary)
        if (
            matrix.ndim != 2
            or matrix.shape[0] != matrix.shape[1]
            or not 2 <= len(matrix) <= MAX_BANDS
        ):
            raise ValueError(
                f"unitary must be M x M with M from 2 to {MAX_BANDS}, got shape {matrix.shape}"
            )
        bands, rows = len(matrix), real_array("vectors", vectors)
        rows = rows.reshape(0, bands) if rows.shape == (0,) else np.atleast_2d(rows)
        if rows.shape[1:] != (bands,) or (len(rows) + 1) * bands > MAX_SPAN:
            raise ValueError(
                f"vectors must be at most {MAX_SPAN // bands - 1} rows of {bands} entries, "
                f"got shape {rows.shape}"
            )
        with np.errstate(over="ignore", invalid="ignore"):
            defect = np.abs(matrix @ matrix.T - np.eye(bands)).max()
            excesses = np.abs(np.linalg.norm(rows, axis=1) - 1)
        if not defect <= EXACT_ENOUGH:
            raise ValueError(
                f"unitary must be orthogonal, but U U' is off the identity by {defect:.2e}"
            )
        if excesses.max(initial=0) > EXACT_ENOUGH:
            raise ValueError(
                f"vectors must have unit length, but that of vector {excesses.argmax()} is off by "
                f"{excesses.max():.2e}; divide each by its norm"
            )
        self._assign(matrix, rows)
        self._set_name(name)

    @classmethod
    def from_filters(cls, filters: ArrayLike, name: str | None = None) -> Self:
        """Factor the filters of an orthogonal (paraunitary) bank.

        The result is orthogonal to rounding even where the taps, from a printed table say, are not.
        It has as many vectors as the bank's McMillan degree: M/2 for a lapped transform of 2M taps,
        and M more for each leading block of zeros.

        Parameters
        ----------
        filters : (M, L) array_like
            The taps, laid out as in `filters`. Zeros pad L to a multiple of M.
        name : str, optional
            A label.

        Returns
        -------
        MBandBank

        Raises
        ------
        ValueError
            If the filters are not orthonormal to their shifts by M to within 1e-6, or no factors
            are found that match the taps to within 1e-12 plus 100 times that defect. The message
            gives the size of the error.

        Examples
        --------
        >>> import wavecore as wc
        >>> db3 = wc.wavelet("db3")
        >>> wc.MBandBank.from_filters([db3.rec_lo, db3.rec_hi]).vectors.shape
        (2, 2)
        """
        blocks = _blocks(filters)
        bands = len(blocks)
        with np.errstate(over="ignore", invalid="ignore"):
            defect = paraunitary.defect(blocks)
        if not defect <= _MAX_DEFECT:
            raise ValueError(
                f"filters must be orthonormal to each other and to their shifts by {bands}, "
                f"but an inner product is off by {defect:.2e}"
            )
        if (degree := paraunitary.degree(blocks)) >= MAX_SPAN // bands:
            raise ValueError(
                f"filters must need at most {MAX_SPAN // bands - 1} vectors, but need {degree}"
            )
        error, unitary, vectors = paraunitary.factor(blocks, defect)
        if error > 1e-12 + 100 * defect:
            raise ValueError(
                f"filters are orthogonal to {defect:.2e}, but too ill-conditioned to factor: "
                f"the best factors found miss a tap by {error:.2e}"
            )
        return cls(unitary, vectors, name)

    @lazy
    def filters(self) -> Floats:
        """The M x L taps: coefficient n of channel m is ``filters[m] @ x[M * n:][:L]``."""
        bands = len(self.unitary)
        blocks = self.unitary[:, None, :]
        for vector in self.vectors[::-1]:
            along = np.pad(blocks @ vector, ((0, 0), (1, 1)))
            blocks = np.pad(blocks, ((0, 0), (0, 1), (0, 0))) - np.diff(along)[..., None] * vector
        used = np.flatnonzero(np.abs(blocks).max(axis=(0, 2)) > _SPECK)
        return frozen(blocks[:, : used[-1] + 1].reshape(bands, -1))

    @property
    def _channels(self) -> int:
        return len(self.unitary)

    @property
    def _taps(self) -> Taps:
        return Taps(self.filters, self.filters, 0)

    def _assign(self, *arguments: Any) -> None:
        unitary, vectors = (np.array(argument, np.float64) for argument in arguments)
        self._set(unitary=frozen(unitary), vectors=frozen(vectors.reshape(-1, len(unitary))))

    def _arguments(self) -> tuple[Hashable, ...]:
        return tuple(tuple(map(tuple, array.tolist())) for array in (self.unitary, self.vectors))

    def _summary(self) -> str:
        return f"{self._channels} bands, {self.filters.shape[1]} taps"

    def __sizeof__(self) -> int:
        return (
            4096
            + 64 * (self.unitary.size + self.vectors.size)
            + 8 * self._channels * self.vectors.size
        )
