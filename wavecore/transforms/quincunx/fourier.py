"""The levels of a `QuincunxAllpassBank` that is no product, by FFT."""

from typing import Any, NamedTuple

import numpy as np
import scipy.fft

from ..._caches import TABLE_BUDGET, cached
from ..._checks import Array
from ..._engine.runtime import fft_on_threads
from ...banks import QuincunxAllpassBank

# Where a band's sites lie in a 2 x 2 cell, row by row: for an odd level, then a diagonal one.
_BANDS = [[[(0, 0), (1, 1)], [(0, 1), (1, 0)]], [[(0, 0)], [(1, 1)]]]


def _sites(image: Array, band: Array, cell: list[tuple[int, int]]) -> list[tuple[Array, Array]]:
    """Views of the same sites in an image and in a band."""
    return [
        (image[..., i::2, j::2], band[..., row :: len(cell), :]) for row, (i, j) in enumerate(cell)
    ]


@cached(TABLE_BUDGET)
def responses(
    bank: QuincunxAllpassBank, sizes: tuple[tuple[int, int], ...], dtype: np.dtype[Any]
) -> tuple[Array, ...]:
    """Both channels' synthesis responses, for the image of each level."""
    tables = []
    for level, (rows, columns) in enumerate(sizes, start=1):
        first = 2 * np.pi * np.fft.fftfreq(rows)[:, None]
        second = 2 * np.pi * np.fft.rfftfreq(columns)
        if level % 2 == 0:
            first, second = first - second, first + second
        gains = bank._planar_responses(first, second, synthesis=True)
        tables.append(gains.astype(np.result_type(dtype, np.complex64)))
    return tuple(tables)


class FourierLevel(NamedTuple):
    """Filters a whole image, with zeros where a band has no sites."""

    gains: Array
    merges: bool
    diagonal: bool

    def run(
        self, rows: int, columns: int, signal: Array, low: Array, high: Array, workers: int
    ) -> bool:
        """Fill the bands from the signal, or the reverse, if it is of their type."""
        if signal.dtype != low.dtype:
            return False

        def spectrum(band: Array, cell: list[tuple[int, int]] | None) -> Array:
            image = (
                band if cell is None else np.zeros((*band.shape[:-2], rows, columns), band.dtype)
            )
            for sites, values in _sites(image, band, cell or []):
                sites[...] = values
            return fft_on_threads(scipy.fft.rfft2, image, workers=workers)

        def fill(band: Array, cell: list[tuple[int, int]] | None, source: Array) -> None:
            image = fft_on_threads(scipy.fft.irfft2, source, (rows, columns), workers=workers)
            for sites, values in [(image, band)] if cell is None else _sites(image, band, cell):
                values[...] = sites

        signal_cell = _BANDS[0][0] if self.diagonal else None
        channels = zip((low, high), _BANDS[self.diagonal], self.gains, strict=True)
        with np.errstate(invalid="ignore", over="ignore"):  # as quiet as the kernels are
            if self.merges:
                first, second = (spectrum(band, cell) * gain for band, cell, gain in channels)
                fill(signal, signal_cell, first + second)
            else:
                whole = spectrum(signal, signal_cell)
                for band, cell, gain in channels:
                    fill(band, cell, whole * gain.conj())
        return True
