"""Filtering by one FFT of the whole extended signal, which suits a filter of any length."""

from collections.abc import Callable, Iterator

import numpy as np
import scipy.fft

from .._checks import Array
from .._engine.runtime import fft_on_threads
from . import _ends as ends
from ._rows import CONTINUED, Rows

_TOGETHER = 1 << 18  # numbers in one call of the FFT


def fft_size(length: int, mode: str, padding: int) -> int:
    """The period of the extension or, in mode zero, a fast size with that `padding`."""
    if mode == "zero":
        return int(scipy.fft.next_fast_len(length + padding))
    return ends.period(length, mode)


def _fft(function: Callable[..., Array], values: Array, workers: int) -> Array:
    return fft_on_threads(function, values, overwrite_x=True, workers=workers)


def slices(count: int, each: int) -> Iterator[slice]:
    """Runs of `count` things of `each` numbers, that are fit to take together."""
    step = max(_TOGETHER // each, 1)
    return (slice(start, start + step) for start in range(0, count, step))


def _in_form(values: Array, form: str) -> Array:
    if form == "power":
        return np.asarray(values.real**2 + values.imag**2)
    return np.abs(values) if form == "magnitude" else values.real if form == "real" else values


def fill_rows(
    rows: Rows,
    places: Array,
    x: Array,
    means: Array,
    size: int,
    mode: str,
    out: Array,
    form: str,
    step: int,
    workers: int,
) -> None:
    """From `x` less its `means`, as [item, sample], to the rows at `places` of `out`."""
    length, dtype = x.shape[1], means.dtype
    for items in slices(len(x), size):
        samples = ends.extended(x[items], 0, size, mode, dtype)
        samples -= means[items]
        spectra = _fft(scipy.fft.fft, samples, workers)
        del samples
        for part in slices(len(places), max(spectra.size // (4 * workers), 1)):
            products = np.zeros((len(spectra), len(places[part]), size), spectra.dtype)
            for index, row in enumerate(places[part].tolist()):
                gains = rows.gains(row, size)
                products[:, index, : gains.size] = spectra[:, : gains.size] * gains
            values = _fft(scipy.fft.ifft, products, workers)[..., :length:step]
            with np.errstate(over="ignore"):  # as quiet as the kernels are
                for index, row in enumerate(places[part].tolist()):
                    out[items, row] = _in_form(values[:, index], form)


def transposed(
    gains: Callable[[int], Array],
    data: Array,
    length: int,
    size: int,
    mode: str,
    step: int,
    workers: int,
) -> Array:
    """The adjoint of filtering by each row's `gains`, as a complex [item, sample]."""
    dtype = np.result_type(data.dtype, np.complex64)
    total = np.zeros((len(data), size), dtype)
    for part in slices(data.shape[1], max(total.size // (4 * workers), 1)):
        spread = np.zeros((*data[:, part].shape[:2], size), dtype)
        spread[..., :length:step] = data[:, part]
        spectra = _fft(scipy.fft.fft, spread, workers)
        for index in range(spectra.shape[1]):
            weights = gains(part.start + index).conj()
            total[:, : weights.size] += spectra[:, index, : weights.size] * weights
    return ends.folded(_fft(scipy.fft.ifft, total, workers), length, mode)


def period_filtered(x: Array, gains: Array, mode: str, workers: int) -> Array:
    """All of the extended `x`, as [item, sample], through one filter with a gain for each bin."""
    spectra = _fft(scipy.fft.fft, ends.extended(x, 0, gains.size, mode, x.dtype), workers)
    spectra *= gains
    return _fft(scipy.fft.ifft, spectra, workers)


def filtered(x: Array, gains: Array, mode: str, workers: int) -> Array:
    """The same in the shape and type of `x`."""
    result = np.empty(x.shape, x.dtype)
    for items in slices(len(x), gains.size):
        values = period_filtered(x[items], gains, mode, workers)[:, : x.shape[1]]
        result[items] = values if x.dtype.kind == "c" else values.real
    return result


def step_gains(length: int, mode: str, begin: int, end: int) -> Array:
    """What clears the frequencies that a spectrum is continued to, for samples `begin` to `end`."""
    size = fft_size(length, mode, end - begin)
    if mode != "zero":
        gains = np.zeros(size)
        gains[1 : size - int(CONTINUED * size)] = 1
        return gains
    lags, taps = np.arange(begin - length, end), np.zeros(size, complex)
    taps[lags] = (lags == 0) - CONTINUED * np.sinc(CONTINUED * lags) * np.exp(
        -1j * np.pi * CONTINUED * lags
    )
    return _fft(scipy.fft.fft, taps, 1)
