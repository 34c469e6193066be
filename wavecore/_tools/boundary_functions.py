"""The scaling functions and wavelets at the ends of an interval (Mallat, 7.5.3)."""

import numpy as np

from .._boundaries.interval import edge_rows, usable_taps
from .._checks import Floats, integer_in_range, one_of
from ..banks import FilterBank
from ..banks.given import WaveletLike, as_bank
from ..measure._cascade import WaveletFunctions, sample

_MAX_LEVEL = 14
_DEEP = 40  # levels, by when the rows of the mode "interval" have stopped changing
_HALVINGS = 64


def _at_one_end(taps: Floats, low: Floats, high: Floats, level: int) -> tuple[Floats, Floats]:
    """From the end inwards, for a low-pass filter and rows that also run that way."""
    count, last = len(low), max(level, 1)
    inner = sample(FilterBank._from_low_pass(taps[::-1], taps), last).phi
    size, per_unit = inner.size, 2**last
    low, high = np.sqrt(2) * low, np.sqrt(2) * high

    # The functions of the finer level, over twice the span: those of the edge, then the inner ones.
    finer = np.zeros((low.shape[1], 2 * size - 1))
    for shift, row in enumerate(finer[count:], start=1):
        row[shift * per_unit :][:size] = inner
    for n in range(size // per_unit, 0, -1):
        finer[:count, n * per_unit] = low @ finer[:, 2 * n * per_unit] if n * per_unit < size else 0
    for step in (per_unit >> j for j in range(1, last + 1)):
        # Each point takes the value at its double, which is on the coarser grid.
        finer[:count, step : size : 2 * step] = low @ finer[:, 2 * step :: 4 * step]
    nearest = np.linalg.matrix_power(low[:, :count], _HALVINGS)  # no inner function is so near
    finer[:count, 0] = nearest @ finer[:count, 1]

    coarse = slice(None, None, 2 ** (last - level))
    return finer[:count, :size][:, coarse], (high @ finer[:, ::2])[:, coarse]


def boundary_functions(
    wavelet: WaveletLike, mode: str = "cdv", level: int = 8
) -> tuple[WaveletFunctions, WaveletFunctions]:
    """Sample the functions that stand in for phi and psi at the ends of an interval.

    Parameters
    ----------
    wavelet : str or FilterBank
        An orthogonal bank that has the mode. With L taps, there are L / 2 of each at each end.
    mode : {"cdv", "interval"}, optional
        Those of ``"interval"`` are what its coarse levels tend to, on a length that is a multiple
        of a high power of two.
    level : int, optional
        The samples are ``2**-level`` apart, from 0 to 14.

    Returns
    -------
    left, right : WaveletFunctions
        Each end is at ``t = 0``, so `right` lies at negative t. ``phi`` and ``psi`` have a row for
        each function, in the order of the coefficients.

    Examples
    --------
    >>> import wavecore as wc
    >>> left, right = wc.boundary_functions("db2")
    >>> left.phi.shape, left.t[[0, -1]], right.t[[0, -1]]
    ((2, 769), array([0., 3.]), array([-3.,  0.]))
    """
    bank, mode = as_bank(wavelet), one_of("mode", mode, ("cdv", "interval"))
    level = integer_in_range("level", level, 0, _MAX_LEVEL)
    if not isinstance(bank, FilterBank) or (taps := usable_taps(bank, mode)) is None:
        raise ValueError(
            f"{bank!r} has no orthogonal mode {mode!r}; use one such as 'db2' or 'sym4'"
        )
    rows = edge_rows(bank, mode, (False,) * _DEEP)
    left = _at_one_end(taps[0], rows[0], rows[1], level)
    right = _at_one_end(taps[0, ::-1], rows[2], rows[3], level)
    t = np.arange(left[0].shape[1]) / 2**level
    return WaveletFunctions(t, *left), WaveletFunctions(0 - t[::-1], *map(np.flip, right))
