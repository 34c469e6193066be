"""Going back from rows to a signal.

The rows, each weighted by its share of the logarithm of frequency, add up to the signal's part
within their band. One filter then evens out the ripple and the droop at the band's ends.
"""

import math
from typing import Any

import numpy as np

from .._checks import Array, Floats
from ._forward import whole
from ._rows import Rows

_LEAST_COVER = 0.25  # of a peak, that some row must have at every frequency between two
_LEAST_SUM = 0.02
_EDGE = 0.02  # half the width of a band's edge, in the logarithm of frequency


def shares(frequencies: Floats) -> Floats:
    """The part of the logarithm of frequency that is nearest each row."""
    distinct, which, counts = np.unique(frequencies, return_inverse=True, return_counts=True)
    widths = np.gradient(np.log(distinct)) if distinct.size > 1 else np.ones(1)
    return np.asarray((widths / counts)[which])


def weights_of(rows: Rows, frequencies: Floats) -> Floats:
    """Those that make the rows of a unit cosine add up to about a unit."""
    return np.asarray(
        shares(frequencies) * (1 + rows.wavelet.analytic) / (rows.heights * rows.profile.area)
    )


def _least_gain(rows: Rows, weights: Floats, frequencies: Floats, fs: float) -> float:
    """That of the weighted sum within the band. Rows that leave a hole are refused."""
    distinct = np.unique(frequencies)
    if distinct.size < 2:
        raise ValueError("one frequency is too sparse to invert; leave frequencies to its default")
    # Every row, and the points halfway between. The taper is no hole.
    probes = np.exp(
        np.interp(np.arange(2 * distinct.size - 1) / 2, range(distinct.size), np.log(distinct))
    )
    cover, total = np.zeros(probes.size), np.zeros(probes.size, complex)
    for part in np.array_split(np.arange(len(rows)), -(-len(rows) // 64)):
        shapes = rows[part].shapes(probes)
        cover = np.maximum(cover, np.abs(shapes).max(axis=0))
        total += (weights * rows.heights)[part] @ shapes
    if cover.min() < _LEAST_COVER:
        low, high = distinct[min(cover.argmin() // 2, distinct.size - 2) :][:2] * fs
        voices = math.ceil(0.25 / rows.profile.bandwidth)
        raise ValueError(
            f"the frequencies are too sparse to invert: between {low:.4g} and {high:.4g} no row "
            f"has over {cover.min():.1g} of its peak gain; {rows.wavelet!r} needs about {voices} "
            "or more to an octave"
        )
    if np.abs(total).min() < _LEAST_SUM:
        raise ValueError(
            f"the rows of {rows.wavelet!r} cancel, so they cannot be inverted; centre it on time 0"
        )
    return float(np.abs(total).min())


class Inverse:
    """For signals of one length and type. `frequencies` are in cycles per sample."""

    def __init__(
        self,
        rows: Rows,
        frequencies: Floats,
        fs: float,
        length: int,
        mode: str,
        dtype: np.dtype[Any],
    ) -> None:
        self._mode, self._dtype, self.weights = mode, dtype, weights_of(rows, frequencies)
        least = _least_gain(rows, self.weights, frequencies, fs)
        total = np.zeros(whole().fft_size(length, mode, length), complex)
        for row, weight in enumerate(self.weights.tolist()):
            gains = rows.positive_gains(row, total.size)
            total[: gains.size] += weight * gains
        if dtype.kind != "c" or not rows.wavelet.analytic:
            total[:0:-1] += total[1:].conj()
            if rows.wavelet.analytic:  # only the real part is kept
                total, least = total / 2, least / 2
        self._equaliser = total.conj() / np.maximum(np.abs(total), least) ** 2
        self.nbytes = self._equaliser.nbytes

    def evened(self, total: Array, workers: int) -> Array:
        """The signal's part within the band, from the weighted sum of its rows."""
        values = total if self._dtype.kind == "c" else total.real
        return np.asarray(whole().filtered(values, self._equaliser, self._mode, workers))

    def in_band(self, data: Array, is_weighted: bool, workers: int) -> Array:
        """The same from [item, row, time]."""
        weights = np.ones(data.shape[1]) if is_weighted else self.weights
        return self.evened(weights.astype(data.dtype) @ data, workers)


def band_limited(x: Array, low: float, high: float, mode: str, workers: int) -> Array:
    """[item, sample] between two frequencies in cycles per sample. Adjacent bands add up."""
    signed = np.fft.fftfreq(whole().fft_size(x.shape[1], mode, x.shape[1]))
    frequencies = signed if x.dtype.kind == "c" else np.abs(signed)

    def above(edge: float) -> Floats:
        if edge == 0 or abs(edge) >= 0.5:
            return np.asarray((frequencies >= edge) & (edge < 0.5), float)
        distance = (frequencies - edge) / (_EDGE * abs(edge))
        return np.asarray(0.5 + 0.5 * np.sin(np.pi / 2 * distance.clip(-1, 1)))

    return np.asarray(whole().filtered(x, above(low) - above(high), mode, workers))
